"""The replicates of mini-buckets: particles that go down the reverse of an order, with its messages as a look-ahead."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from splitcount import _core
from splitcount._estimation import tuning
from splitcount._estimation.averaging import Average
from splitcount._estimation.plan import Estimate, Plan, Record, built_once
from splitcount._methods.elimination.part import FactoredPart


@dataclass(frozen=True, eq=False)
class Messages:
    part: FactoredPart
    order: NDArray[np.uint32]
    entries: float
    """About how many joint states all the mini-buckets may have."""

    @built_once
    def built(self, control: _core.Control) -> _core.MiniBuckets:
        factors = self.part.factors(control)
        assert factors is not None
        return factors.mini_buckets(self.order, self.entries, tuning.MESSAGE_PASSES, control)

    def run(self, particles: int, keys: Sequence[_core.Key], draws: int, control: _core.Control) -> list[Record]:
        built = self.built(control)
        weighing, drawing = built.steps_per_particle
        steps = particles * weighing + draws * drawing
        return [
            Record(log, log, steps, self.part.as_coordinates(rows.reshape(draws, -1)) if len(rows) else None)
            for log, rows in built.replicates(particles, draws, keys, control)
        ]


@dataclass(frozen=True, eq=False, kw_only=True)
class MiniBucketPlan(Plan):
    method = "mini-buckets"

    messages: Messages
    particles: int
    log_bound: float
    order: str

    def replicate(self, indices: range, draws: int, control: _core.Control) -> list[Record]:
        return self.messages.run(self.particles, [self.key.child(index) for index in indices], draws, control)

    def combine(self, records: Sequence[Record], confidence: float) -> Estimate:
        average = Average.of([record.log_count for record in records])
        return Estimate(
            log_count=average.log_mean if average.log_mean > -math.inf else None,
            rel_se=average.rel_se,
            doubts=average.doubts("particles"),
            details={"replicate_spread": average.spread},
            settings={"population": self.particles, "entries": int(self.messages.entries), "order": self.order},
        )


class TightPlan(MiniBucketPlan):
    """A region gets at least its weight over the bound as a share of the particles. So none is missed unawares."""

    needs_audit = False

    def combine(self, records: Sequence[Record], confidence: float) -> Estimate:
        estimate = super().combine(records, confidence)
        if estimate.log_count is None or estimate.rel_se is None:
            return estimate
        # What no particle met may still hold three particles' worth of the bound, which is about two of these.
        unseen = 1.5 * math.exp(min(self.log_bound - estimate.log_count, 100)) / (self.particles * len(records))
        return replace(estimate, rel_se=math.hypot(estimate.rel_se, unseen))
