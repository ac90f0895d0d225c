"""What is kept of the importance weights of one part, and when to doubt them."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from splitcount._estimation.averaging import Average
from splitcount._estimation.plan import Record

Logs = NDArray[np.float64]

KEPT_WEIGHTS = 1000
LEAST_EFFECTIVE_DRAWS = 100
LARGEST_SHARE = 0.05
HEAVIEST_TAIL = 0.7
FEWEST_IN_TAIL = 8


def as_records(log_weights: Logs, steps: float) -> list[Record]:
    """One for each row. Its figures are the mean square, the dead ends, and those weights that may be in the tail."""
    kept = min(KEPT_WEIGHTS, 8 + 2 * math.isqrt(log_weights.shape[1]))
    largest, dead_ends = np.sort(log_weights)[:, -kept:].copy(), (log_weights == -math.inf).sum(axis=1).tolist()
    figures = zip(_log_means(2 * log_weights).tolist(), dead_ends, largest, strict=True)
    return [
        Record(log, log, steps, figures=own) for log, own in zip(_log_means(log_weights).tolist(), figures, strict=True)
    ]


@dataclass(frozen=True)
class Weights:
    """Batches of equal size."""

    log_means: Logs
    log_mean_squares: Logs
    largest: Logs
    """In descending order, without dead ends."""
    draws: int
    dead_ends: int

    @classmethod
    def of(cls, records: Sequence[Record], batch: int) -> Weights:
        squares, dead_ends, each_largest = zip(*(record.figures for record in records), strict=True)
        largest = np.sort(np.concatenate(each_largest))[::-1][:KEPT_WEIGHTS]
        log_means = np.array([record.log_count for record in records])
        return cls(log_means, np.array(squares), largest[largest > -math.inf], batch * len(records), sum(dead_ends))

    @property
    def log_mean(self) -> float:
        return Average.of(self.log_means).log_mean

    @property
    def effective_draws(self) -> float:
        """Kish's (Σw)² / Σw²."""
        if not len(self.largest):
            return 0.0
        return self.draws * math.exp(2 * self.log_mean - Average.of(self.log_mean_squares).log_mean)

    @property
    def largest_share(self) -> float:
        return math.exp(self.largest[0] - self.log_mean) / self.draws if len(self.largest) else 0.0

    @property
    def tail_index(self) -> float:
        """Hill's estimate of the Pareto shape. Unlike a fitted shape, it is near 0 for nearly equal weights."""
        alive = self.draws - self.dead_ends
        tail = min(alive // 10, int(3 * math.sqrt(alive)), len(self.largest) - 1)
        return float(np.mean(self.largest[:tail] - self.largest[tail])) if tail >= FEWEST_IN_TAIL else 0.0

    def doubts(self, probes: Logs) -> list[str]:
        """`probes` are the log-weights of solutions that were reached by trades, and not by the proposal."""
        if not len(self.largest):
            return [f"All {self.draws:,} draws ran into dead ends."]
        doubts = []
        if self.effective_draws < min(LEAST_EFFECTIVE_DRAWS, self.draws / 2):
            doubts.append(f"The {self.draws:,} weighted draws are worth only {self.effective_draws:.0f} equal ones.")
        if self.largest_share > max(LARGEST_SHARE, 4 / self.draws):
            doubts.append(f"One draw of {self.draws:,} carries {self.largest_share:.0%} of the weight.")
        if self.tail_index > HEAVIEST_TAIL:
            doubts.append(f"The weights have a heavy tail (Pareto index {self.tail_index:.2f}).")
        unseen = probes[probes > self.largest[0] + math.log(2)]
        if len(unseen) >= 2 or (unseen > self.log_mean + math.log(self.draws / 4)).any():
            doubts.append(
                f"{len(unseen)} of {len(probes)} solutions found by trades weigh far more than any draw, "
                "so the draws miss part of the count."
            )
        return doubts

    def log_draws_needed(self, probes: Logs) -> float:
        """Importance sampling starts to work at exp(KL) draws (Chatterjee and Diaconis, 2018)."""
        if not len(self.largest) or not len(probes):
            return math.log(self.draws)
        return float(probes.mean()) - self.log_mean


def _log_means(logs: Logs) -> Logs:
    top = np.nan_to_num(logs.max(axis=1), neginf=0.0)
    with np.errstate(divide="ignore"):
        return np.asarray(top + np.log(np.exp(logs - top[:, None]).mean(axis=1)))
