"""Variables that switch a large part of a problem on and off. Chains can hardly flip one, so its sides are separate
basins, and are better counted apart."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

# A switch is in this share of the constraints, and in this many times more than the median variable.
_SHARE = 0.2
_EXCESS = 12
_LESSER_EXCESS = 4


def switch_among(
    uses: NDArray[np.intp], is_binary: NDArray[np.bool_], constraints: int, *, lesser: bool = False
) -> int | None:
    """The 0/1 variable that is in most constraints, if that makes it a switch. Variables count from 0."""
    variable, median = int((uses * is_binary).argmax()), np.sort(uses)[len(uses) // 2]
    least = _LESSER_EXCESS * median if lesser else max(_SHARE * constraints, _EXCESS * median)
    return variable if is_binary[variable] and uses[variable] >= least else None
