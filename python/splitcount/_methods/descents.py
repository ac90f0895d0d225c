"""Draws from the last level of independent populations. It needs no move that connects the solutions."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from splitcount import _core
from splitcount._estimation.allowance import Allowance, Overdrawn
from splitcount._estimation.averaging import Average
from splitcount._estimation.chain_part import ChainPart
from splitcount._estimation.pilot import Pilot
from splitcount._estimation.schedule import MOST_EFFORT, Challenge, Schedule
from splitcount._estimation.settling import QUICK_STEPS
from splitcount._model.errors import SamplingError
from splitcount._model.part import Draws, Sampler
from splitcount._model.settings import Splitting

MISSED_SHARE = 0.02
"""The guards look for missed regions down to about this share of the solutions."""

_POPULATION = 2048
_VARIANCE = 0.005
_TRIAL_RUNS = 24
_TRIAL_DRAWS = 256
# Draws from one run are akin. This is how much that may add to the variance of a mean over the draws.
_KINSHIP_ALLOWED = 0.25
_FEWEST_DRAWS = 4
_RUNS_SHUFFLED_TOGETHER = 16
_MOST_EFFORT_IN_DOUBT = 2
_GROWTH = 6


class Batch(NamedTuple):
    log_unbiased: NDArray[np.float64]
    draws: list[Draws]
    """Empty for a run that died."""
    survivors: float
    """How many solutions a run has to draw from."""


class Runs(NamedTuple):
    """One method's populations, ready to go down."""

    descend: Callable[[_core.Key, tuple[int, int], int], Batch]
    """From a key, a range of runs and the draws of each."""
    affordable_draws: Callable[[int], int]
    as_draws: Callable[[Draws], Draws]
    doubt: str | None


Way: TypeAlias = Callable[[int], Runs | None]
"""Runs a pilot with this effort. None if it found no solution. It may raise `Overdrawn`, and be called again."""
_Opening: TypeAlias = Callable[[_core.Key, _core.Control, Allowance], Way]


@dataclass(eq=False)
class _Contender:
    way: Way
    allowance: Allowance
    key: _core.Key
    effort: int = 0


def exactly_or_by_descents(
    part: ChainPart,
    key: _core.Key,
    control: _core.Control,
    ways: Sequence[_Opening] = (),
) -> tuple[Sampler, str | None]:
    """All take growing turns, and the default way is by chains. The text is why the sampler cannot be vouched for."""
    field, budget = [], 4 * QUICK_STEPS
    openings: Sequence[_Opening] = ways or [partial(by_chains, part)]
    for index, start in enumerate(openings):
        allowance = Allowance()
        field.append(
            _Contender(start(key.child(1 + 2 * index), control, allowance), allowance, key.child(2 + 2 * index))
        )
    doubted: DescentSampler | None = None
    while field:
        if (sampler := part.exact_sampler(budget, control)) is not None:
            return sampler, None
        for contender in field:
            contender.allowance.limit = budget if len(field) > 1 else math.inf
            try:
                runs = contender.way(contender.effort)
            except Overdrawn:
                continue
            if runs is not None:
                doubted = DescentSampler(runs, contender.key.child(contender.effort))
                if doubted.doubt is None:
                    return doubted, None
            contender.effort += 1
        if doubted is not None and any(contender.effort > _MOST_EFFORT_IN_DOUBT for contender in field):
            return doubted, doubted.doubt
        field, budget = (
            [contender for contender in field if contender.effort <= MOST_EFFORT],
            min(_GROWTH * budget, 2**62),
        )
    raise SamplingError("no solution was found, and none was ruled out")


def by_chains(
    part: ChainPart, key: _core.Key, control: _core.Control, allowance: Allowance, challenge: Challenge | None = None
) -> Way:
    def way(effort: int) -> Runs | None:
        schedule = Schedule(Pilot(part, effort, key.child(effort), control), allowance)
        if not schedule.complete:
            return None
        plan = schedule.plan(_VARIANCE, Splitting(population=_POPULATION << effort))
        cut = challenge(schedule, MISSED_SHARE, key.child(MOST_EFFORT + 1).child(effort)) if challenge else None

        def descend(key: _core.Key, indices: tuple[int, int], draws: int) -> Batch:
            descents = schedule.descend(plan, key, indices, draws)
            return Batch(descents.log_unbiased, descents.draws, float(descents.shares[:, -1, 2].mean()))

        return Runs(descend, schedule.affordable_draws, part.as_draws, cut.doubt if cut else None)

    return way


class DescentSampler:
    def __init__(self, runs: Runs, key: _core.Key) -> None:
        self._runs = runs
        trial_draws = max(_FEWEST_DRAWS, runs.affordable_draws(_TRIAL_DRAWS * _TRIAL_RUNS) // _TRIAL_RUNS)
        trial = runs.descend(key.child(0), (0, _TRIAL_RUNS), trial_draws)
        counts = Average.of(trial.log_unbiased)
        # Runs give draws in proportion to their own estimates, which makes every solution equally likely.
        self._log_full_count = float(trial.log_unbiased.max())
        kinship = _kinship([draws for draws in trial.draws if len(draws)])
        affordable = min(trial_draws, trial.survivors / 4, _KINSHIP_ALLOWED / max(kinship, 1e-9))
        self._draws = max(_FEWEST_DRAWS, int(affordable))
        doubts = [runs.doubt, *counts.doubts("populations")]
        if affordable < _FEWEST_DRAWS:
            doubts.append("The solutions that one run finds are too much alike.")
        self.doubt = next(filter(None, doubts), None)

    def __call__(self, n: int, key: _core.Key) -> Draws:
        rng = np.random.default_rng(key.child(0).seed())
        pool: list[Draws] = []
        while (drawn := sum(map(len, pool))) < n:
            runs = max(2, min(_RUNS_SHUFFLED_TOGETHER, math.ceil((n - drawn) / self._draws)))
            batch = self._runs.descend(key.child(1), (len(pool), len(pool) + runs), self._draws)
            excess = np.subtract(
                batch.log_unbiased, self._log_full_count, where=batch.log_unbiased > -np.inf, out=np.full(runs, -np.inf)
            )
            for draws, taken in zip(batch.draws, rng.binomial(self._draws, np.exp(np.minimum(excess, 0))), strict=True):
                pool.append(self._runs.as_draws(draws[:taken]))
        return np.concatenate(pool)[rng.permutation(drawn)[:n]]


def _kinship(runs: list[Draws]) -> float:
    """The correlation between two draws of one run, over all coordinates (the intraclass correlation)."""
    if len(runs) < 2:
        return 1.0
    within = float(np.mean([draws.var(axis=0, ddof=1).sum() for draws in runs]))
    between = float(np.var([draws.mean(axis=0) for draws in runs], axis=0, ddof=1).sum()) - within / len(runs[0])
    return between / (between + within) if between > 0 else 0.0
