"""The paper's adaptive splitting algorithm. A replicate is one of its runs."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import partial

import numpy as np
from numpy.typing import NDArray

from splitcount import _core
from splitcount._estimation.averaging import Average
from splitcount._estimation.chain_part import ChainPart
from splitcount._estimation.estimator import Estimate, Estimator, Numbered, Request
from splitcount._estimation.on_chains import on_chains
from splitcount._estimation.schedule import Schedule
from splitcount._model.settings import Classic

_DEFAULT_POPULATION = 10_000
_FINAL_LEVELS = 2
_MOST_EFFORT = 3


def _bias(elites: NDArray[np.float64], populations: NDArray[np.float64], rho: float) -> NDArray[np.float64]:
    """What choosing each level from the sample that it is used on adds to the count, averaged over runs.

    Without ties it is about 1 / elites (Cérou, Del Moral, Furon and Guyader, 2012). With them, a level whose share is
    near ρ is chosen only when its share comes out high, which adds up to a third of that share's error. The cubic
    term averages to that over the runs that pass ρ by under a standard error, and vanishes without ties.
    """
    surplus = np.maximum(elites - rho * populations, 0)
    return 1 / elites - 1 / populations + np.where(surplus**2 < elites, 3 * surplus**3 / elites**2, 0)


class ClassicEstimator(Numbered):
    name = "classic"
    advice = "Try a larger population, or the splitting method."
    first_round = 16
    first_look = 8

    def __init__(self, schedule: Schedule, target_se: float, key: _core.Key, fixed: Classic) -> None:
        self._schedule, self._target_se, self._key, self._rho = schedule, target_se, key, fixed.rho
        self._population = fixed.population or _DEFAULT_POPULATION * 4**schedule.effort
        self._final_population = fixed.final_population or self._population
        schedule.require_room(2 * max(self._population, self._final_population))
        self._log_counts: list[float] = []
        self._biases: list[float] = []
        self._most_solutions = 0
        self._levels: tuple[dict[str, float], ...] = ()

    def _run(self, indices: tuple[int, int]) -> None:
        settings = (self._population, self._rho, self._final_population, _FINAL_LEVELS)
        for run in self._schedule.chains.classic(settings, self._key, indices, self._schedule.control):
            self._levels = self._levels or self._dynamics(run)
            _, _, populations, elites, screened, adaptive = np.array(run, dtype=np.float64).T
            reached = run[-1][0] == 0
            log_count = self._schedule.chains.log_space + float(np.log(elites / populations).sum())
            self._log_counts.append(log_count if reached else -math.inf)
            self._biases.append(float(_bias(elites, populations, self._rho) @ adaptive))
            self._most_solutions = max(self._most_solutions, int(screened[-1]) if reached else 0)

    def estimate(self, confidence: float) -> Estimate:
        average, bias = Average.of(self._log_counts), float(np.mean(self._biases))
        doubts = average.doubts()
        if bias > 0.75 * self._target_se:
            doubts += (f"With this population the adaptive levels may bias the count by {bias:.1%}.",)
        return Estimate(
            replicates=len(self._log_counts),
            log_count=average.log_mean if self._most_solutions else None,
            rel_se=None if average.rel_se is None else math.hypot(average.rel_se, bias),
            log_lower_bound=math.log(self._most_solutions) if self._most_solutions else None,
            doubts=doubts,
            levels=self._levels,
            details={"replicate_spread": average.spread},
            settings={"population": self._population, "rho": self._rho, "final_population": self._final_population},
        )

    def _dynamics(self, run: list[tuple[int, int, int, int, int, bool]]) -> tuple[dict[str, float], ...]:
        records, log10_size = [], self._schedule.chains.log_space / math.log(10)
        for level, best, population, elites, screened, _ in run:
            log10_size += math.log10(elites / population)
            record = {"level": level, "log10_size": log10_size, "share": elites / population}
            record |= {"population": population, "elites": elites, "screened": screened}
            records.append(record | {"best_score": self._score(best), "threshold_score": self._score(level)})
        return tuple(records)

    def _score(self, violation: int) -> int:
        return self._schedule.part.score(violation, self._schedule.chains.max_violation)


def estimator(parts: Sequence[ChainPart], request: Request) -> Estimator:
    fixed = request.method if isinstance(request.method, Classic) else Classic()
    most_effort = 0 if fixed.population else _MOST_EFFORT
    return on_chains(parts, request, partial(ClassicEstimator, fixed=fixed), most_effort)
