"""The fewest replicates on which a method may be called converged."""

from __future__ import annotations

import math

FIRST_ROUND = 24

LOOSE_SE = 0.045
"""A request is loose from this standard error up, which is about ±10%."""

_FEWEST = 10


def first_round_for(variance: float, target_se: float) -> int:
    """A loose request takes fewer, if a replicate's expected relative variance says that they give half its error."""
    if target_se < LOOSE_SE:
        return FIRST_ROUND
    return max(_FEWEST, math.ceil(min(4 * variance / target_se**2, FIRST_ROUND)))
