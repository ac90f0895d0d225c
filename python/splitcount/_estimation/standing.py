"""What is known of a count, in a form that adds and multiplies."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple, Protocol

import numpy as np

from splitcount._estimation import tuning


class Standing(NamedTuple):
    """Natural logarithms, which are -inf where nothing is known."""

    figure: float
    """The best guess."""
    closed: float
    """What the cases that are exact or have passed their audit hold."""
    ceiling: float
    """That, and the most that the open cases may add."""
    floor: float
    """The count is almost surely above this."""
    proved: float
    """It is surely at least this."""
    unbiased: float
    """Of a figure whose mean is at most the count, however badly the methods do."""
    bound: float = math.inf
    """It is surely at most this."""

    @classmethod
    def exactly(cls, log_count: float) -> Standing:
        return cls(*[log_count] * len(cls._fields))

    @classmethod
    def product(cls, factors: Iterable[Standing]) -> Standing:
        return cls(*map(math.fsum, zip(*factors, strict=True)))

    @classmethod
    def sum(cls, first: Standing, second: Standing) -> Standing:
        return cls(*np.logaddexp(first, second).tolist())

    def owing(self, log_found: float) -> Standing:
        """What runs on a whole have found must turn up in its cases. Until it does, they are not closed."""
        is_short = log_found > self.closed + 2 * tuning.LOOSEST_SE
        return self._replace(ceiling=max(self.ceiling, log_found)) if is_short else self

    @property
    def open_share(self) -> float:
        """The most that the open cases may add, over what the closed ones hold."""
        return 0.0 if self.ceiling <= self.closed else math.expm1(min(self.ceiling - self.closed, 700))

    @property
    def log_doubt(self) -> float:
        """Of the most that they may add."""
        gap = self.closed - self.ceiling
        return self.ceiling + math.log(-math.expm1(gap)) if gap < 0 else -math.inf


class Blindness(NamedTuple):
    """How far the pilots of a side may be too low: as far as those of its whole were, after as many steps."""

    history: Sequence[tuple[float, float]] = ()
    """The steps that the whole's pilots had had, and the most that they found, round by round."""
    log_count: float = -math.inf
    """What the whole turned out to hold."""
    log_least: float = 0.0

    def after(self, steps: float) -> float:
        found = [log_count for place, (had, log_count) in enumerate(self.history) if had <= steps or place == 0]
        return max(self.log_least, self.log_count - found[-1]) if found else self.log_least


class Side(Protocol):
    """What is left of a case where a literal holds."""

    @property
    def standing(self) -> Standing: ...

    @property
    def spent(self) -> float: ...
