"""The estimator: the mean of independent descents by the pilot's course."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from splitcount import _core
from splitcount._estimation.averaging import Average
from splitcount._estimation.escalation import Recipe, escalating
from splitcount._estimation.estimator import Estimate, Estimator, Numbered, Request, Rough
from splitcount._estimation.schedule import Cut
from splitcount._kinds.formula.enumeration.course import Descents
from splitcount._kinds.formula.enumeration.guard import SCOUTS, missed_region, send_scouts
from splitcount._kinds.formula.enumeration.pilot import Pilot, Plan
from splitcount._kinds.formula.part import Formula

NAME = "stochastic-enumeration"
# A first round is planned to reach the target, within these bounds on a replicate's relative variance.
_VARIANCE_RANGE = (0.001, 0.045)
_PLANNED_REPLICATES = 19
_ROUNDING_PER_LEVEL = 3e-8
_GUARD_REPLICATES = 4
_MOST_ESCALATIONS = 5
_GROWTH = 3
_SMALL_REPLICATE_STEPS = 1_000_000
# Up to this relative variance, the mean of several descents is as good as one with their lanes together.
_MILD_VARIANCE = 0.3
_GROUPED_VARIANCE = 0.07


class Enumeration(Numbered):
    name = NAME
    first_look = SCOUTS

    def __init__(self, formula: Formula, request: Request, key: _core.Key) -> None:
        self._target_se, self._key = request.target_se, key
        self._pilot = Pilot(formula, key.child(0), request.control, request.allowance)
        self._variance = float(np.clip(_PLANNED_REPLICATES * request.target_se**2, *_VARIANCE_RANGE))
        self._expected = max(self.first_round, self._variance / request.target_se**2)
        self._attempt, self._effort = 0, 1
        self._reset()

    def _reset(self) -> None:
        self.replicates, self._is_planned = 0, False
        self._plan: Plan | None = None
        self._missed: Cut | None = None
        self._is_grouped, self._grouping = False, 0
        self._logs: list[float] = []
        self._doubtful: list[tuple[float, float, int]] = []
        """For each descent, over its estimate: the weight that was stuck, and that left unsure. Then its calls."""

    def prepare(self) -> float:
        if not self._is_planned:
            self._plan, self._is_planned = self._pilot.plan(self._variance / self._effort, self._effort), True
        if (plan := self._plan) is None:
            return 0.0
        return (
            max(1, self._expected - len(self._logs) / plan.descents) + _GUARD_REPLICATES * (not self._logs)
        ) * plan.steps

    def saw_solution(self) -> bool:
        return self._pilot.saw_solution

    def rough(self) -> Rough | None:
        return self._pilot.rough(self._expected + _GUARD_REPLICATES)

    def _run(self, indices: tuple[int, int]) -> None:
        self.prepare()
        if (plan := self._plan) is None:
            return
        key = self._key.child(1 + self._attempt)
        if not self._logs:
            scouts = send_scouts(plan.course, plan.effort, key.child(0))
            self._missed = missed_region(plan.course, plan.effort, scouts, self._target_se, key.child(1))
            # Tempering or a small increase may be all that is needed, and costs less than two pilots.
            is_mendable = self._pilot.can_turn_to_tempering or plan.steps < _SMALL_REPLICATE_STEPS
            if self._missed and not (is_mendable and self._attempt < _MOST_ESCALATIONS):
                self.cut = self._missed.variable
            self._record(scouts)
        if len(self._logs) < (end := indices[1] * plan.descents):
            self._record(plan.course.descend(plan.effort, key.child(0), (len(self._logs), end)))

    def _record(self, descents: Descents) -> None:
        self._logs += descents.logs.tolist()
        self._doubtful += [
            (run.stuck / (run.kept or 1), run.unsure / (run.kept or 1), run.calls) for run in descents.runs
        ]

    def estimate(self, confidence: float) -> Estimate:
        if (plan := self._plan) is None:
            return Estimate(0, doubts=("Every population died before it reached a solution.",), exhausted=True)
        used = self.replicates * plan.descents
        logs = np.logaddexp.reduce(np.reshape(self._logs[:used], (-1, plan.descents)), axis=1) - math.log(plan.descents)
        average = Average.of(logs)
        stuck, unsure, calls = np.mean(self._doubtful[:used], axis=0)
        # Lanes that the solver was not asked about may hold 3 / calls of the stuck weight, though none so far did.
        unseen = 1.5 * stuck / max(calls * used, 1)
        # Replicates can agree far more closely than the guard has looked, and the lanes' weights are rounded.
        least = self._target_se / 2 * math.sqrt(self.first_round / max(len(logs), self.first_round))
        least += _ROUNDING_PER_LEVEL * plan.course.formula.variables
        doubts = self._doubts(average, unsure)
        self._grouping = _grouping(average) if doubts and doubts == average.doubts("lanes") else 0
        return Estimate(
            replicates=len(logs),
            log_count=average.log_mean if average.log_mean > -math.inf else None,
            rel_se=None if average.rel_se is None else max(math.hypot(average.rel_se, unseen), least) + unsure,
            log_unbiased=Average.of(logs[: self.first_round]).log_mean,
            doubts=doubts,
            details={"replicate_spread": average.spread, "solver_calls": round(calls * used)},
            settings={"population": plan.effort.blocks * _core.LANES, "descents": plan.descents, "order": plan.order},
        )

    def _doubts(self, average: Average, unsure: float) -> tuple[str, ...]:
        if self._missed and self._missed.doubt:
            return (self._missed.doubt,)
        if unsure > self._target_se / 4:
            return (f"The solver gave up on assignments that may add {unsure:.1%} to the count.",)
        gap = self._pilot.bearings.floor - average.log_mean
        if doubts := average.doubts("lanes"):
            return doubts
        if average.rel_se is not None and gap > 4 * average.rel_se:
            return (f"By another order or other worths, the pilot found 10^{gap / math.log(10):.2f} times as much.",)
        return ()

    def escalate(self) -> bool:
        if self._plan is not None and self._grouping and not self._is_grouped:
            # The descents so far are kept. Dropping those that spread would drop the high ones most.
            plan, size = self._plan, self._grouping
            self._plan = plan._replace(descents=size * plan.descents, steps=size * plan.steps)
            self.replicates, self._is_grouped = 0, True
            return True
        if self._attempt == _MOST_ESCALATIONS or self.cut is not None:
            return False
        if self._missed and self._pilot.can_turn_to_tempering:
            self._pilot.turn_to_tempering()
        else:
            self._effort *= _GROWTH
        self._attempt += 1
        self._reset()
        return True


def _grouping(average: Average) -> int:
    """How many of these replicates to average into one, where their spread is mild. Otherwise 0."""
    if average.ratios.all() and (variance := float(average.ratios.var(ddof=1))) < _MILD_VARIANCE:
        return math.ceil(variance / _GROUPED_VARIANCE)
    return 0


def estimator(parts: Sequence[Formula], request: Request) -> Estimator:
    def start(part: Formula, effort: int, request: Request, key: _core.Key, cuts_left: int) -> Estimator:
        return Enumeration(part, request, key)

    return escalating(parts, Recipe(request._replace(method=NAME), start, most_effort=0))
