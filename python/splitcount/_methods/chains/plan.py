"""Multilevel splitting: the mean of independent runs through the pilot's levels."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from splitcount import _core
from splitcount._estimation import tuning
from splitcount._estimation.averaging import Average
from splitcount._estimation.plan import Estimate, Plan, Record
from splitcount._methods.chains.schedule import Schedule, Stages
from splitcount._model.settings import Splitting

# Bounds on a replicate's relative variance. The upper keeps the replicates near normal, and the lower keeps each short
# enough to show progress.
_VARIANCE_RANGE = (0.0005, 0.02)
_PLANNED_REPLICATES = 20
# Chains that have not mixed vary more than the pilot expects, so a hasty plan leaves room.
_HASTY_VARIANCE = 0.008
# A record's shares take memory, and the table of levels needs only so many.
_TABULATED_REPLICATES = 256
_PAIRED_LIMIT = 4.5


@dataclass(frozen=True, eq=False, kw_only=True)
class SplittingPlan(Plan):
    method = "splitting"
    advice = "Try a longer time limit, or a larger population."

    schedule: Schedule
    stages: Stages

    @classmethod
    def of(cls, schedule: Schedule, target_se: float, key: _core.Key, fixed: Splitting | None = None) -> Plan:
        if target_se >= tuning.LOOSE_SE and schedule.shape.effort == 0:
            stages = schedule.stages(_HASTY_VARIANCE, fixed, hasty=True)
        else:
            stages = schedule.stages(float(np.clip(_PLANNED_REPLICATES * target_se**2, *_VARIANCE_RANGE)), fixed)
        steps, variance = schedule.steps(stages), schedule.variance(stages)
        return cls(key=key, target_se=target_se, steps=steps, variance=variance, schedule=schedule, stages=stages)

    def replicate(self, indices: range, draws: int, control: _core.Control) -> list[Record]:
        records = zip(indices, self.schedule.run(self.stages, self.key, indices, draws, control), strict=True)
        return [record if index < _TABULATED_REPLICATES else record._replace(figures=None) for index, record in records]

    def combine(self, records: Sequence[Record], confidence: float) -> Estimate:
        average = Average.of([record.log_count for record in records])
        unbiased = Average.of([record.log_unbiased for record in records])
        found = average.log_mean > -math.inf
        return Estimate(
            log_count=average.log_mean if found else None,
            rel_se=average.rel_se,
            doubts=average.doubts() or (_disagreement(average, unbiased) if len(records) >= self.first_round else ()),
            levels=self._levels(records[:_TABULATED_REPLICATES]),
            details={
                "replicate_spread": average.spread,
                "unbiased_ratio": math.exp(unbiased.log_mean - average.log_mean) if found else None,
            },
            settings={"population": self.stages[0][1] * _core.LANES},
        )

    def _levels(self, records: Sequence[Record]) -> tuple[dict[str, float], ...]:
        shares, _, elites = np.mean([record.figures for record in records], axis=0).T
        shape = self.schedule.shape
        with np.errstate(divide="ignore"):
            sizes = shape.log_space / math.log(10) + np.cumsum(np.log10(shares))
        levels = (shape.max_violation - np.cumsum(self.schedule.drops, dtype=np.int64)).tolist()
        return tuple(
            {
                "level": levels[index],
                "log10_size": float(sizes[index]),
                "share": float(shares[index]),
                "population": blocks * _core.LANES,
                "sweeps": round(moves / shape.sweep),
                "elites": round(elites[index]),
            }
            for index, (_, blocks, moves, _) in enumerate(self.stages)
        )


def _disagreement(average: Average, unbiased: Average) -> tuple[str, ...]:
    """The time average is biased where the chains are too few or too short, and the resampled estimate is not."""
    size = len(average.ratios)
    ratio = math.exp(unbiased.log_mean - average.log_mean)
    differences = ratio * unbiased.ratios - average.ratios
    if abs(ratio - 1) <= 1e-9 + _PAIRED_LIMIT * differences.std() / math.sqrt(size):
        return ()
    return (f"The unbiased estimate is {ratio:.3g} times the time average, so the chains are too few or too short.",)
