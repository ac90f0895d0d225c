"""The levels of one part, found by a pilot run, and the effort to spend on each."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from splitcount import _core
from splitcount._estimation.allowance import Allowance
from splitcount._estimation.pilot import FEWEST_SWEEPS, Pilot
from splitcount._model.settings import Splitting

Plan: TypeAlias = list[tuple[int, int, int, float]]
"""For each level: the drop to the next, the blocks of chains, the moves of each chain and the expected share."""

MOST_EFFORT = 5
"""Each unit of effort doubles both the population and the sweeps."""

_FEWEST_WALK = 256
# The time average's bias is of order levels / population. Levels on which the chains mix at once add little to it.
_CHAINS_PER_SLOW_LEVEL = 4
_CHAINS_PER_QUICK_LEVEL = 0.4
_NOTHING_FIXED = Splitting()


class Descents(NamedTuple):
    """Replicates of splitting, a row each. Logarithms are natural, and -inf where the chains died."""

    shares: NDArray[np.float64]
    """For each level: the time-averaged share, the harvested share and the elites."""
    log_counts: NDArray[np.float64]
    log_unbiased: NDArray[np.float64]
    draws: list[NDArray[np.int64]]


class Schedule:
    """Making one runs the pilot, or what is left of it."""

    def __init__(self, pilot: Pilot, allowance: Allowance | None = None) -> None:
        self.allowance = allowance or Allowance()
        self.part, self.effort, self.control = pilot.part, pilot.effort, pilot.control
        self.chains = chains = pilot.chains
        self.affordable_draws, self.require_room = pilot.affordable_draws, pilot.require_room
        self._pilot = pilot
        pilot.advance(self.allowance)
        surveys, self.pilot_draws = pilot.surveys(), pilot.draws()
        self._drops = [survey[0] for survey in surveys]
        _, self._moves, self._shares, self._variances, _ = np.array(surveys, dtype=np.float64).reshape(-1, 5).T
        self.levels = (chains.max_violation - np.cumsum(self._drops, dtype=np.int64)).tolist()
        self.lowest_level: int = self.levels[-1] if self.levels else chains.max_violation
        self.log_count = chains.log_space + float(np.log(self._shares).sum())
        """A rough estimate of the size of the lowest level."""

    @property
    def complete(self) -> bool:
        return bool(self.levels) and self.lowest_level == 0

    @property
    def walk(self) -> int:
        """The moves that part the copies of one solution."""
        return max(FEWEST_SWEEPS * self.chains.sweep, _FEWEST_WALK) << self.effort

    @property
    def least_variance(self) -> float:
        """The relative variance expected of the cheapest replicate."""
        return float(self._variances.sum()) / self._least_population

    @property
    def _least_population(self) -> int:
        is_quick = (self._moves < 3 * self._pilot.shortest) & (self.effort == 0)
        chains = np.where(is_quick, _CHAINS_PER_QUICK_LEVEL, _CHAINS_PER_SLOW_LEVEL).sum()
        return max(_core.LANES, int(chains)) << self.effort

    def variance(self, plan: Plan) -> float:
        """The relative variance expected of a replicate."""
        work = np.array([blocks * moves for _, blocks, moves, _ in plan], dtype=np.float64) * _core.LANES
        return float((self._variances * self._moves / work).sum())

    def plan(self, variance: float, fixed: Splitting = _NOTHING_FIXED, *, hasty: bool = False) -> Plan:
        """A plan whose replicates should have at most this relative variance.

        A hasty one does not wait for the chains to mix, which suits a loose request, and estimators that do not use
        the time average.
        """
        # Neyman's allocation: a level's moves, over all its chains, go as the root of its variance per move.
        difficulty = np.sqrt(self._variances * self._moves)
        work = difficulty * difficulty.sum() / (variance / 4**self.effort)
        least = self._least_population
        # Work beyond the least goes to more chains and to longer ones alike.
        population = max(least, math.sqrt(least * work.sum() / self._moves.sum()))
        blocks = self._pilot.shrunk(round(population / _core.LANES))
        if fixed.population is not None:
            blocks = math.ceil(fixed.population / _core.LANES)
        self.require_room(blocks * _core.LANES)
        moves = work / (blocks * _core.LANES if fixed.population is None else population)
        moves = np.maximum(moves, self._pilot.shortest if hasty and self.effort == 0 else self._moves)
        if fixed.sweeps is not None:
            moves[:] = fixed.sweeps * self.chains.sweep
        return [(d, blocks, int(m), float(s)) for d, m, s in zip(self._drops, moves, self._shares, strict=True)]

    def descend(self, plan: Plan, key: _core.Key, indices: tuple[int, int], draws: int = 0) -> Descents:
        replicates = self.chains.descend(plan, (draws, self.walk), key, indices, self.control)
        shares = np.array([shares for shares, _ in replicates]).reshape(len(replicates), len(plan), 3)
        with np.errstate(divide="ignore"):
            log_counts, log_unbiased = self.chains.log_space + np.log(shares[:, :, :2]).sum(axis=1).T
        drawn = [drawn.reshape(-1, self.chains.coordinates) for _, drawn in replicates]
        return Descents(shares, np.where(log_unbiased > -np.inf, log_counts, -np.inf), log_unbiased, drawn)

    def steps(self, plan: Plan) -> float:
        """The cost of one replicate, in the units of the exact counters' budgets."""
        return self.part.steps_per_move * _core.LANES * sum(blocks * moves for _, blocks, moves, _ in plan)


class Cut(NamedTuple):
    """A variable, counted from 0, whose two sides the chains do not weigh rightly against each other."""

    variable: int
    doubt: str | None
    """None where they only weigh them unsteadily, which the replicates' spread shows anyway."""


Challenge: TypeAlias = Callable[[Schedule, float, _core.Key], Cut | None]
"""Looks, by other means than chains, for what a pilot has missed. The number is the standard error aimed for."""
