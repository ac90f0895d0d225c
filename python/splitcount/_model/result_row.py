"""A result as one flat row."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

from splitcount._model.big_counts import scientific
from splitcount._model.result import Result

FAILED = "failed"
"""The status of a run that gave no result."""


class Figures(NamedTuple):
    """What summaries need of a result. Reading these alone is many times quicker than reading it all.

    A store lists them in this order.
    """

    status: str
    estimate: str | None
    log10_count: float | None
    log10_low: float | None
    log10_high: float | None
    rel_error: float | None
    seconds: float
    levels: int
    replicates: int
    method_used: str

    @property
    def is_negative(self) -> bool:
        return self.estimate is not None and self.estimate.startswith("-")


def figures_of(result: Result) -> Figures:
    estimate = None
    if result.count is not None:
        is_long = isinstance(result.count, int) and result.count.bit_length() > 3000
        estimate = scientific(int(result.count)) if is_long else result._spelt(result.count)
    low, high = result.log10_interval or (None, None)
    work = (result.seconds, len(result.levels), result.replicates)
    return Figures(result.status, estimate, result.log10_count, low, high, result.rel_error, *work, result.method)


def flat(figures: Figures | None) -> dict[str, Any]:
    """The figures as strict JSON or a spreadsheet holds them."""
    if figures is None:
        return {**dict.fromkeys(Figures._fields), "status": FAILED}
    return {name: None if value == -math.inf else value for name, value in zip(Figures._fields, figures, strict=True)}
