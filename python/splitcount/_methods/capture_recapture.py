"""Capture-recapture: the overlap of two batches of solutions, each pooled from independent splitting runs."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from splitcount import _core
from splitcount._estimation.averaging import Average, jackknife_se
from splitcount._estimation.chain_part import ChainPart
from splitcount._estimation.estimator import Estimate, Estimator, Numbered, Request
from splitcount._estimation.on_chains import on_chains
from splitcount._estimation.schedule import Schedule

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


class CaptureRecapture(Numbered):
    name = "capture-recapture"
    advice = "Use the extended-capture-recapture or the splitting method."
    error_decay = 0.75

    def __init__(self, schedule: Schedule, target_se: float, key: _core.Key) -> None:
        self._schedule, self._target_se, self._key = schedule, target_se, key
        wanted = 1.5 * records_needed(schedule.log_count, target_se) / self.first_round
        hopeless = schedule.log_count > _LARGEST_LOG_COUNT + 2
        records = _RECORDS_PER_RUN[0] if hopeless else float(np.clip(wanted, *_RECORDS_PER_RUN))
        self._plan = schedule.plan(0.02, hasty=True)
        blocks = max(self._plan[-1][1], math.ceil(records / _MOST_CASTS / _core.LANES))
        schedule.require_room(blocks * _core.LANES)
        # Where no move keeps a solution a solution, only the last harvest makes them distinct.
        drop, _, moves, share = self._plan[-1]
        self._plan[-1] = (drop, blocks, moves, share)
        self._casts = math.ceil(records / (blocks * _core.LANES))
        self._captures = _core.Captures(schedule.chains, self._plan, (blocks, self._casts, schedule.walk))
        self._weights: list[float] = []

    def prepare(self) -> float:
        return self.first_round * self._schedule.steps(self._plan)

    def _run(self, indices: tuple[int, int]) -> None:
        self._weights += self._captures.run(self._key, indices, _MOST_ENTRIES, self._schedule.control)

    def estimate(self, confidence: float) -> Estimate:
        # The first row is of all the runs, and the others leave one out each.
        first, second, recaptures, *weights = np.array(self._captures.overlaps()).T
        distinct = first[0] + second[0] - recaptures[0]
        counts = np.maximum(chapman(first, second, recaptures), first + second - recaptures)
        seber_se = math.sqrt(seber_variance(first[0], second[0], recaptures[0]))
        with np.errstate(divide="ignore", invalid="ignore"):
            splitting = Average.of(np.log(self._weights) + self._schedule.log_count)
            # One batch's size over the share of the other's weight that falls on it. Every solution has the same
            # expected weight, so this one is not lowered by unequal chances of capture.
            weighted = (first * weights[1] / weights[3] + second * weights[0] / weights[2]) / 2
        rel_se, doubts = None, splitting.doubts()
        too_large = self._schedule.log_count > _LARGEST_LOG_COUNT
        # Where most are recaptured, a small overlap only means that there are few solutions.
        if recaptures[0] < min(_FEWEST_RECAPTURES, distinct / 2) and (too_large or len(self._weights) > 1):
            doubts += (f"The batches share {recaptures[0]:.0f} solutions: the count is too large for them to overlap.",)
        elif len(self._weights) >= 4 and np.isfinite(weighted).all():
            # Batches that seem complete show no spread, but may lack a solution, unless each was caught very often.
            unseen = min(0.5, counts[0] / (_INDEPENDENT_RECORDS * len(self._weights)))
            se = math.hypot(max(jackknife_se(counts[1:]), jackknife_se(weighted[1:]), seber_se), unseen)
            rel_se = math.hypot(se, weighted[0] - counts[0]) / counts[0]
            doubts = doubts or self._bias(counts, weighted) or _disagreement(counts[0], rel_se, splitting)
        return Estimate(
            replicates=len(self._weights),
            log_count=math.log(counts[0]) if distinct else None,
            rel_se=rel_se,
            log_lower_bound=math.log(distinct) if distinct else None,
            doubts=doubts,
            exhausted=too_large or self._captures.entries >= _MOST_ENTRIES,
            details={
                "first_batch": int(first[0]),
                "second_batch": int(second[0]),
                "recaptures": int(recaptures[0]),
                "seber_rel_se": float(seber_se / counts[0]) if distinct else None,
            },
            settings={"population": self._plan[-1][1] * _core.LANES, "records_per_chain": self._casts},
        )

    def _bias(self, counts: NDArray[np.float64], weighted: NDArray[np.float64]) -> tuple[str, ...]:
        shortfall = 1 - counts / weighted
        if abs(shortfall[0]) <= 4 * jackknife_se(shortfall[1:]) + 2 * self._target_se:
            return ()
        return (f"Some solutions are caught more easily than others, which moves the count by {-shortfall[0]:+.1%}.",)


def _disagreement(count: float, rel_se: float, splitting: Average) -> tuple[str, ...]:
    """The runs are splitting replicates too, so they give a second estimate for nothing."""
    gap = splitting.log_mean - math.log(count)
    if len(splitting.ratios) < Numbered.first_round or abs(gap) <= 5 * math.hypot(rel_se, splitting.rel_se or 0):
        return ()
    return (f"The same runs' splitting estimate is {math.exp(gap):.3g} times this one.",)


def estimator(parts: Sequence[ChainPart], request: Request) -> Estimator:
    return on_chains(parts, request, CaptureRecapture)
