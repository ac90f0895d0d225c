"""The exact counter's turns in a contest. It takes one thread, so on several the estimators do not wait for it.

The count stands if any turn that was given finishes it, so the result is the same on any number of threads.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeAlias

from splitcount import _core
from splitcount._estimation.plans import Search
from splitcount._estimation.settling import settle
from splitcount._model.memory import TooLarge

_POLL_SECONDS = 0.05

Turn: TypeAlias = Callable[[int], bool]
"""Gives the counter this budget in all. True if it is known to have finished."""


def with_exact_turns(search: Search[Any], estimate: Callable[[Turn], bool]) -> bool:
    """Whether the search is over, by the counter or by `estimate`."""
    if search.request.control.threads == 1:
        return estimate(search.try_exact)
    with _Aside(search) as counter:
        try:
            is_over = estimate(counter.take_turn)
        except (TooLarge, _core.OutOfTime):
            if not counter.finishes():
                raise
            return True
        return counter.finishes() or is_over


class _Aside:
    """Takes the turns in order, on a thread of its own."""

    def __init__(self, search: Search[Any]) -> None:
        from concurrent.futures import Future, ThreadPoolExecutor  # it loads logging, which slows the start

        self._search, self._control = search, search.request.control
        self._reduction = search.reduction
        self._thread = ThreadPoolExecutor(1)
        self._turns: list[Future[None]] = []

    def __enter__(self) -> _Aside:
        return self

    def __exit__(self, *_: object) -> None:
        self._control.stop()
        self._thread.shutdown(cancel_futures=True)
        self._control.resume()

    def take_turn(self, budget: int) -> bool:
        self._turns.append(self._thread.submit(self._count, budget))
        return not self._reduction.parts

    def finishes(self) -> bool:
        """Waits for the turns that were given, or for the time limit."""
        from concurrent.futures import wait

        while wait(self._turns, _POLL_SECONDS).not_done:
            self._search.announce("counting exactly")
        for turn in self._turns:
            with suppress(_core.OutOfTime):
                turn.result()
        self._search.reduction = self._reduction
        return not self._reduction.parts

    def _count(self, budget: int) -> None:
        if not (settled := settle(self._reduction, budget, self._control)).parts:
            self._reduction = settled
            self._control.stop()
