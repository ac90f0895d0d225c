"""Draws from the last level of independent splitting runs. It needs no move that connects the solutions."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray

from splitcount import _core
from splitcount._estimation.averaging import Average
from splitcount._estimation.chain_part import ChainPart
from splitcount._estimation.schedule import MOST_EFFORT, Challenge, Schedule
from splitcount._estimation.settling import QUICK_STEPS
from splitcount._model.errors import SamplingError
from splitcount._model.part import Draws, Sampler
from splitcount._model.settings import Splitting

_POPULATION = 2048
_VARIANCE = 0.005
_TRIAL_RUNS = 24
_TRIAL_DRAWS = 256
# Draws from one run are akin. This is how much that may add to the variance of a mean over the draws.
_KINSHIP_ALLOWED = 0.25
_FEWEST_DRAWS = 4
_RUNS_SHUFFLED_TOGETHER = 16
# The solver's challenge looks for missed regions down to half this share of the solutions.
_MISSED_SHARE = 0.02
_MOST_EFFORT_IN_DOUBT = 2


def exactly_or_by_descents(
    part: ChainPart, key: _core.Key, control: _core.Control, challenge: Challenge | None = None
) -> tuple[Sampler, str | None]:
    """The two take growing turns. The text is the reason if the sampler cannot be vouched for."""
    doubted: DescentSampler | None = None
    for effort in range(MOST_EFFORT + 1):
        if (sampler := part.exact_sampler(4 * QUICK_STEPS * 6**effort, control)) is not None:
            return sampler, None
        schedule = Schedule(part, effort, key.child(1).child(effort), control)
        if schedule.complete:
            doubted = DescentSampler(schedule, key.child(2).child(effort), challenge)
            if doubted.doubt is None:
                return doubted, None
        if doubted is not None and effort >= _MOST_EFFORT_IN_DOUBT:
            return doubted, doubted.doubt
    raise SamplingError("no solution was found, and none was ruled out")


class DescentSampler:
    def __init__(self, schedule: Schedule, key: _core.Key, challenge: Challenge | None) -> None:
        self._schedule = schedule
        self._plan = schedule.plan(_VARIANCE, Splitting(population=_POPULATION << schedule.effort))
        trial_draws = max(_FEWEST_DRAWS, schedule.affordable_draws(_TRIAL_DRAWS * _TRIAL_RUNS) // _TRIAL_RUNS)
        trial = schedule.descend(self._plan, key.child(0), (0, _TRIAL_RUNS), trial_draws)
        counts = Average.of(trial.log_unbiased)
        # Runs give draws in proportion to their own estimates, which makes every solution equally likely.
        self._log_full_count = float(trial.log_unbiased.max()) if counts.ratios.any() else schedule.log_count
        kinship = _kinship([draws for draws in trial.draws if len(draws)])
        elites = float(trial.shares[:, -1, 2].mean())
        affordable = min(trial_draws, elites / 4, _KINSHIP_ALLOWED / max(kinship, 1e-9))
        self._draws = max(_FEWEST_DRAWS, int(affordable))
        doubts = list(counts.doubts())
        if affordable < _FEWEST_DRAWS:
            doubts.append("The solutions that one run finds are too much alike.")
        cut = challenge(schedule, _MISSED_SHARE, key.child(1)) if challenge else None
        if cut is not None and cut.doubt is not None:
            doubts.insert(0, cut.doubt)
        self.doubt = doubts[0] if doubts else None

    def __call__(self, n: int, key: _core.Key) -> Draws:
        rng = np.random.default_rng(key.child(0).seed())
        pool: list[Draws] = []
        while (drawn := sum(map(len, pool))) < n:
            runs = max(2, min(_RUNS_SHUFFLED_TOGETHER, math.ceil((n - drawn) / self._draws)))
            descents = self._schedule.descend(self._plan, key.child(1), (len(pool), len(pool) + runs), self._draws)
            shares = np.exp(np.minimum(descents.log_unbiased - self._log_full_count, 0))
            for draws, taken in zip(descents.draws, rng.binomial(self._draws, shares), strict=True):
                pool.append(self._schedule.part.as_draws(draws[:taken]))
        return np.concatenate(pool)[rng.permutation(drawn)[:n]]


def _kinship(runs: list[NDArray[np.int64]]) -> float:
    """The correlation between two draws of one run, over all coordinates (the intraclass correlation)."""
    if len(runs) < 2:
        return 1.0
    within = float(np.mean([draws.var(axis=0, ddof=1).sum() for draws in runs]))
    between = float(np.var([draws.mean(axis=0) for draws in runs], axis=0, ddof=1).sum()) - within / len(runs[0])
    return between / (between + within) if between > 0 else 0.0
