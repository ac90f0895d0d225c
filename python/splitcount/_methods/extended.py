"""Extended capture-recapture: thin the solutions with random constraints, count the survivors, and divide."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from splitcount import _core
from splitcount._estimation.averaging import Average
from splitcount._estimation.chain_part import ChainPart
from splitcount._estimation.estimator import Estimate, Estimator, Numbered, Request
from splitcount._estimation.on_chains import on_chains
from splitcount._estimation.pilot import Pilot
from splitcount._estimation.schedule import Schedule
from splitcount._methods.capture_recapture import CaptureRecapture

_SURVIVORS_WANTED = 1e5
_FEWEST_TO_THIN = 16
# Smaller shares are reached in stages, each measured among the survivors of the last.
_SMALLEST_SHARE = 1 / 24
_DRAWS = 4096


class _Stage:
    """Constraints, and the share of a part's solutions that survive them."""

    def __init__(self, schedule: Schedule, share: float, key: _core.Key) -> None:
        self._schedule, self._key = schedule, key.child(0)
        self._plan, self._draws = schedule.plan(0.02), schedule.affordable_draws(_DRAWS)
        # These draws choose the constraints, so the share is measured on others.
        draws = np.concatenate(schedule.descend(self._plan, key.child(1), (0, 2), self._draws).draws)
        self.caps = _choose_caps(draws, share, np.random.default_rng(key.child(2).seed()))

    def measure(self, indices: tuple[int, int]) -> list[tuple[float, float]]:
        """For each replicate, its unbiased estimate of the count and the share of its draws that survive."""
        rows, batch = [], self._schedule.control.threads
        for first in range(*indices, batch):
            descents = self._schedule.descend(
                self._plan, self._key, (first, min(first + batch, indices[1])), self._draws
            )
            for log_count, draws in zip(descents.log_unbiased, descents.draws, strict=True):
                survivors = (draws[:, list(self.caps)] <= list(self.caps.values())).all(axis=1).sum()
                rows.append((float(log_count), float(survivors) / self._draws))
        return rows


def _choose_caps(draws: NDArray[np.int64], share: float, rng: np.random.Generator) -> dict[int, int]:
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


class ExtendedCaptureRecapture(Numbered):
    name = "extended-capture-recapture"
    advice = "Use the splitting method."

    def __init__(self, schedule: Schedule, target_se: float, key: _core.Key) -> None:
        self._stages: list[_Stage] = []
        while schedule.log_count > math.log(2 * _SURVIVORS_WANTED if self._stages else _FEWEST_TO_THIN):
            share = float(np.clip(math.exp(math.log(_SURVIVORS_WANTED) - schedule.log_count), _SMALLEST_SHARE, 0.5))
            stage_key = key.child(1 + len(self._stages))
            stage = _Stage(schedule, share, stage_key.child(0))
            if not stage.caps:
                break
            capped = schedule.part.capped(stage.caps)
            thinned = Schedule(Pilot(capped, schedule.effort, stage_key.child(1), schedule.control))
            if not thinned.complete:
                break
            self._stages.append(stage)
            schedule = thinned
        self._survivors = CaptureRecapture(schedule, target_se / 2, key.child(0))
        self._measured: list[list[tuple[float, float]]] = [[] for _ in self._stages]

    def _run(self, indices: tuple[int, int]) -> None:
        measured = [stage.measure(indices) for stage in self._stages]
        self._survivors.run(indices[1] - indices[0])
        for rows, more in zip(self._measured, measured, strict=True):
            rows += more

    def estimate(self, confidence: float) -> Estimate:
        survivors = self._survivors.estimate(confidence)
        log_share, variance, doubts = 0.0, 0.0, survivors.doubts
        for rows in self._measured:
            log_counts, shares = np.array(rows).T
            counts = Average.of(log_counts)
            share = float(np.mean(counts.ratios * shares))
            if share == 0:
                return replace(survivors, log_count=None, doubts=("No draw survived the extra constraints.",))
            log_share += math.log(share)
            # The variance of a ratio of means, to first order.
            variance += float(np.sum((counts.ratios * (shares / share - 1)) ** 2)) / max(1, len(rows) * (len(rows) - 1))
            doubts = doubts or counts.doubts()
        details = {
            "constraints": sum(len(stage.caps) for stage in self._stages),
            "log10_share": log_share / math.log(10),
            "share_rel_se": math.sqrt(variance),
        }
        return replace(
            survivors,
            replicates=self.replicates,
            log_count=None if survivors.log_count is None else survivors.log_count - log_share,
            rel_se=None if survivors.rel_se is None else math.hypot(survivors.rel_se, math.sqrt(variance)),
            doubts=doubts,
            exhausted=survivors.exhausted and (survivors.rel_se or math.inf) > math.sqrt(variance),
            details={**survivors.details, **details},
        )


def estimator(parts: Sequence[ChainPart], request: Request) -> Estimator:
    return on_chains(parts, request, ExtendedCaptureRecapture)
