"""Multilevel splitting: the mean of independent descents through the pilot's levels."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from splitcount import _core
from splitcount._estimation.averaging import Average
from splitcount._estimation.chain_part import ChainPart
from splitcount._estimation.estimator import Estimate, Estimator, Numbered, Request
from splitcount._estimation.first_round import LOOSE_SE, first_round_for
from splitcount._estimation.on_chains import on_chains
from splitcount._estimation.schedule import MOST_EFFORT, Schedule
from splitcount._model.settings import Splitting

# A first round is planned to reach the target, within these bounds on a replicate's relative variance. The upper
# keeps the replicates near normal, and the lower keeps each short enough to show progress.
_VARIANCE_RANGE = (0.0005, 0.02)
_PLANNED_REPLICATES = 20
# For a loose request. Chains that have not mixed vary more than the pilot expects, so it leaves room.
_HASTY_VARIANCE = 0.008
_PAIRED_LIMIT = 4.5


class SplittingEstimator(Numbered):
    name = "splitting"
    advice = "Try a longer time limit, or a larger population."
    first_look = 8

    def __init__(self, schedule: Schedule, target_se: float, key: _core.Key, fixed: Splitting) -> None:
        self._schedule, self._key = schedule, key
        if target_se >= LOOSE_SE and schedule.effort == 0:
            self._plan = schedule.plan(_HASTY_VARIANCE, fixed, hasty=True)
            self.first_round = first_round_for(schedule.variance(self._plan), target_se)
        else:
            variance = float(np.clip(_PLANNED_REPLICATES * target_se**2, *_VARIANCE_RANGE))
            self._plan = schedule.plan(variance, fixed)
        self._logs: list[tuple[float, float]] = []
        self._share_sums = np.zeros((len(self._plan), 3))

    def prepare(self) -> float:
        return self.first_round * self._schedule.steps(self._plan)

    def _run(self, indices: tuple[int, int]) -> None:
        descents = self._schedule.descend(self._plan, self._key, indices)
        # Adding one at a time gives the same rounding however the replicates were batched.
        self._share_sums = sum(descents.shares, self._share_sums)
        self._logs += zip(descents.log_counts.tolist(), descents.log_unbiased.tolist(), strict=True)

    def estimate(self, confidence: float) -> Estimate:
        logs = np.array(self._logs)
        average, unbiased = Average.of(logs[:, 0]), Average.of(logs[:, 1])
        found = average.log_mean > -math.inf
        return Estimate(
            replicates=len(logs),
            log_count=average.log_mean if found else None,
            rel_se=average.rel_se,
            log_unbiased=Average.of(logs[: self.first_round, 1]).log_mean,
            doubts=average.doubts() or (_disagreement(average, unbiased) if len(logs) >= self.first_round else ()),
            levels=self._levels(len(logs)),
            details={
                "replicate_spread": average.spread,
                "unbiased_ratio": math.exp(unbiased.log_mean - average.log_mean) if found else None,
            },
            settings={"population": self._plan[0][1] * _core.LANES},
        )

    def _levels(self, replicates: int) -> tuple[dict[str, float], ...]:
        shares, _, elites = (self._share_sums / replicates).T
        chains = self._schedule.chains
        with np.errstate(divide="ignore"):
            sizes = chains.log_space / math.log(10) + np.cumsum(np.log10(shares))
        return tuple(
            {
                "level": level,
                "log10_size": float(sizes[index]),
                "share": float(shares[index]),
                "population": blocks * _core.LANES,
                "sweeps": round(moves / chains.sweep),
                "elites": round(elites[index]),
            }
            for index, (level, (_, blocks, moves, _)) in enumerate(zip(self._schedule.levels, self._plan, strict=True))
        )


def _disagreement(average: Average, unbiased: Average) -> tuple[str, ...]:
    """The time average is biased where the chains are too few or too short, and the harvest's estimate is not."""
    size = len(average.ratios)
    ratio = math.exp(unbiased.log_mean - average.log_mean)
    differences = ratio * unbiased.ratios - average.ratios
    if abs(ratio - 1) <= 1e-9 + _PAIRED_LIMIT * differences.std() / math.sqrt(size):
        return ()
    return (f"The unbiased estimate is {ratio:.3g} times the time average, so the chains are too few or too short.",)


def estimator(parts: Sequence[ChainPart], request: Request) -> Estimator:
    fixed = request.method if isinstance(request.method, Splitting) else Splitting()
    most_effort = 0 if fixed.population and fixed.sweeps else MOST_EFFORT
    return on_chains(parts, request, partial(SplittingEstimator, fixed=fixed), most_effort)
