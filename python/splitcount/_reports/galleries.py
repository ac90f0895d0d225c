"""Which plots a count's report holds, and what each says."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from splitcount._reports import plots
from splitcount._reports.blocks import Block, Gallery, Plot

if TYPE_CHECKING:
    from splitcount._model.result import Result

DESCENT = "The descent through the levels: the estimated number of states within each violation."


def of_result(result: Result, history: Sequence[Result]) -> list[Block]:
    gallery = []
    if descent := descent_of(result):
        gallery.append(Plot(plots.descent({result.method: descent}), DESCENT))
    if result.status != "exact" and result.log10_count is not None and result.log10_count > -math.inf:
        track = [
            (step.replicates, step.log10_count, *(step.log10_interval or (math.nan, math.nan)))
            for step in _last_attempt([*history, result])
            if step.log10_count is not None
        ]
        svg = plots.convergence({result.method: np.array(track)}, "replicates", (result.log10_count, "final estimate"))
        gallery.append(
            Plot(svg, f"The estimate as the work adds up, within its {100 * result.confidence:g}% interval.")
        )
    return [Gallery(gallery)] if gallery else []


def descent_of(result: Result) -> list[tuple[float, float]]:
    points = ((level.get("level"), level.get("log10_size")) for level in result.levels)
    return [(level, size) for level, size in points if level is not None and size is not None]


def _last_attempt(history: Sequence[Result]) -> list[Result]:
    """A run that changes its method, or starts again with more chains, discards the replicates before."""
    kept = [history[-1]]
    for step in reversed(history[:-1]):
        if step.method != kept[-1].method or step.replicates > kept[-1].replicates:
            break
        if step.replicates < kept[-1].replicates:
            kept.append(step)
    return kept[::-1]
