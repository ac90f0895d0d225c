"""An exact count in progress."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeAlias

from splitcount import _core
from splitcount._model.amounts import Amount

if TYPE_CHECKING:
    from numpy.typing import NDArray

Sampler: TypeAlias = "Callable[[int, _core.Key], NDArray[Any]]"


class Counter(ABC):
    """One algorithm at work on one part."""

    name = "the exact counter"
    share = 1.0
    """Of the steps, against the part's other counters."""
    lists = False
    """Whether it lists the solutions, so that a small count is within its reach."""
    count: Amount | None = None
    has_given_up = False
    log_floor = -math.inf
    """What the estimators say that the count is almost surely above."""
    sampler: Sampler | None = None
    """Exactly uniform draws, once there is a count, if it was made for sampling."""

    @property
    def forecast(self) -> float:
        """A guess at the steps still to come, if it has one."""
        return 0.0

    @abstractmethod
    def advance(self, budget: float, control: _core.Control) -> None:
        """Goes on until it has had this many steps since the start. They may be infinite."""


class Restarting(Counter):
    """For an algorithm that cannot be resumed. It starts afresh each time that the budget has doubled."""

    def __init__(self, attempt: Callable[[int | None, _core.Control], tuple[Amount | None, Sampler | None]]) -> None:
        self._attempt, self._tried = attempt, 0.0

    def advance(self, budget: float, control: _core.Control) -> None:
        if budget >= 2 * self._tried:
            self._tried, self.has_given_up = budget, budget == math.inf
            self.count, self.sampler = self._attempt(None if budget == math.inf else int(min(budget, 2**62)), control)
