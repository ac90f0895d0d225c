"""The exact counter's turns in a contest. It takes one thread, so on several the estimators do not wait for it.

The count stands if any turn that was given finishes it, so the result is the same on any number of threads.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeAlias

from splitcount import _core
from splitcount._estimation.errands import Errands
from splitcount._estimation.plans import Search
from splitcount._estimation.settling import settle
from splitcount._model.memory import TooLarge

Turn: TypeAlias = Callable[[int], bool]
"""Gives the counter this budget in all. True if it is known to have finished."""


def with_exact_turns(search: Search[Any], estimate: Callable[[Turn], bool]) -> bool:
    """Whether the search is over, by the counter or by `estimate`."""
    control = search.request.control
    if control.threads == 1:
        return estimate(search.try_exact)
    with Errands(control, at_a_time=1) as errands:
        counter = _Aside(search, errands)
        try:
            is_over = estimate(counter.take_turn)
        except (TooLarge, _core.OutOfTime):
            if not counter.finishes():
                raise
        except BaseException:
            control.stop()
            raise
        else:
            if not counter.finishes():
                return is_over
    control.resume()
    return True


class _Aside:
    def __init__(self, search: Search[Any], errands: Errands) -> None:
        self._search, self._errands, self._reduction = search, errands, search.reduction
        self._turns: list[Callable[[], None]] = []

    def take_turn(self, budget: int) -> bool:
        self._turns.append(self._errands.start(self._count, budget))
        return not self._reduction.parts

    def finishes(self) -> bool:
        """Waits for the turns that were given. If time runs out meanwhile, an estimate that is ready still stands."""
        self._search.announce("counting exactly")
        with suppress(_core.OutOfTime):
            for turn in self._turns:
                turn()
        reduction = self._search.reduction = self._reduction
        return not reduction.parts

    def _count(self, budget: int) -> None:
        control = self._search.request.control
        if not (settled := settle(self._reduction, budget, control)).parts:
            self._reduction = settled
            control.stop()
