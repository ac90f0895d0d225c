"""When two values of a statistic differ only by rounding."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

_LEAST = 1e-12
_MOST_CANCELLED = 1e3
"""Rounding about 0 is looked for only where terms of up to this size would leave it."""


def rounding_of(values: NDArray[Any]) -> float:
    """As a share of their size. Whole numbers have none."""
    return max(_LEAST, 100 * float(np.finfo(values.dtype).eps)) if values.dtype.kind == "f" else 0.0


def tie_of(observed: NDArray[np.float64], draws: NDArray[np.float64], rounding: float) -> NDArray[np.float64]:
    """For each value, how near to the observed one a draw must be to equal it. The first axis runs over the draws."""
    if not rounding:
        return np.zeros(observed.shape)
    # An observed 0 has no size of its own to judge rounding by.
    sizes = np.sort(np.abs(draws), axis=0)
    size = np.maximum(np.abs(observed), sizes[len(sizes) // 2])
    # Nor has the median, if most draws are 0 too. Then the real values lie beyond a gap of many digits.
    is_gap = sizes[:-1] < rounding * np.minimum(sizes[1:], _MOST_CANCELLED)
    beyond = np.minimum(np.where(is_gap, sizes[1:], 0).max(axis=0, initial=0), _MOST_CANCELLED)
    tie: NDArray[np.float64] = rounding * np.maximum(size, beyond)
    return tie
