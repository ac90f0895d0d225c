"""The pilot of every method on chains: one adaptive run, which fixes the levels."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from splitcount import _core
from splitcount._estimation.opinion import Opinion
from splitcount._estimation.pilot import Aim, Pilot, Request
from splitcount._estimation.plan import Plan, replicates_for
from splitcount._methods.chains.part import ChainPart, chains_of
from splitcount._methods.chains.plan import SplittingPlan
from splitcount._methods.chains.schedule import Schedule, Shape

MOST_EFFORT = 5

Planner: TypeAlias = Callable[[Schedule, float, _core.Key], Plan]
"""From the levels, the relative standard error to aim for, and the key of the replicates."""

_BLOCKS = 2
_SET_UP_STEPS_PER_SIZE = 20
_MIXING_SWEEPS = 64
_SEARCH_SWEEPS = 1024
_SEARCH_MOVES = 1 << 21
# A pilot that will take at least this many steps begins with a coarse one: one block, at one sweep a level.
_LONG_STEPS = 3e7
# A pilot that is this far above the replicates has strayed into a region that they seldom reach.
_MOST_LUCK = math.log(10)


def adaptive_run(shape: Shape, key: _core.Key, control: _core.Control) -> tuple[_core.Pilot, int]:
    """It is yet to be advanced. The number is its blocks."""
    blocks = shape.shrunk(_BLOCKS << shape.effort)
    shape.require_room(blocks * _core.LANES, control)
    mixing = max(_MIXING_SWEEPS * shape.sweep << shape.effort, 4 * shape.shortest)
    search = max(_SEARCH_SWEEPS * shape.sweep, _SEARCH_MOVES) << shape.effort
    return chains_of(shape.part, control).pilot((blocks, shape.shortest, mixing, search), key), blocks


class ChainPilot(Pilot):
    def __init__(
        self,
        method: str,
        part: ChainPart,
        request: Request,
        planner: Planner,
        *,
        most_effort: int = MOST_EFFORT,
        is_sibling: bool = False,
    ) -> None:
        self.method, self.name = method, "chains on other levels" if is_sibling else "chains"
        self._part, self._planner, self._is_sibling = part, planner, is_sibling
        self._key, self._control, self._most_effort = request.key, request.control, most_effort
        self._effort = self._plans = 0
        self._spent = 0.0
        self._shape: Shape | None = None
        self._runs: list[tuple[_core.Pilot, int]] = []
        """Those still to end, at this effort."""
        self._schedule: Schedule | None = None

    def advance(self, budget: float, aim: Aim) -> None:
        while self.failure is None and not self.is_ready(aim) and (shape := self._begun(budget)):
            run, blocks = self._runs[0]
            steps_per_move, before = blocks * shape.steps_per_move, run.spent
            has_ended = run.advance(
                before + int(min(max(budget - self._spent, 0) / steps_per_move, 2**62)), self._control
            )
            self._spent += steps_per_move * (run.spent - before)
            if not has_ended:
                return
            del self._runs[0]
            if (schedule := Schedule.of(shape, run)).is_complete:
                self._schedule, self.saw_solution = schedule, True
                variance = float(schedule.variances.sum()) / (blocks * _core.LANES)
                log_floor = schedule.log_count - _MOST_LUCK - 2 * math.sqrt(variance)
                self.opinion = Opinion(self.name, schedule.log_count, variance, 1, log_floor)
            elif not self._runs and not self.escalate():
                self.failure = f"The chains got no further than a violation of {schedule.lowest_level:,}."

    def is_ready(self, aim: Aim) -> bool:
        return self._shape is not None and not self._runs

    def forecast(self, aim: Aim) -> float:
        if self._schedule is None:
            return self._spent * self._effort
        plan = SplittingPlan.of(self._schedule, aim.target_se, self._key)
        return plan.steps * replicates_for(plan.variance, aim.target_se)

    def plan(self, aim: Aim) -> Plan:
        assert self._schedule is not None
        self._plans += 1
        return self._planner(self._schedule, aim.target_se, self._key.child(1).child(self._plans))

    def escalate(self) -> bool:
        if self._effort == self._most_effort:
            return False
        self._effort, self._shape = self._effort + 1, None
        return True

    def sibling(self) -> Pilot:
        request = Request(self.method, self._key.child(2), self._control)
        return ChainPilot("splitting", self._part, request, SplittingPlan.of, is_sibling=True)

    def _begun(self, budget: float) -> Shape | None:
        """None while the budget could not pay for the least that the runs take."""
        if self._shape is None:
            if budget - self._spent < _SET_UP_STEPS_PER_SIZE * self._part.size:
                return None
            part = self._part.reweighted(np.random.default_rng(self._key.seed())) if self._is_sibling else self._part
            shape, key = Shape.of(part, self._effort, self._control), self._key.child(0).child(self._effort)
            self._shape, self._runs = shape, [adaptive_run(shape, key.child(0), self._control)]
            self._spent += _SET_UP_STEPS_PER_SIZE * part.size
            if self._effort == 0 and self._fewest_steps(shape) > _LONG_STEPS:
                coarse = (1, shape.sweep, shape.sweep, 16 * shape.shortest)
                self._runs.insert(0, (chains_of(part, self._control).pilot(coarse, key.child(1)), 1))
        # A run that has not begun waits until it could end. A coarse one takes an eighth as long.
        is_waiting = self._runs[0][0].spent == 0 and budget - self._spent < self._fewest_steps(self._shape) / 8 ** (
            len(self._runs) - 1
        )
        return None if is_waiting else self._shape

    def _fewest_steps(self, shape: Shape) -> float:
        return _BLOCKS * shape.steps_per_move * shape.shortest * shape.part.fewest_levels
