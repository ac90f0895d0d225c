"""The levels of one part, found by a pilot run, and the effort to spend on each."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from splitcount import _core
from splitcount._estimation.allowance import Allowance, Overdrawn
from splitcount._estimation.chain_part import ChainPart
from splitcount._model.memory import require_memory
from splitcount._model.settings import Splitting

Plan: TypeAlias = list[tuple[int, int, int, float]]
"""For each level: the drop to the next, the blocks of chains, the moves of each chain and the expected share."""

MOST_EFFORT = 5
"""Each unit of effort doubles both the population and the sweeps."""

_PILOT_BLOCKS = 2
_FEWEST_SWEEPS = 4
# Resampling costs as much as several hundred moves, so shorter runs would save little.
_FEWEST_MOVES = 768
_FEWEST_WALK = 256
_MIXING_SWEEPS = 64
_SEARCH_SWEEPS = 1024
_SEARCH_MOVES = 1 << 21
# The time average's bias is of order levels / population.
_CHAINS_PER_LEVEL = 4
# The population is shrunk to fit this, and not the machine, so that a seed gives one result everywhere.
_REPLICATE_BYTES = 128 << 20
_DRAW_BYTES = 32 << 20
_NOTHING_FIXED = Splitting()


class Descents(NamedTuple):
    """Replicates of splitting, a row each. Logarithms are natural, and -inf where the chains died."""

    shares: NDArray[np.float64]
    """For each level: the time-averaged share, the harvested share and the elites."""
    log_counts: NDArray[np.float64]
    log_unbiased: NDArray[np.float64]
    draws: list[NDArray[np.int64]]


class Schedule:
    """Making one runs the pilot."""

    def __init__(
        self, part: ChainPart, effort: int, key: _core.Key, control: _core.Control, allowance: Allowance | None = None
    ) -> None:
        self.allowance = allowance = allowance or Allowance()
        self.part, self.effort, self.control = part, effort, control
        self.chains = chains = part.chains(control)
        self._shortest = max(_FEWEST_SWEEPS * chains.sweep, _FEWEST_MOVES) << effort
        blocks = self._shrunk(_PILOT_BLOCKS << effort)
        self.require_room(blocks * _core.LANES)
        mixing = max(_MIXING_SWEEPS * chains.sweep << effort, 4 * self._shortest)
        search = max(_SEARCH_SWEEPS * chains.sweep, _SEARCH_MOVES) << effort
        draws = self.affordable_draws(1024) if part.keeps_pilot_draws else 0
        steps_per_move = part.steps_per_move * blocks * _core.LANES
        allowance.require(steps_per_move * self._shortest * part.fewest_levels)
        most_moves = int(min(allowance.left / steps_per_move, 2**62))
        surveys, drawn, moves = chains.pilot((blocks, self._shortest, mixing, search, most_moves), draws, key, control)
        allowance.spent += steps_per_move * min(moves, most_moves)
        if moves > most_moves:
            raise Overdrawn
        self.pilot_draws = drawn.reshape(-1, chains.coordinates)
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
        return max(_FEWEST_SWEEPS * self.chains.sweep, _FEWEST_WALK) << self.effort

    @property
    def least_variance(self) -> float:
        """The relative variance expected of the cheapest replicate."""
        return float(self._variances.sum()) / self._least_population

    @property
    def _least_population(self) -> int:
        return max(_core.LANES, _CHAINS_PER_LEVEL * len(self.levels)) << self.effort

    def plan(self, variance: float, fixed: Splitting = _NOTHING_FIXED, *, hasty: bool = False) -> Plan:
        """A plan whose replicates should have at most this relative variance.

        A hasty one does not wait for the chains to mix, which suits estimators that do not use the time average.
        """
        # Neyman's allocation: a level's moves, over all its chains, go as the root of its variance per move.
        difficulty = np.sqrt(self._variances * self._moves)
        work = difficulty * difficulty.sum() / (variance / 4**self.effort)
        least = self._least_population
        # Work beyond the least goes to more chains and to longer ones alike.
        population = max(least, math.sqrt(least * work.sum() / self._moves.sum()))
        blocks = self._shrunk(round(population / _core.LANES))
        if fixed.population is not None:
            blocks = math.ceil(fixed.population / _core.LANES)
        self.require_room(blocks * _core.LANES)
        moves = work / (blocks * _core.LANES if fixed.population is None else population)
        moves = np.maximum(moves, self._shortest if hasty and self.effort == 0 else self._moves)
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

    def affordable_draws(self, wanted: int) -> int:
        return max(16, min(wanted, _DRAW_BYTES // (8 * self.chains.coordinates)))

    def require_room(self, population: int) -> None:
        size = self.control.threads * (population + _core.LANES) * self._bytes_per_chain
        what = f"{population:,} chains on each of {self.control.threads} threads"
        require_memory(size, what, "Use a smaller population, or fewer threads.")

    @property
    def _bytes_per_chain(self) -> int:
        """Two generations of its state, its weight and its tallies."""
        return 2 * (self.chains.chain_bytes + 16)

    def _shrunk(self, blocks: int) -> int:
        return max(1, min(blocks, _REPLICATE_BYTES // (self._bytes_per_chain * _core.LANES)))


class Cut(NamedTuple):
    """A variable, counted from 0, whose two sides the chains do not weigh rightly against each other."""

    variable: int
    doubt: str | None
    """None where they only weigh them unsteadily, which the replicates' spread shows anyway."""


Challenge: TypeAlias = Callable[[Schedule, float, _core.Key], Cut | None]
"""Looks, by other means than chains, for what a pilot has missed. The number is the standard error aimed for."""
