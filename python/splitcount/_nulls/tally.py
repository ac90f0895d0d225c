"""From the statistics of the draws to p-values. Each addition is one step, so Ctrl-C cannot leave half of one."""

from __future__ import annotations

from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from splitcount._nulls.corrections import benjamini_hochberg, outdone_by_the_most_extreme
from splitcount._nulls.ties import rounding_of, tie_of

Values: TypeAlias = NDArray[np.float64]

ALTERNATIVES = ("two-sided", "greater", "less")
_BLOCK = 1 << 22
"""The numbers that are held before they are folded into the sums, and at each end of the range."""
_ONE_IN = 40
"""Of the draws lies beyond each end of the central 95%."""


class Figures(NamedTuple):
    """Each has the shape of the statistic. One that is not defined is NaN."""

    statistic: Values
    pvalue: Values
    effect_size: Values
    null_mean: Values
    null_sd: Values
    log10_pvalue: Values
    qvalue: Values
    familywise_pvalue: Values
    null_low: Values
    null_high: Values


class Sums(NamedTuple):
    n: int = 0
    at_least: Any = 0
    at_most: Any = 0
    outdone: Any = 0
    """The draws whose most extreme value is as extreme as this one."""
    mean: Any = 0.0
    squares: Any = 0.0
    """Of the deviations from the mean."""
    tie: Any = 0.0
    ends: Any = None
    """The lowest and the highest of the first `ranged` draws, in order."""
    ranged: int = 0


class Tally:
    """It keeps every draw of one number. Many values are folded into sums, a block of draws at a time."""

    def __init__(self, observed: NDArray[Any], alternative: str, n: int, slack: float = 0.0) -> None:
        self._observed, self._rounding = _finite(observed), rounding_of(observed)
        self._alternative, self._slack = alternative, slack
        self._block = max(1, _BLOCK // observed.size) if observed.ndim else n + 1
        self._each_end = min((n + 1) // _ONE_IN, self._block)
        self._state: tuple[Sums, list[Values]] = Sums(), []

    def add(self, values: NDArray[Any]) -> None:
        """The first axis runs over the draws."""
        self._rounding = max(self._rounding, rounding_of(values))
        if not self._observed.ndim:
            self._state[1].append(_finite(values))
            return
        for draw in _finite(values):
            self._state[1].append(draw[None])
            if len(self._state[1]) == self._block:
                self._state = self.sums(), []

    @property
    def n(self) -> int:
        return self._state[0].n + sum(map(len, self._state[1]))

    def distribution(self) -> Values | None:
        return None if self._observed.ndim else np.concatenate(self._state[1])

    def sums(self) -> Sums:
        past, held = self._state
        if not held:
            return past
        draws, observed = np.concatenate(held), self._observed
        with np.errstate(all="ignore"):
            tie = np.maximum(tie_of(observed, draws, self._rounding), self._slack)
            # Chan, Golub and LeVeque's rule joins the moments.
            n, step = past.n + len(draws), draws.mean(axis=0) - past.mean
            mean = past.mean + step * (len(draws) / n)
            squares = past.squares + len(draws) * draws.var(axis=0) + (past.n and step**2 * past.n * len(draws) / n)
            # The data join the draws in setting the scale, so that nothing sets them apart.
            centre = mean + (observed - mean) / (n + 1)
            spread = np.sqrt(squares / n + (observed - mean) ** 2 / (n + 1))
            spread = np.where(spread > tie, spread, np.nan)
            outdone = outdone_by_the_most_extreme(observed - centre, draws - centre, spread, self._alternative)
        at_least, at_most = (draws >= observed - tie).sum(axis=0), (draws <= observed + tie).sum(axis=0)
        counts = past.at_least + at_least, past.at_most + at_most, past.outdone + outdone
        return Sums(n, *counts, mean, squares, tie, *self._ends(past, draws))

    def _ends(self, past: Sums, draws: Values) -> tuple[Values, int]:
        kept = self._each_end
        draws = draws[: max(0, _ONE_IN * (kept + 1) - 2 - past.ranged)]
        if not len(draws):
            return past.ends, past.ranged
        ends = np.sort(draws if past.ends is None else np.concatenate([past.ends, draws]), axis=0)
        return np.delete(ends, slice(kept, max(kept, len(ends) - kept)), axis=0), past.ranged + len(draws)

    def figures(self, sums: Sums) -> Figures:
        greater, less = ((1 + count) / (1 + sums.n) for count in (sums.at_least, sums.at_most))
        pvalue = {"greater": greater, "less": less}.get(self._alternative, np.minimum(1, 2 * np.minimum(greater, less)))
        is_spoilt = np.isnan(self._observed) | np.isnan(sums.mean) if self._observed.ndim else False
        pvalue = np.where(is_spoilt, np.nan, pvalue)
        with np.errstate(all="ignore"):
            sd = np.sqrt(np.divide(sums.squares, sums.n - 1))
            sd = np.where(sd <= np.maximum(self._rounding * np.abs(sums.mean), self._slack), 0, sd)
            effect = np.where((sd > 0) & (sd < np.inf), (self._observed - sums.mean) / sd, np.nan)
        familywise = np.maximum(pvalue, (1 + sums.outdone) / (1 + sums.n)) if self._observed.size > 1 else pvalue
        beyond = (sums.ranged + 1) // _ONE_IN
        ends = (
            np.where(np.isnan(sums.mean), np.nan, sums.ends[it] if beyond else np.nan) for it in (beyond - 1, -beyond)
        )
        corrected = np.log10(pvalue), benjamini_hochberg(pvalue), familywise
        return Figures(*map(_finite, (self._observed, pvalue, effect, sums.mean, sd, *corrected, *ends)))


def _finite(values: Any) -> Values:
    """A copy, with NaN for an infinity."""
    return np.where(np.isfinite(values), values, np.nan).astype(np.float64, copy=False)
