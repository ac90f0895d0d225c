"""The levels of one part, as a pilot found them, and the effort to spend on each."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from splitcount import _core
from splitcount._estimation.opinion import Floats
from splitcount._estimation.plan import Record
from splitcount._methods.chains.part import ChainPart, chains_of
from splitcount._model.memory import require_memory
from splitcount._model.part import Draws
from splitcount._model.settings import Splitting

Stages: TypeAlias = list[tuple[int, int, int, float]]
"""For each level: the drop to the next, the blocks of chains, the moves of each chain and the expected share."""

_FEWEST_SWEEPS = 4
# Resampling costs as much as several hundred moves, so shorter runs would save little.
_FEWEST_MOVES = 768
_FEWEST_WALK = 256
# The time average's bias is of order levels / population. Levels on which the chains mix at once add little to it.
_CHAINS_PER_SLOW_LEVEL = 4
_CHAINS_PER_QUICK_LEVEL = 0.4
# The population is shrunk to fit this, and not the machine, so that a seed gives one result everywhere.
_REPLICATE_BYTES = 128 << 20
_DRAW_BYTES = 16 << 20


class Shape(NamedTuple):
    """What the core says of a part's chains. Each unit of effort doubles the population and the sweeps."""

    part: ChainPart
    effort: int
    log_space: float
    max_violation: int
    sweep: int
    coordinates: int
    bytes_per_chain: int

    @classmethod
    def of(cls, part: ChainPart, effort: int, control: _core.Control) -> Shape:
        chains = chains_of(part, control)
        # Two generations of its state, its weight and its tallies.
        size = 2 * (chains.chain_bytes + 16)
        return cls(part, effort, chains.log_space, chains.max_violation, chains.sweep, chains.coordinates, size)

    @property
    def shortest(self) -> int:
        """The fewest moves on a level."""
        return max(_FEWEST_SWEEPS * self.sweep, _FEWEST_MOVES) << self.effort

    @property
    def walk(self) -> int:
        """The moves that part the copies of one solution."""
        return max(_FEWEST_SWEEPS * self.sweep, _FEWEST_WALK) << self.effort

    @property
    def steps_per_move(self) -> float:
        """Of a block."""
        return self.part.steps_per_move * _core.LANES

    def shrunk(self, blocks: int) -> int:
        return max(1, min(blocks, _REPLICATE_BYTES // (self.bytes_per_chain * _core.LANES)))

    def require_room(self, population: int, control: _core.Control) -> None:
        size = control.threads * (population + _core.LANES) * self.bytes_per_chain
        what = f"{population:,} chains on each of {control.threads} threads"
        require_memory(size, what, "Use a smaller population, or fewer threads.")

    def affordable_draws(self, wanted: int) -> int:
        return min(wanted, max(16, _DRAW_BYTES // (8 * self.coordinates)))

    def rows(self, coordinates: NDArray[np.int64]) -> Draws | None:
        rows = coordinates.reshape(-1, self.coordinates)
        return rows.astype(np.uint8 if self.part.is_binary else np.int64, copy=False) if len(rows) else None


@dataclass(frozen=True, eq=False)
class Schedule:
    """Arrays have an entry for each level."""

    shape: Shape
    drops: list[int]
    moves: Floats
    shares: Floats
    variances: Floats
    """Of one chain's time average over those moves, relative to the squared share."""

    @classmethod
    def of(cls, shape: Shape, pilot: _core.Pilot) -> Schedule:
        surveys = pilot.surveys()
        _, moves, shares, variances, _ = np.array(surveys, dtype=np.float64).reshape(-1, 5).T
        return cls(shape, [survey[0] for survey in surveys], moves, shares, variances)

    @property
    def lowest_level(self) -> int:
        return self.shape.max_violation - sum(self.drops)

    @property
    def is_complete(self) -> bool:
        return bool(self.drops) and self.lowest_level == 0

    @property
    def log_count(self) -> float:
        """A rough estimate of the size of the lowest level."""
        return self.shape.log_space + float(np.log(self.shares).sum())

    def stages(self, variance: float, fixed: Splitting | None = None, *, hasty: bool = False) -> Stages:
        """For replicates with at most this relative variance.

        Hasty ones do not wait for the chains to mix, which suits a loose request, and methods that do not use the
        time average.
        """
        shape, fixed = self.shape, fixed or Splitting()
        # Neyman's allocation: a level's moves, over all its chains, go as the root of its variance per move.
        difficulty = np.sqrt(self.variances * self.moves)
        work = difficulty * difficulty.sum() / (variance / 4**shape.effort)
        is_quick = (self.moves < 3 * shape.shortest) & (shape.effort == 0)
        least = int(np.where(is_quick, _CHAINS_PER_QUICK_LEVEL, _CHAINS_PER_SLOW_LEVEL).sum())
        least = max(_core.LANES, least) << shape.effort
        # Work beyond the least goes to more chains and to longer ones alike.
        population = max(least, math.sqrt(least * work.sum() / self.moves.sum()))
        blocks = shape.shrunk(round(population / _core.LANES))
        if fixed.population is not None:
            blocks = math.ceil(fixed.population / _core.LANES)
        moves = work / (blocks * _core.LANES if fixed.population is None else population)
        moves = np.maximum(moves, shape.shortest if hasty and shape.effort == 0 else self.moves)
        if fixed.sweeps is not None:
            moves[:] = fixed.sweeps * shape.sweep
        return [(d, blocks, int(m), float(s)) for d, m, s in zip(self.drops, moves, self.shares, strict=True)]

    def variance(self, stages: Stages) -> float:
        """The relative variance expected of a replicate."""
        work = np.array([blocks * moves for _, blocks, moves, _ in stages], dtype=np.float64) * _core.LANES
        return float((self.variances * self.moves / work).sum())

    def steps(self, stages: Stages) -> float:
        return self.shape.steps_per_move * sum(blocks * moves for _, blocks, moves, _ in stages)

    def run(
        self,
        stages: Stages,
        key: _core.Key,
        indices: range,
        draws: int,
        control: _core.Control,
        net: tuple[int, int, int] | None = None,
    ) -> list[Record]:
        """Replicates of splitting. Their figures are what a `net` caught, or else for each level the time-averaged
        share, the resampled share and the elites."""
        shape, records = self.shape, []
        shape.require_room(max(blocks for _, blocks, _, _ in stages) * _core.LANES, control)
        drawing, span = (shape.affordable_draws(draws), shape.walk), (indices.start, indices.stop)
        for figures, drawn, catch in chains_of(shape.part, control).run_smc(stages, drawing, net, key, span, control):
            shares = figures.reshape(len(stages), 3)
            with np.errstate(divide="ignore"):
                log_count, log_unbiased = (shape.log_space + np.log(shares[:, :2]).sum(axis=0)).tolist()
            log_count = log_count if log_unbiased > -math.inf else -math.inf
            records.append(
                Record(log_count, log_unbiased, self.steps(stages), shape.rows(drawn), catch if net else shares)
            )
        return records
