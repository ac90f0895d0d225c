"""From the statistics of the draws to a p-value. Each addition is one step, so Ctrl-C cannot leave half of one."""

from __future__ import annotations

from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

Values: TypeAlias = NDArray[np.float64]

ALTERNATIVES = ("two-sided", "greater", "less")
_TIE = 1e-12
"""Values closer than this share of their size differ only by rounding."""


class Figures(NamedTuple):
    """Each has the shape of the statistic. One that is not defined is NaN."""

    statistic: Values
    pvalue: Values
    effect_size: Values
    null_mean: Values
    null_sd: Values


class _Sums(NamedTuple):
    n: int
    at_least: Any
    at_most: Any
    mean: Any
    squares: Any
    """Of the deviations from the mean."""


class Tally:
    """For a statistic that is one number. It keeps every value."""

    def __init__(self, observed: NDArray[Any]) -> None:
        self._observed, self._tie = observed.astype(np.float64), _rounding(observed)
        self._batches: list[Values] = []

    def add(self, values: NDArray[Any]) -> None:
        """The first axis runs over the draws."""
        self._tie = max(self._tie, _rounding(values))
        self._batches.append(values.astype(np.float64))

    @property
    def n(self) -> int:
        return sum(map(len, self._batches))

    def distribution(self) -> Values | None:
        return np.concatenate(self._batches)

    def figures(self, alternative: str) -> Figures:
        values = np.concatenate(self._batches)
        # An observed 0 has no size of its own to judge rounding by.
        tie = self._tie * max(abs(float(self._observed)), float(np.median(np.abs(values))))
        sides = (values >= self._observed - tie).sum(), (values <= self._observed + tie).sum()
        with np.errstate(over="ignore"):
            return self._figures(_Sums(len(values), *sides, values.mean(), values.var() * len(values)), alternative)

    def _figures(self, sums: _Sums, alternative: str) -> Figures:
        greater, less = ((1 + count) / (1 + sums.n) for count in (sums.at_least, sums.at_most))
        pvalue = {"greater": greater, "less": less}.get(alternative, np.minimum(1, 2 * np.minimum(greater, less)))
        with np.errstate(all="ignore"):
            sd = np.sqrt(np.divide(sums.squares, sums.n - 1))
            sd = np.where(sd <= self._tie * np.abs(sums.mean), 0, sd)
            effect = np.where((sd > 0) & (sd < np.inf), (self._observed - sums.mean) / sd, np.nan)
        figures = self._observed, pvalue, effect, sums.mean, sd
        return Figures(*(np.where(np.isfinite(figure), figure, np.nan) for figure in figures))


class RunningTally(Tally):
    """For a statistic that is an array. It keeps sums, by Welford's method."""

    def __init__(self, observed: NDArray[Any]) -> None:
        super().__init__(observed)
        self._sums = _Sums(0, 0, 0, 0.0, 0.0)

    def add(self, values: NDArray[Any]) -> None:
        self._tie = max(self._tie, _rounding(values))
        tie = self._tie * np.abs(self._observed) if self._tie else 0
        for value in values.astype(np.float64, copy=False):
            n, at_least, at_most, mean, squares = self._sums
            step = value - mean
            mean = mean + step / (n + 1)
            sides = at_least + (value >= self._observed - tie), at_most + (value <= self._observed + tie)
            self._sums = _Sums(n + 1, *sides, mean, squares + step * (value - mean))

    @property
    def n(self) -> int:
        return self._sums.n

    def distribution(self) -> None:
        return None

    def figures(self, alternative: str) -> Figures:
        return self._figures(self._sums, alternative)


def _rounding(values: NDArray[Any]) -> float:
    """Whole numbers have none."""
    return max(_TIE, 100 * float(np.finfo(values.dtype).eps)) if values.dtype.kind == "f" else 0.0
