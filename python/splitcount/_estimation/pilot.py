"""The pilot of the methods on chains: one adaptive descent, which can wait for more steps."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from splitcount import _core
from splitcount._estimation.allowance import Allowance, Overdrawn
from splitcount._estimation.chain_part import ChainPart
from splitcount._estimation.first_round import first_round_for
from splitcount._model.memory import require_memory

FEWEST_SWEEPS = 4

_BLOCKS = 2
# Resampling costs as much as several hundred moves, so shorter runs would save little.
_FEWEST_MOVES = 768
_MIXING_SWEEPS = 64
_SEARCH_SWEEPS = 1024
_SEARCH_MOVES = 1 << 21
# A pilot that will cost at least this many steps begins with a glance: one block, at one sweep a level.
_LONG_STEPS = 3e7
# A glance may borrow against later allowances, up to this many times the present one.
_GLANCE_CREDIT = 6
# The population is shrunk to fit this, and not the machine, so that a seed gives one result everywhere.
_REPLICATE_BYTES = 128 << 20
_DRAW_BYTES = 32 << 20


class Pilot:
    def __init__(self, part: ChainPart, effort: int, key: _core.Key, control: _core.Control) -> None:
        self.part, self.effort, self.control = part, effort, control
        self.chains = chains = part.chains(control)
        self.shortest = max(FEWEST_SWEEPS * chains.sweep, _FEWEST_MOVES) << effort
        self._blocks = self.shrunk(_BLOCKS << effort)
        self.require_room(self._blocks * _core.LANES)
        mixing = max(_MIXING_SWEEPS * chains.sweep << effort, 4 * self.shortest)
        search = max(_SEARCH_SWEEPS * chains.sweep, _SEARCH_MOVES) << effort
        self._descent = chains.pilot((self._blocks, self.shortest, mixing, search), key)
        self._steps_per_move = part.steps_per_move * _core.LANES
        self._fewest_steps = self._steps_per_move * self._blocks * self.shortest * part.fewest_levels
        self._glance: _core.Pilot | None = None
        if effort == 0 and self._fewest_steps > _LONG_STEPS:
            self._glance = chains.pilot((1, chains.sweep, chains.sweep, 16 * self.shortest), key.child(2))
        self.log_count: float | None = None
        """A rough figure, once a descent has reached the solutions."""
        self._lengths = self._variances_per_move = np.zeros(0)

    def glance(self, allowance: Allowance) -> None:
        """Gets an early figure, where the pilot itself will be long. It may raise `Overdrawn` too."""
        if self._glance is not None:
            self._follow(self._glance, 1, allowance, _GLANCE_CREDIT * allowance.limit - allowance.spent)
            self._glance = None

    def advance(self, allowance: Allowance) -> None:
        """Runs to its end, or raises `Overdrawn` and can be called again."""
        if self._descent.spent == 0:
            allowance.require(self._fewest_steps)
        self._follow(self._descent, self._blocks, allowance, allowance.left)

    def surveys(self) -> list[tuple[int, int, float, float, float]]:
        """For each level: the drop, the moves, the share, one chain's relative variance, and its correlation."""
        return self._descent.surveys()

    def draws(self) -> NDArray[np.int64]:
        """Once, after the end."""
        wanted = self.affordable_draws(1024) if self.part.keeps_pilot_draws else 0
        return self._descent.draw((wanted, self.shortest), self.control).reshape(-1, self.chains.coordinates)

    def forecast(self, target_se: float) -> float:
        """The steps of splitting's replicates, by the descent that gave `log_count`."""
        first_round = first_round_for(float((self._variances_per_move / self._lengths).sum()), target_se)
        for_precision = (np.sqrt(self._variances_per_move).sum() / target_se) ** 2
        return self._steps_per_move * float(max(first_round * self._lengths.sum(), for_precision))

    def affordable_draws(self, wanted: int) -> int:
        return max(16, min(wanted, _DRAW_BYTES // (8 * self.chains.coordinates)))

    def require_room(self, population: int) -> None:
        size = self.control.threads * (population + _core.LANES) * self._bytes_per_chain
        what = f"{population:,} chains on each of {self.control.threads} threads"
        require_memory(size, what, "Use a smaller population, or fewer threads.")

    def shrunk(self, blocks: int) -> int:
        return max(1, min(blocks, _REPLICATE_BYTES // (self._bytes_per_chain * _core.LANES)))

    @property
    def _bytes_per_chain(self) -> int:
        """Two generations of its state, its weight and its tallies."""
        return 2 * (self.chains.chain_bytes + 16)

    def _follow(self, descent: _core.Pilot, blocks: int, allowance: Allowance, steps: float) -> None:
        steps_per_move, before = blocks * self._steps_per_move, descent.spent
        has_ended = descent.advance(before + int(min(max(steps, 0) / steps_per_move, 2**62)), self.control)
        allowance.spent += steps_per_move * (descent.spent - before)
        if not has_ended:
            raise Overdrawn
        surveys = descent.surveys()
        if surveys and sum(drop for drop, *_ in surveys) == self.chains.max_violation:
            _, moves, shares, variances, _ = np.array(surveys, dtype=np.float64).T
            self._lengths, self._variances_per_move = np.maximum(moves, self.shortest), variances * moves / _core.LANES
            self.log_count = self.chains.log_space + float(np.log(shares).sum())
