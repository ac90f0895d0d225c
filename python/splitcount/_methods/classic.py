"""The paper's adaptive splitting algorithm. A replicate is one of its runs."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import NDArray

from splitcount import _core
from splitcount._estimation.averaging import Average
from splitcount._estimation.pilot import Pilot, Request
from splitcount._estimation.plan import Estimate, Plan, Record
from splitcount._methods.chains.part import ChainPart, chains_of
from splitcount._methods.chains.pilot import ChainPilot
from splitcount._methods.chains.schedule import Schedule, Shape
from splitcount._model.settings import Classic

_DEFAULT_POPULATION = 10_000
_FINAL_LEVELS = 2
_MOST_EFFORT = 3
_STEPS_PER_CHAIN_SWEEP = 0.2


def _bias(elites: NDArray[np.float64], populations: NDArray[np.float64], rho: float) -> NDArray[np.float64]:
    """What choosing each level from the sample that it is used on adds to the count, averaged over runs.

    Without ties it is about 1 / elites (Cérou, Del Moral, Furon and Guyader, 2012). With them, a level whose share is
    near ρ is chosen only when its share comes out high, which adds up to a third of that share's error. The cubic
    term averages to that over the runs that pass ρ by under a standard error, and vanishes without ties.
    """
    surplus = np.maximum(elites - rho * populations, 0)
    return 1 / elites - 1 / populations + np.where(surplus**2 < elites, 3 * surplus**3 / elites**2, 0)


@dataclass(frozen=True, eq=False, kw_only=True)
class ClassicPlan(Plan):
    method = "classic"
    advice = "Try a larger population, or the splitting method."

    shape: Shape
    population: int
    rho: float
    final_population: int

    @classmethod
    def of(cls, schedule: Schedule, target_se: float, key: _core.Key, fixed: Classic) -> Plan:
        shape = schedule.shape
        population = fixed.population or _DEFAULT_POPULATION * 4**shape.effort
        steps = _STEPS_PER_CHAIN_SWEEP * population * shape.sweep * len(schedule.drops)
        sizes = {"population": population, "final_population": fixed.final_population or population}
        return cls(key=key, target_se=target_se, steps=steps, shape=shape, rho=fixed.rho, **sizes)

    @property
    def first_round(self) -> int:
        return 16

    def replicate(self, indices: range, draws: int, control: _core.Control) -> list[Record]:
        shape, span, records = self.shape, (indices.start, indices.stop), []
        shape.require_room(2 * max(self.population, self.final_population), control)
        settings = (self.population, self.rho, self.final_population, _FINAL_LEVELS)
        runs = chains_of(shape.part, control).classic(settings, shape.affordable_draws(draws), self.key, span, control)
        for index, (run, drawn) in zip(indices, runs, strict=True):
            _, _, populations, elites, screened, adaptive = np.array(run, dtype=np.float64).T
            reached = run[-1][0] == 0
            log_count = shape.log_space + float(np.log(elites / populations).sum()) if reached else -math.inf
            bias = float(_bias(elites, populations, self.rho) @ adaptive)
            figures = bias, int(screened[-1]) if reached else 0, run if index == 0 else None
            # Its levels come from its own sample, so it has no unbiased figure.
            records.append(Record(log_count, -math.inf, self.steps, shape.rows(drawn), figures))
        return records

    def combine(self, records: Sequence[Record], confidence: float) -> Estimate:
        biases, solutions, runs = zip(*(record.figures for record in records), strict=True)
        average, bias = Average.of([record.log_count for record in records]), float(np.mean(biases))
        doubts = average.doubts()
        if bias > 0.75 * self.target_se:
            doubts += (f"With this population the adaptive levels may bias the count by {bias:.1%}.",)
        return Estimate(
            log_count=average.log_mean if any(solutions) else None,
            rel_se=None if average.rel_se is None else math.hypot(average.rel_se, bias),
            log_seen=math.log(max(solutions)) if any(solutions) else -math.inf,
            doubts=doubts,
            levels=self._dynamics(runs[0]),
            details={"replicate_spread": average.spread},
            settings={"population": self.population, "rho": self.rho, "final_population": self.final_population},
        )

    def _dynamics(self, run: list[tuple[int, int, int, int, int, bool]]) -> tuple[dict[str, float], ...]:
        records, log10_size = [], self.shape.log_space / math.log(10)
        for level, best, population, elites, screened, _ in run:
            log10_size += math.log10(elites / population)
            record = {"level": level, "log10_size": log10_size, "share": elites / population}
            record |= {"population": population, "elites": elites, "screened": screened}
            records.append(record | {"best_score": self._score(best), "threshold_score": self._score(level)})
        return tuple(records)

    def _score(self, violation: int) -> int:
        return self.shape.part.score(violation, self.shape.max_violation)


def pilots(part: ChainPart, request: Request) -> Sequence[Pilot]:
    fixed = request.method if isinstance(request.method, Classic) else Classic()
    most_effort = 0 if fixed.population else _MOST_EFFORT
    return [ChainPilot("classic", part, request, partial(ClassicPlan.of, fixed=fixed), most_effort=most_effort)]
