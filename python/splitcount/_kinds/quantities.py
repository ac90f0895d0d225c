"""What a problem's marginals are of, and which of them are proved."""

from __future__ import annotations

import contextlib
import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any, Generic, Protocol, TypeAlias

import numpy as np

from splitcount import _core
from splitcount._estimation.opinion import Floats
from splitcount._kinds import kind_of
from splitcount._model import amounts
from splitcount._model.amounts import Amount
from splitcount._model.conditions import Name
from splitcount._model.part import Draws, Part, Reduction
from splitcount._model.problem import Problem, SomeProblem

CountOf: TypeAlias = Callable[[Problem], Amount]

_LEAST, _MOST = np.finfo(np.float64).tiny, np.nextafter(1.0, 0.0)
_STEPS_PER_COUNT = 1e5
# A problem with one more constraint may take this many times the steps of the problem itself.
_RECOUNT_SLACK = 4


class _Kind(Protocol[SomeProblem]):
    problem: SomeProblem

    def reduce(self, control: _core.Control, *, sampling: bool) -> Reduction[Any]: ...


class _TooCostly(Exception):
    pass


class Quantities(ABC, Generic[SomeProblem]):
    """They lie in one flat list. Each is a mean over the solutions, and so lies from its low to that plus its span."""

    names: Sequence[Any]
    states: Sequence[Sequence[Name]] | None = None
    notes: Sequence[str] = ()
    lows: Floats | float = 0.0
    spans: Floats | float = 1.0
    proved: Floats
    """If there is any solution. NaN where nothing is proved yet."""
    has_solution: bool | None = None
    simplifying_steps = 0.0
    """A guess, for a problem like this one."""

    def __init__(self, kind: _Kind[SomeProblem], control: _core.Control) -> None:
        self._kind, self.problem, self.control = kind, kind.problem, control

    @cached_property
    def reduction(self) -> Reduction[Part]:
        """For draws."""
        return self._kind.reduce(self.control, sampling=True)

    @property
    def is_settled(self) -> bool:
        return self.has_solution is False or (self.has_solution is True and not np.isnan(self.proved).any())

    def means(self, draws: Draws) -> Floats:
        return np.asarray(draws.mean(axis=0))

    def arranged(self, flat: Floats) -> Floats:
        """As the result has them."""
        return flat

    def prove(self, budget: float) -> None:
        """All at once if the kind has a way, and else by a count for each. The budget is in steps."""
        self._prove_together(budget)
        if not self.is_settled:
            with contextlib.suppress(_TooCostly):
                self._prove_each(budget)

    def _prove_together(self, budget: float) -> None:
        """The budget is of steps since the start."""

    def _counts_for(self, places: Draws) -> float:
        return len(places)

    @abstractmethod
    def _recounted(self, place: int, total: Amount, count: CountOf) -> float: ...

    def _prove_each(self, budget: float) -> None:
        places = np.flatnonzero(np.isnan(self.proved))
        steps = budget / (1 + self._counts_for(places)) - _STEPS_PER_COUNT - self.simplifying_steps
        if steps <= 0:
            return
        total = self._count(self.problem, steps)
        self.has_solution = bool(total)
        for place in places.tolist() if total else ():
            self.proved[place] = self._recounted(place, total, lambda each: self._count(each, _RECOUNT_SLACK * steps))

    def _count(self, problem: Problem, steps: float) -> Amount:
        reduction = kind_of(problem).reduce(self.control, sampling=False)
        counts = [reduction.factor]
        for part in reduction.parts:
            if (count := part.count_exactly(int(min(steps, 2**62)), self.control)) is None:
                raise _TooCostly
            counts.append(count)
        return amounts.product(counts)


def shares(own: Floats, others: Draws) -> Floats:
    """Rounding never makes one 0 or 1, so those mean never and always."""
    return np.where(own == 0, 0.0, np.where(others == 0, 1.0, np.clip(own, _LEAST, _MOST)))


def share(own: Amount, others: Amount) -> float:
    """Likewise, of two counts."""
    if not own or not others:
        return float(bool(own))
    return float(min(max(ratio(own, amounts.total(own, others)), _LEAST), _MOST))


def ratio(above: Amount, below: Amount) -> float:
    if isinstance(above, int) and isinstance(below, int):
        return above / below
    return float(amounts.product([above, amounts.power(below, -1)]))


def unknown(size: int) -> Floats:
    return np.full(size, math.nan)
