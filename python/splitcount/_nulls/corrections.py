"""Corrections for testing many values at once. A value that is NaN is not one of the family."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

LEVEL = 0.05
"""At which figures and summaries count a q-value as a discovery."""
_STRICT_LEVEL = 0.01


def benjamini_hochberg(pvalues: NDArray[np.float64]) -> NDArray[np.float64]:
    """As `scipy.stats.false_discovery_control`, whose import would double the command's start-up."""
    flat = pvalues.ravel()
    order = np.argsort(flat)[: np.count_nonzero(~np.isnan(flat))]
    qvalues = np.full(len(flat), np.nan)
    qvalues[order] = np.minimum.accumulate((flat[order] * len(order) / np.arange(1, len(order) + 1))[::-1])[::-1]
    return qvalues.reshape(pvalues.shape)


def outdone_by_the_most_extreme(observed: Any, draws: Any, spread: Any, alternative: str) -> NDArray[np.intp]:
    """For each value, the draws whose most extreme standardised value is as extreme (Westfall and Young, 1993).

    The values come as deviations from the null's centre.
    """
    towards = {"greater": np.positive, "less": np.negative}.get(alternative, np.abs)
    ours, theirs = (np.nan_to_num(towards(values) / spread, nan=-np.inf) for values in (observed, draws))
    extremes = np.sort(theirs.reshape(len(draws), -1).max(axis=1))
    counts: NDArray[np.intp] = len(draws) - np.searchsorted(extremes, ours - 1e-9)
    return counts


def floor_notes(pvalues: NDArray[np.float64], qvalues: NDArray[np.float64], n: int, alternative: str) -> list[str]:
    """A note, if the least p-value that n draws can give may be hiding something."""
    sides = 2 if alternative == "two-sided" else 1
    family, floor = int(np.count_nonzero(~np.isnan(pvalues))), sides / (n + 1)
    at_the_floor = pvalues <= floor
    if family > 1 and ((at_the_floor & (qvalues > _STRICT_LEVEL)).any() or family * floor > LEVEL):
        return [
            f"n = {n:,} is too small to correct for {family:,} values: however strong an effect is, alone it can get "
            f"no q-value below {min(1, family * floor):.2g}. Set rel_error (--rel-error), or for q = {_STRICT_LEVEL} "
            f"make {math.ceil(sides * family / _STRICT_LEVEL) - 1:,} draws."
        ]
    which = f" in {at_the_floor.sum():,} of the {family:,} values" * (family > 1)
    return [
        f"No draw was as extreme as the data{which}, so the true p-value may be far smaller. "
        "To estimate it, set rel_error (--rel-error)."
    ] * bool(at_the_floor.any())


def spoilt_notes(pvalues: NDArray[np.float64]) -> list[str]:
    spoilt = np.count_nonzero(np.isnan(pvalues))
    return [
        f"There is no p-value for {spoilt:,} of the {pvalues.size:,} values, "
        "since each was NaN or infinite in the data or in a draw."
    ] * bool(spoilt)
