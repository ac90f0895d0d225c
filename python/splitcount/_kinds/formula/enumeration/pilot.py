"""Races courses on growing populations, until more of that would not pay. Its estimates are thrown away."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from splitcount import _core
from splitcount._estimation.allowance import Allowance, Overdrawn
from splitcount._estimation.estimator import Estimator, Rough
from splitcount._kinds.formula.clauses import Clauses
from splitcount._kinds.formula.enumeration.course import Course, Effort
from splitcount._kinds.formula.enumeration.field import LEAST_REPLICATE_STEPS, Entrant, Field
from splitcount._kinds.formula.enumeration.lessons import Lessons
from splitcount._kinds.formula.enumeration.trial import Bearings, Trial
from splitcount._model.memory import require_memory

_RUNS = 2
# The pilot goes on until it has cost as much as this many replicates.
_WORTH_IN_REPLICATES = 6
# A trial tells nothing of populations that are more than this many times larger.
_MOST_EXTRAPOLATION = 12
_MOST_TEMPERED_STEPS = 20_000_000
_FEWEST_CALLS = 8
_CALLS_PER_BLOCK = (3, 64)
_LEAST_STEPS_PER_CALL = 2_000_000
_STEPS_PER_LAID_OUT_LITERAL = 20
# The population is held to this, and not to the machine, so that a seed gives one result everywhere.
_DESCENT_BYTES = 256 << 20
_MOST_BLOCKS = 2048
# The share of its earlier surveys that an entrant keeps.
_MEMORY = 0.3


class Plan(NamedTuple):
    course: Course
    effort: Effort
    descents: int
    """A replicate is the mean of this many, where one population cannot be large enough."""
    steps: float
    order: str


class Pilot:
    def __init__(self, formula: Clauses, key: _core.Key, control: _core.Control, allowance: Allowance) -> None:
        self._formula, self._key, self._allowance = formula, key, allowance
        block_bytes = 2 * formula.variables * _core.LANES // 8 + 48 * _core.LANES
        most_blocks = max(1, min(_MOST_BLOCKS, _DESCENT_BYTES // block_bytes))
        size = control.threads * (most_blocks + 4) * block_bytes
        require_memory(size, f"Stochastic enumeration on {control.threads} threads", "Use fewer threads.")
        self._lessons, self._field = Lessons(formula, control), Field(most_blocks, self._study)
        self._agenda = self._field.turns(formula)
        self._next: tuple[Entrant, int] | None = None
        self._trials = 0
        self._steps_per_call, self._most_steps_per_call = 20.0 * formula.size, _LEAST_STEPS_PER_CALL + 50 * formula.size
        self.saw_solution = False

    @property
    def bearings(self) -> Bearings:
        return self._field.bearings

    def plan(self, variance: float, least: float = 1.0) -> Plan | None:
        """For replicates with this relative variance, and `least` times the least size. None if every trial died."""
        field = self._field
        field.variance = variance
        while not self._is_settled() and (turn := self._next or next(self._agenda, None)):
            self._next = entrant, blocks = turn
            if _RUNS * blocks * entrant.steps_per_block > self._allowance.left:
                raise Overdrawn(Estimator.first_round * field.rank(field.leader)[0] if field.entrants else 0)
            self._try(entrant, self._effort(entrant, blocks))
            self._next = None
        if (trial := field.leader.trial) is None or max(trial.logs) == -math.inf or trial.tree_variance == math.inf:
            return None
        outlook = field.outlook(trial)
        padding = max(1.0, least * LEAST_REPLICATE_STEPS / outlook.steps)
        lanes = padding * outlook.lanes * trial.effort.blocks
        calls = max(padding * outlook.calls * trial.effort.calls, _FEWEST_CALLS)
        descents = math.ceil(min(lanes / field.most_blocks, 1e6))
        blocks = max(1, min(field.most_blocks, math.ceil(lanes / descents - 0.2)))
        effort = Effort(blocks, math.ceil(min(calls / descents, blocks * _core.LANES)), 4 * self._most_steps_per_call)
        return Plan(trial.course, effort, descents, padding * outlook.steps, field.leader.order)

    @property
    def can_turn_to_tempering(self) -> bool:
        field = self._field
        tempered = [field.rank(entrant)[0] for entrant in field.entrants if entrant.cap < math.inf]
        return len(tempered) < len(field.entrants) and min(tempered, default=math.inf) < _MOST_TEMPERED_STEPS

    def turn_to_tempering(self) -> None:
        """A course that has lost a region can look steadier than a tempered one, which has not."""
        self._field.entrants = [entrant for entrant in self._field.entrants if entrant.cap < math.inf]
        self._agenda, self._next = self._field.generations(), None

    def rough(self, replicates: float) -> Rough | None:
        field = self._field
        if not any(each.trial and each.trial.is_telling for each in field.entrants):
            return None
        return Rough(self.bearings.guess, replicates * field.rank(field.leader)[0])

    def _is_settled(self) -> bool:
        if self._trials < 2 or (trial := self._field.leader.trial) is None or not trial.is_telling:
            return False
        outlook = self._field.outlook(trial)
        is_paid_for = self._field.spent >= _WORTH_IN_REPLICATES * max(outlook.steps, LEAST_REPLICATE_STEPS)
        return is_paid_for and outlook.lanes <= _MOST_EXTRAPOLATION

    def _effort(self, entrant: Entrant, blocks: int) -> Effort:
        """The solver gets about as many steps as the lanes, and more where it holds the course back."""
        calls = entrant.steps_per_block / self._steps_per_call
        if (trial := entrant.trial) is not None and trial.calls:
            outlook = self._field.outlook(trial)
            calls = trial.effort.calls / trial.effort.blocks * min(2, max(0.5, outlook.calls / outlook.lanes))
        return Effort(blocks, round(blocks * float(np.clip(calls, *_CALLS_PER_BLOCK))), self._most_steps_per_call)

    def _try(self, entrant: Entrant, effort: Effort) -> None:
        course = self._course(entrant)
        descents = course.descend(effort, self._key.child(0).child(self._trials), (0, _RUNS), surveys=True)
        self._field.record(entrant, trial := Trial.of(course, effort, descents))
        entrant.survey = descents.survey + (0 if entrant.survey is None else _MEMORY * entrant.survey)
        entrant.steps_per_block = descents.steps / (_RUNS * effort.blocks)
        self._lessons.add_cores(run.cores for run in descents.runs)
        self._steps_per_call = trial.steps_per_call or self._steps_per_call
        self._most_steps_per_call = min(
            self._most_steps_per_call * (3 if any(run.unsure for run in descents.runs) else 1), 2**50
        )
        self.saw_solution |= max(trial.logs) > -math.inf
        self._trials += 1
        self._charge(descents.steps)

    def _course(self, entrant: Entrant) -> Course:
        if entrant.course is None or entrant.edition != self._lessons.edition:
            entrant.course = self._lessons.course(entrant.order, is_studied=entrant.is_studied)
            entrant.course = entrant.course.tempered(entrant.cap) if entrant.cap < math.inf else entrant.course
            entrant.edition = self._lessons.edition
            self._charge(_STEPS_PER_LAID_OUT_LITERAL * self._formula.size)
        if entrant.survey is None:
            return entrant.course
        course = entrant.course.taught(entrant.survey, by_marginals=entrant.by_marginals)
        return course.probing(entrant.survey, entrant.checkpoints) if entrant.checkpoints else course

    def _study(self, generation: int) -> None:
        self._charge(self._lessons.study(self._field.spent // 4, self._key.child(1).child(generation)))

    def _charge(self, steps: int) -> None:
        self._field.spent += steps
        self._allowance.spent += steps
