"""The mean of estimates that are held as logarithms."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray


@dataclass(frozen=True)
class Average:
    """A mean on the linear scale. A replicate that died is -inf, and counts as zero."""

    log_mean: float
    ratios: NDArray[np.float64]
    """Each replicate over the mean."""

    @classmethod
    def of(cls, logs: ArrayLike) -> Average:
        values = np.asarray(logs, dtype=np.float64)
        top = float(values.max())
        if top == -math.inf:
            return cls(top, np.zeros_like(values))
        scaled = np.exp(values - top)
        mean = float(scaled.mean())
        return cls(top + math.log(mean), scaled / mean)

    @property
    def rel_se(self) -> float | None:
        if len(self.ratios) < 2 or self.log_mean == -math.inf:
            return None
        return float(self.ratios.std(ddof=1)) / math.sqrt(len(self.ratios))


def markov_bound(unbiased_logs: ArrayLike, confidence: float) -> float | None:
    """A lower bound that needs no mixing. The number of replicates must not depend on their values."""
    log_mean = Average.of(unbiased_logs).log_mean
    return None if log_mean == -math.inf else log_mean + math.log1p(-confidence)
