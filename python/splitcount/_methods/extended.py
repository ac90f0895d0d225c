"""Extended capture-recapture: thin the solutions with random constraints, count the survivors, and divide."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import zip_longest
from typing import NamedTuple

import numpy as np

from splitcount import _core
from splitcount._estimation.averaging import Average
from splitcount._estimation.pilot import Pilot, Request
from splitcount._estimation.plan import Estimate, Plan, Record
from splitcount._methods.capture_recapture import CapturePlan
from splitcount._methods.chains.part import ChainPart
from splitcount._methods.chains.pilot import ChainPilot, adaptive_run
from splitcount._methods.chains.schedule import Schedule, Shape, Stages
from splitcount._model.part import Draws

_SURVIVORS_WANTED = 1e5
_FEWEST_TO_THIN = 16
# Smaller shares are reached in stages, each measured among the survivors of the last.
_SMALLEST_SHARE = 1 / 24
_DRAWS = 4096


class _Thinning(NamedTuple):
    """Constraints, and how to measure the share of a part's solutions that survive them."""

    schedule: Schedule
    stages: Stages
    caps: dict[int, int]
    key: _core.Key

    @classmethod
    def of(cls, schedule: Schedule, share: float, key: _core.Key, control: _core.Control) -> _Thinning:
        stages = schedule.stages(0.02)
        # These draws choose the constraints, so the share is measured on others.
        records = schedule.run(stages, key.child(1), range(2), _DRAWS, control)
        draws = [record.draws for record in records if record.draws is not None]
        caps = _choose_caps(np.concatenate(draws), share, np.random.default_rng(key.child(2).seed())) if draws else {}
        return cls(schedule, stages, caps, key.child(0))

    def measure(self, indices: range, draws: int, control: _core.Control) -> list[Record]:
        """Each record's figure is the share of its draws that survive."""
        records = []
        for first in indices[:: control.threads]:
            batch = range(first, min(first + control.threads, indices.stop))
            for record in self.schedule.run(self.stages, self.key, batch, _DRAWS, control):
                rows = record.draws
                share = (
                    0.0 if rows is None else (rows[:, list(self.caps)] <= list(self.caps.values())).all(axis=1).mean()
                )
                records.append(
                    record._replace(draws=rows[:draws].copy() if rows is not None and draws else None, figures=share)
                )
        return records


def _choose_caps(draws: Draws, share: float, rng: np.random.Generator) -> dict[int, int]:
    """Caps on coordinates in random order, until about `share` of the draws are left."""
    caps, alive = {}, np.arange(len(draws))
    for coordinate in rng.permutation(draws.shape[1]).tolist():
        if len(alive) <= 1.2 * share * len(draws):
            break
        values = draws[alive, coordinate]
        cap = min(int(np.median(values)), int(values.max()) - 1)
        if (values <= cap).sum() >= max(1, 0.6 * share * len(draws)):
            caps[coordinate], alive = cap, alive[values <= cap]
    return caps


@dataclass(frozen=True, eq=False, kw_only=True)
class ExtendedPlan(Plan):
    method = "extended-capture-recapture"
    advice = "Use the splitting method."

    thinnings: tuple[_Thinning, ...]
    survivors: CapturePlan

    @classmethod
    def of(cls, schedule: Schedule, target_se: float, key: _core.Key, control: _core.Control) -> Plan:
        thinnings: list[_Thinning] = []
        while schedule.log_count > math.log(2 * _SURVIVORS_WANTED if thinnings else _FEWEST_TO_THIN):
            share = float(np.clip(math.exp(math.log(_SURVIVORS_WANTED) - schedule.log_count), _SMALLEST_SHARE, 0.5))
            own_key = key.child(1 + len(thinnings))
            if not (thinning := _Thinning.of(schedule, share, own_key.child(0), control)).caps:
                break
            shape = Shape.of(schedule.shape.part.capped(thinning.caps), schedule.shape.effort, control)
            run, _ = adaptive_run(shape, own_key.child(1), control)
            run.advance(2**62, control)
            if not (thinned := Schedule.of(shape, run)).is_complete:
                break
            thinnings.append(thinning)
            schedule = thinned
        survivors = CapturePlan.of(schedule, target_se / 2, key.child(0))
        steps = survivors.steps + sum(each.schedule.steps(each.stages) for each in thinnings)
        return cls(key=key, target_se=target_se, steps=steps, thinnings=tuple(thinnings), survivors=survivors)

    @property
    def first_look(self) -> int:
        return self.first_round

    def replicate(self, indices: range, draws: int, control: _core.Control) -> list[Record]:
        """A record is the first run's, on the whole part. Its figures are the records of all its runs."""
        runs = [each.measure(indices, draws * (each is self.thinnings[0]), control) for each in self.thinnings]
        caught = range(indices.start, int(min(indices.stop, self.survivors.most_replicates)))
        runs.append(self.survivors.replicate(caught, 0 if runs else draws, control))
        return [own[0]._replace(steps=self.steps, figures=own) for own in zip_longest(*runs)]

    @property
    def most_replicates(self) -> float:
        return math.inf if self.thinnings else self.survivors.most_replicates

    def combine(self, records: Sequence[Record], confidence: float) -> Estimate:
        *measured, caught = zip(*(record.figures for record in records), strict=True)
        survivors = self.survivors.combine(list(filter(None, caught)), confidence)
        log_share, variance, doubts = 0.0, 0.0, survivors.doubts
        for rows in measured:
            log_counts, shares = np.array([(record.log_unbiased, record.figures) for record in rows]).T
            counts = Average.of(log_counts)
            share = float(np.mean(counts.ratios * shares))
            if share == 0:
                return replace(survivors, log_count=None, doubts=("No draw survived the extra constraints.",))
            log_share += math.log(share)
            # The variance of a ratio of means, to first order.
            variance += float(np.sum((counts.ratios * (shares / share - 1)) ** 2)) / max(1, len(rows) * (len(rows) - 1))
            doubts = doubts or counts.doubts()
        details = {
            "constraints": sum(len(each.caps) for each in self.thinnings),
            "log10_share": log_share / math.log(10),
            "share_rel_se": math.sqrt(variance),
        }
        return replace(
            survivors,
            log_count=None if survivors.log_count is None else survivors.log_count - log_share,
            rel_se=None if survivors.rel_se is None else math.hypot(survivors.rel_se, math.sqrt(variance)),
            doubts=doubts,
            exhausted=survivors.exhausted and (survivors.rel_se or math.inf) > math.sqrt(variance),
            details={**survivors.details, **details},
        )


def pilots(part: ChainPart, request: Request) -> Sequence[Pilot]:
    return [ChainPilot(ExtendedPlan.method, part, request, partial(ExtendedPlan.of, control=request.control))]
