"""P-values to a relative error. The draws settle the large ones, and the rest wait for an estimate by splitting."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from splitcount._nulls.corrections import benjamini_hochberg
from splitcount._nulls.findings import Precision
from splitcount._nulls.labels import Labels
from splitcount._nulls.tails import Tail
from splitcount._nulls.tally import Figures, Sums, Values

CONFIDENCE = 0.95
_Z = 1.959964
_NAMED = 3
_DRIFT = 1e-7
"""A statistic that is updated move by move gathers rounding. This share of its range is allowed for that."""


class Refined(NamedTuple):
    """The chance of one tail. Its logarithm is natural."""

    status: str
    log_chance: float | None = None
    """None leaves the figure of the draws."""
    rel_error: float = math.nan
    note: str = ""


class Refinement:
    def __init__(self, figures: Figures, sums: Sums, alternative: str, rel_error: float) -> None:
        self._figures, self._sums, self.rel_error = figures, sums, rel_error
        self._sides = 2 if alternative == "two-sided" else 1
        either = np.asarray(sums.at_least <= sums.at_most)
        self._is_upper = either if self._sides == 2 else np.full(either.shape, alternative == "greater")
        self._hits = np.where(self._is_upper, sums.at_least, sums.at_most)
        self.refined: dict[int, Refined] = {}
        """By the value's place."""

    def unsettled(self) -> list[int]:
        """The most extreme come first, in case time runs out."""
        effects = np.nan_to_num(np.abs(self._figures.effect_size), nan=np.inf).ravel()
        order = np.lexsort((-effects, self._hits.ravel()))
        return [int(place) for place in order[self._of_draws().rel_error.ravel()[order] > self.rel_error]]

    def took_the_larger_side(self, place: int) -> bool:
        """Of two. A few draws may point to the wrong one."""
        log_chance = self.refined[place].log_chance
        return self._sides == 2 and log_chance is not None and log_chance > math.log(0.5)

    def turn(self, place: int) -> None:
        self._is_upper.flat[place] = not self._is_upper.flat[place]

    def is_at_the_floor(self) -> bool:
        """In every value, so that more draws are unlikely to settle any."""
        return not self._hits.any()

    def done_so_far(self) -> str:
        done = sum(refined.status != "imprecise" for refined in self.refined.values())
        if self._hits.ndim:
            return f"{done:,} of the {len(self.unsettled()):,} p-values that need splitting"
        return "the draws, and before the p-value was as precise as asked"

    def doubts(self, labels: Labels) -> list[str]:
        """Of many values, the first few are named."""
        doubted = [(place, it.note) for place, it in self.refined.items() if it.note]
        if not self._hits.ndim:
            return [doubt for _, doubt in doubted]
        named = [
            f"{labels.in_words(np.unravel_index(at, self._hits.shape))}: {doubt}" for at, doubt in doubted[:_NAMED]
        ]
        return named + [f"In all, {len(doubted):,} p-values are in doubt: see to_frame()."] * (len(doubted) > _NAMED)

    def tail(self, place: int, drifts: bool) -> Tail:
        figures = self._figures
        observed, mean, tie = (
            float(np.ravel(it)[place]) for it in (figures.statistic, figures.null_mean, self._sums.tie)
        )
        sign = 1.0 if self._is_upper.flat[place] else -1.0
        return Tail(place, sign, observed, max(tie, drifts * _DRIFT * abs(observed - mean)))

    def outcome(self, is_only_member: bool, mixes: bool) -> tuple[Figures, Precision]:
        figures, (error, low, high, status) = self._figures, self._of_draws()
        pvalue, log10, is_known = figures.pvalue.copy(), figures.log10_pvalue.copy(), ~np.isnan(figures.pvalue)
        for place, refined in self.refined.items():
            status.flat[place] = refined.status
            if refined.log_chance is not None:
                # Climbs are skewed, so the interval is even in the logarithm. Its half-width is still the error.
                logs = math.log(self._sides) + refined.log_chance + np.array([-1, 0, 1]) * math.asinh(refined.rel_error)
                low.flat[place], log10.flat[place], high.flat[place] = np.minimum(0, logs / math.log(10))
                pvalue.flat[place], error.flat[place] = 10 ** log10.flat[place], refined.rel_error
        if is_only_member:
            error[is_known], low[is_known], high[is_known], status[is_known] = 0, 0, 0, "exact"
        elif not mixes:
            status[is_known] = "unreliable"
        corrected = {"qvalue": benjamini_hochberg(pvalue), "familywise_pvalue": self._familywise(pvalue)}
        return figures._replace(pvalue=pvalue, log10_pvalue=log10, **corrected), Precision(error, low, high, status)

    def _familywise(self, pvalue: Values) -> Values:
        """Below the floor of the draws, Bonferroni's bound takes over."""
        drawn, family = self._figures.familywise_pvalue, np.count_nonzero(~np.isnan(pvalue))
        is_floor = (self._sums.outdone == 0) | (family == 1)
        return np.array(np.maximum(pvalue, np.where(is_floor, np.minimum(drawn, family * pvalue), drawn)))

    def _of_draws(self) -> Precision:
        """With Wilson's interval."""
        n, hits, pvalue = self._sums.n, self._hits, self._figures.pvalue
        centre, half = hits + _Z**2 / 2, _Z * np.sqrt(hits * (n - hits) / n + _Z**2 / 4)
        low = np.where(hits > 0, np.minimum(pvalue, self._sides * (centre - half) / (n + _Z**2)), 0 * pvalue)
        high = np.maximum(pvalue, np.minimum(1, self._sides * (centre + half) / (n + _Z**2)))
        error = np.array(np.where(hits > 0, (high - low) / 2, high - low) / pvalue)
        status: NDArray[np.object_] = np.where(error <= self.rel_error, "converged", "imprecise").astype(object)
        status[np.isnan(pvalue)] = None
        return Precision(error, np.array(np.log10(np.where(low > 0, low, np.nan))), np.array(np.log10(high)), status)
