"""The mean of estimates that are held as logarithms."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

_LARGEST_VARIANCE = 0.12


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

    @property
    def spread(self) -> float | None:
        """The replicates' standard deviation over their mean."""
        return self.rel_se and self.rel_se * math.sqrt(len(self.ratios))

    def doubts(self, members: str = "chains") -> tuple[str, ...]:
        """Student's interval needs replicates that are much alike. Uneven ones usually average too low."""
        size, dead = len(self.ratios), int((self.ratios == 0).sum())
        if dead > size // 50:
            return (f"In {dead} of {size} replicates the {members} died out before they reached a solution.",)
        # A variance from few replicates is itself uncertain.
        if size > 1 and self.ratios.var(ddof=1) > _LARGEST_VARIANCE * (1 + 8 / size):
            spread = self.ratios.std(ddof=1)
            return (f"The replicates spread by {spread:.0%} of their mean, so a few of them carry the estimate.",)
        return ()


def jackknife_se(left_out: NDArray[np.float64]) -> float:
    """The standard error of a statistic, from its values with each replicate left out in turn."""
    return math.sqrt((len(left_out) - 1) * float(left_out.var()))
