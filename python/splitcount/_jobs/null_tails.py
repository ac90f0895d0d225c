"""Runs the splitting of one tail on the driver, and tries again harder after a doubt."""

from __future__ import annotations

import math
from collections.abc import Callable

from splitcount import _core
from splitcount._estimation import tuning
from splitcount._estimation.log import log, power_of_ten
from splitcount._estimation.replicates import Goal, Replicates
from splitcount._nulls.chains import Chains
from splitcount._nulls.functions import Undefined
from splitcount._nulls.refinement import Refined
from splitcount._nulls.spelling import chance
from splitcount._nulls.tails import Tail, TailPlan

_STUCK = "The chains could not get as far out as the data, so the p-value is that of the draws."
_UNDEFINED = "The value was NaN or infinite in the tail, so the p-value is that of the draws."


class TailRun:
    def __init__(self, chains: Chains, tail: Tail, goal: Goal, key: _core.Key, control: _core.Control) -> None:
        self._chains, self._tail, self._goal, self._key, self._control = chains, tail, goal, key, control
        self._replicates: Replicates | None = None
        self._doubted: Refined | None = None

    def pursue(self, report: Callable[[float], None]) -> None:
        try:
            for attempt, effort in enumerate(tuning.TAIL_EFFORTS):
                self._attempt(effort, self._key.child(attempt), report)
                if self.so_far().status == "converged":
                    return
                self._doubted, self._replicates = self.so_far(), None
        except Undefined:
            self._doubted, self._replicates = Refined("unreliable", note=_UNDEFINED), None

    def so_far(self) -> Refined:
        """An attempt that is too short to judge does not lift an earlier doubt."""
        replicates = self._replicates
        if replicates is None:
            return self._doubted or Refined("imprecise")
        assert isinstance(replicates.plan, TailPlan)
        rough = chance(replicates.plan.log_rough / math.log(10), 1)
        if not replicates.plan.reaches_the_tail:
            bound = f" They stuck where one tail holds about {rough} of the null." * bool(replicates.plan.rungs)
            return self._doubted or Refined("unreliable", note=_STUCK + bound)
        if self._doubted and not replicates.is_enough and not (len(replicates) and replicates.estimate.doubts):
            return self._doubted
        if len(replicates) < replicates.plan.first_look:
            return Refined("imprecise", note=f"The p-value is that of the draws. A pilot puts its tail near {rough}.")
        estimate, error = replicates.estimate, replicates.error or math.inf
        if estimate.doubts:
            return Refined("unreliable", estimate.log_count, error, " ".join(estimate.doubts))
        is_done = replicates.is_enough and error <= self._goal.rel_error
        return Refined("converged" if is_done else "imprecise", estimate.log_count, error)

    def _attempt(self, effort: int, key: _core.Key, report: Callable[[float], None]) -> None:
        plan = TailPlan.piloted(self._chains, self._tail, self._goal.target_se, effort, key, self._control)
        log(self._control, f"value {self._tail.value}: {len(plan.rungs)} levels lead to {power_of_ten(plan.log_rough)}")
        self._replicates = Replicates(plan, self._goal, self._control, report=report)
        if plan.reaches_the_tail:
            for _ in self._replicates.rounds():
                pass
            log(self._control, f"value {self._tail.value}: {len(self._replicates)} climbs, {self.so_far().status}")
