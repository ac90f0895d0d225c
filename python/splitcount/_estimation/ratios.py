"""Means over the solutions, as a ratio over independent groups of draws, each weighted by its own count."""

from __future__ import annotations

import math

import numpy as np

from splitcount import _core
from splitcount._estimation.opinion import Floats

# A share's own variance tells how alike a group's draws are, once it is in this many of them.
_TELLING_DRAWS = 30


class Ratios:
    """It keeps sums alone, so its memory does not grow with the groups."""

    def __init__(self, lows: Floats | float, spans: Floats | float, draws_each: int, confidence: float) -> None:
        self._lows, self._spans, self._draws_each, self._confidence = lows, spans, draws_each, confidence
        self.groups = 0
        self._log_unit, self._weight, self._squared = -math.inf, 0.0, 0.0
        self._centre = self._sums = np.empty(0)

    def add(self, log_weight: float, means: Floats | None) -> None:
        """A group that reached no solution has no means, and no weight."""
        self.groups += 1
        if means is None:
            return
        if not self._weight:
            self._centre, self._sums = means, np.zeros((3, len(means)))
        if log_weight > self._log_unit:
            scale, self._log_unit = math.exp(self._log_unit - log_weight), log_weight
            self._weight, self._squared = self._weight * scale, self._squared * scale**2
            self._sums *= np.array([[scale], [scale**2], [scale**2]])
        weight = math.exp(log_weight - self._log_unit)
        excess = weight * (means - self._centre)
        self._weight, self._squared = self._weight + weight, self._squared + weight**2
        self._sums += excess, weight * excess, excess**2

    @property
    def effective_groups(self) -> float:
        """Kish's."""
        return self._weight**2 / self._squared if self._weight else 0.0

    @property
    def values(self) -> Floats:
        return np.asarray(np.clip(self._centre + self._sums[0] / self._weight, self._lows, self._lows + self._spans))

    @property
    def errors(self) -> Floats | None:
        """Student's half-widths, widened as in Wilson's interval: what no draw showed may still have a share."""
        if (groups := self.effective_groups) < 1.5:
            return None
        shift = self._sums[0] / self._weight
        squares = np.maximum(self._sums[2] - 2 * shift * self._sums[1] + shift**2 * self._squared, 0)
        variances = squares / self._weight**2 * groups / (groups - 1)
        quantile = _core.student_quantile((1 + self._confidence) / 2, groups - 1)
        spans = np.maximum(self._spans, 1)
        shares = (self.values - self._lows) / spans
        unseen = quantile**2 / 2 / self._independent_draws(shares, variances / spans**2) * spans
        return np.asarray(np.sqrt(quantile**2 * variances + unseen**2) + unseen * np.abs(1 - 2 * shares))

    def _independent_draws(self, shares: Floats, variances: Floats) -> float:
        """A rare value may come in clumps as large as those of any other. If all are rare, a group may be one."""
        draws, within = self.effective_groups * self._draws_each, shares * (1 - shares)
        if not (tells := draws * within >= _TELLING_DRAWS).any():
            return self.effective_groups
        return max(self.effective_groups, 1 / max(float((variances[tells] / within[tells]).max()), 1 / draws))
