"""Capture-recapture: the overlap of two batches of solutions, each pooled from independent splitting runs."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from splitcount import _core
from splitcount._estimation import tuning
from splitcount._estimation.averaging import Average, jackknife_se
from splitcount._estimation.pilot import Pilot, Request
from splitcount._estimation.plan import Estimate, Plan, Record
from splitcount._methods.chains.part import ChainPart
from splitcount._methods.chains.pilot import ChainPilot
from splitcount._methods.chains.schedule import Schedule, Stages

Number = TypeVar("Number", float, NDArray[np.float64])

# Below this many recaptures, neither the estimator nor its variance has settled.
_FEWEST_RECAPTURES = 50
_RECORDS_PER_RUN = (1 << 12, 1 << 18)
_MOST_CASTS = 16
# The least that one run's records are taken to be worth.
_INDEPENDENT_RECORDS = 64
# Each takes up to 50 bytes.
_MOST_ENTRIES = 1 << 23
_LARGEST_LOG_COUNT = math.log((_MOST_ENTRIES / 2) ** 2 / _FEWEST_RECAPTURES)


def lincoln_petersen(first: Number, second: Number, recaptures: Number) -> Number:
    return first * second / recaptures


def chapman(first: Number, second: Number, recaptures: Number) -> Number:
    return lincoln_petersen(first + 1, second + 1, recaptures + 1) - 1


def seber_variance(first: float, second: float, recaptures: float) -> float:
    """Of Chapman's estimator (Seber, 1970)."""
    missed = (first - recaptures) * (second - recaptures)
    return (first + 1) * (second + 1) * missed / ((recaptures + 1) ** 2 * (recaptures + 2))


def records_needed(log_count: float, target_se: float) -> float:
    """Of both batches together, if they were independent. Batches that each hold a share f of the M solutions have
    a relative error of (1 − f) / (f √M)."""
    root = math.exp(min(log_count, 100) / 2)
    se = min(target_se, 1 / math.sqrt(9 * _FEWEST_RECAPTURES))
    return 2 * root**2 * math.log1p(1 / (se * root))


@dataclass(frozen=True, eq=False, kw_only=True)
class CapturePlan(Plan):
    method = "capture-recapture"
    advice = "Use the extended-capture-recapture or the splitting method."
    error_decay = 0.75

    schedule: Schedule
    stages: Stages
    casts: int
    """The records that each chain gives."""

    @classmethod
    def of(cls, schedule: Schedule, target_se: float, key: _core.Key) -> CapturePlan:
        wanted = 1.5 * records_needed(schedule.log_count, target_se) / tuning.FIRST_ROUND
        hopeless = schedule.log_count > _LARGEST_LOG_COUNT + 2
        records = _RECORDS_PER_RUN[0] if hopeless else float(np.clip(wanted, *_RECORDS_PER_RUN))
        *earlier, (drop, blocks, moves, share) = schedule.stages(0.02, hasty=True)
        # Where no move keeps a solution a solution, only the last resampling makes them distinct.
        blocks = max(blocks, math.ceil(records / _MOST_CASTS / _core.LANES))
        stages, casts = [*earlier, (drop, blocks, moves, share)], math.ceil(records / (blocks * _core.LANES))
        return cls(
            key=key, target_se=target_se, steps=schedule.steps(stages), schedule=schedule, stages=stages, casts=casts
        )

    @property
    def first_look(self) -> int:
        return self.first_round

    @property
    def most_replicates(self) -> float:
        caught = min(self.casts * self.stages[-1][1] * _core.LANES, 2 * math.exp(min(self.schedule.log_count, 100)))
        return max(self.first_round, _MOST_ENTRIES // caught)

    def replicate(self, indices: range, draws: int, control: _core.Control) -> list[Record]:
        net = (self.stages[-1][1], self.casts, self.schedule.shape.walk)
        return self.schedule.run(self.stages, self.key, indices, draws, control, net)

    def combine(self, records: Sequence[Record], confidence: float) -> Estimate:
        splitting = Average.of([record.log_count for record in records])
        catches = [(*record.figures, weight) for record, weight in zip(records, splitting.ratios.tolist(), strict=True)]
        # The first row is of all the runs, and the others leave one out each.
        first, second, recaptures, *weights = np.array(_core.overlaps(catches)).T
        distinct = first[0] + second[0] - recaptures[0]
        counts = np.maximum(chapman(first, second, recaptures), first + second - recaptures)
        seber_se = math.sqrt(seber_variance(first[0], second[0], recaptures[0]))
        with np.errstate(divide="ignore", invalid="ignore"):
            # One batch's size over the share of the other's weight that falls on it. Every solution has the same
            # expected weight, so this one is not lowered by unequal chances of capture.
            weighted = (first * weights[1] / weights[3] + second * weights[0] / weights[2]) / 2
        rel_se, doubts = None, splitting.doubts()
        too_large = self.schedule.log_count > _LARGEST_LOG_COUNT
        # Where most are recaptured, a small overlap only means that there are few solutions.
        if recaptures[0] < min(_FEWEST_RECAPTURES, distinct / 2) and (too_large or len(records) > 1):
            doubts += (f"The batches share {recaptures[0]:.0f} solutions: the count is too large for them to overlap.",)
        elif len(records) >= 4 and np.isfinite(weighted).all():
            # Batches that seem complete show no spread, but may lack a solution, unless each was caught very often.
            unseen = min(0.5, counts[0] / (_INDEPENDENT_RECORDS * len(records)))
            se = math.hypot(max(jackknife_se(counts[1:]), jackknife_se(weighted[1:]), seber_se), unseen)
            rel_se = math.hypot(se, weighted[0] - counts[0]) / counts[0]
            doubts = doubts or self._bias(counts, weighted) or _disagreement(counts[0], rel_se, splitting)
        return Estimate(
            log_count=math.log(counts[0]) if distinct else None,
            rel_se=rel_se,
            log_seen=math.log(distinct) if distinct else -math.inf,
            doubts=doubts,
            exhausted=too_large or len(records) >= self.most_replicates,
            details={
                "first_batch": int(first[0]),
                "second_batch": int(second[0]),
                "recaptures": int(recaptures[0]),
                "seber_rel_se": float(seber_se / counts[0]) if distinct else None,
            },
            settings={"population": self.stages[-1][1] * _core.LANES, "records_per_chain": self.casts},
        )

    def _bias(self, counts: NDArray[np.float64], weighted: NDArray[np.float64]) -> tuple[str, ...]:
        shortfall = 1 - counts / weighted
        if abs(shortfall[0]) <= 4 * jackknife_se(shortfall[1:]) + 2 * self.target_se:
            return ()
        return (f"Some solutions are caught more easily than others, which moves the count by {-shortfall[0]:+.1%}.",)


def _disagreement(count: float, rel_se: float, splitting: Average) -> tuple[str, ...]:
    """The runs are splitting replicates too, so they give a second estimate for nothing."""
    gap = splitting.log_mean - math.log(count)
    if len(splitting.ratios) < tuning.FIRST_ROUND or abs(gap) <= 5 * math.hypot(rel_se, splitting.rel_se or 0):
        return ()
    return (f"The same runs' splitting estimate is {math.exp(gap):.3g} times this one.",)


def pilots(part: ChainPart, request: Request) -> Sequence[Pilot]:
    return [ChainPilot(CapturePlan.method, part, request, CapturePlan.of)]
