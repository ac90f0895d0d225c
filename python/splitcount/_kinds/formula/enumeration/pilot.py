"""Races courses on growing populations, until more of that would not pay. Its estimates are thrown away."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from splitcount import _core
from splitcount._estimation.allowance import Allowance, Overdrawn
from splitcount._estimation.estimator import Estimator
from splitcount._kinds.formula.clauses import Clauses
from splitcount._kinds.formula.enumeration.course import Course, Effort, Floats, flattening_powers
from splitcount._kinds.formula.enumeration.lessons import Lessons
from splitcount._kinds.formula.enumeration.orders import FIRST_ORDERS, STUDIED_ORDERS
from splitcount._kinds.formula.enumeration.trial import Bearings, Outlook, Trial
from splitcount._model.memory import require_memory

_RUNS = 2
# The pilot goes on until it has cost as much as this many replicates.
_WORTH_IN_REPLICATES = 6
# Where lanes are cheap, more of them than the variance asks for guard against tails that it does not show.
_LEAST_REPLICATE_STEPS = 400_000
# A trial tells nothing of populations that are more than this many times larger.
_MOST_EXTRAPOLATION = 12
_MOST_TEMPERED_STEPS = 20_000_000
_GROWTH = 3
_FEWEST_CALLS = 8
_CALLS_PER_BLOCK = (3, 64)
_LEAST_STEPS_PER_CALL = 2_000_000
_STEPS_PER_LAID_OUT_LITERAL = 20
_FIRST_CHECKPOINTS = 6
# The population is held to this, and not to the machine, so that a seed gives one result everywhere.
_DESCENT_BYTES = 256 << 20
_MOST_BLOCKS = 2048
_MOST_GENERATIONS = 40
# The share of its earlier surveys that an entrant keeps.
_MEMORY = 0.3


class Plan(NamedTuple):
    course: Course
    effort: Effort
    descents: int
    """A replicate is the mean of this many, where one population cannot be large enough."""
    steps: float
    order: str


@dataclass(eq=False)
class _Entrant:
    order: str
    steps_per_block: float
    by_marginals: bool = False
    is_studied: bool = False
    checkpoints: int = 0
    power: float = 1.0
    course: Course | None = None
    edition: int = 0
    """Of the lessons that the course was laid out with."""
    survey: Floats | None = None
    trial: Trial | None = None


class Pilot:
    def __init__(self, formula: Clauses, key: _core.Key, control: _core.Control, allowance: Allowance) -> None:
        self._formula, self._key, self._allowance = formula, key, allowance
        block_bytes = 2 * formula.variables * _core.LANES // 8 + 48 * _core.LANES
        self._most_blocks = max(1, min(_MOST_BLOCKS, _DESCENT_BYTES // block_bytes))
        size = control.threads * (self._most_blocks + 4) * block_bytes
        require_memory(size, f"Stochastic enumeration on {control.threads} threads", "Use fewer threads.")
        self._lessons = Lessons(formula, control)
        self._entrants: list[_Entrant] = []
        self._agenda = self._turns()
        self._next: tuple[_Entrant, int] | None = None
        self._trials = self._spent = 0
        self._steps_per_call, self._most_steps_per_call = 20.0 * formula.size, _LEAST_STEPS_PER_CALL + 50 * formula.size
        self._variance = math.inf
        self.bearings = Bearings(-math.inf, -math.inf)
        self.saw_solution = False

    def plan(self, variance: float, least: float = 1.0) -> Plan | None:
        """For replicates with this relative variance, and `least` times the least size. None if every trial died."""
        self._variance = variance
        while not self._is_settled() and (turn := self._next or next(self._agenda, None)):
            self._next = entrant, blocks = turn
            if _RUNS * blocks * entrant.steps_per_block > self._allowance.left:
                raise Overdrawn(
                    Estimator.first_round * min((self._rank(each)[0] for each in self._entrants), default=0)
                )
            self._try(entrant, self._effort(entrant, blocks))
            self._next = None
        best = self._ranked(self._entrants)[0]
        if (trial := best.trial) is None or max(trial.logs) == -math.inf or trial.tree_variance == math.inf:
            return None
        outlook = self._outlook(trial)
        padding = max(1.0, least * _LEAST_REPLICATE_STEPS / outlook.steps)
        lanes = padding * outlook.lanes * trial.effort.blocks
        calls = max(padding * outlook.calls * trial.effort.calls, _FEWEST_CALLS)
        descents = math.ceil(min(lanes / self._most_blocks, 1e6))
        blocks = max(1, min(self._most_blocks, math.ceil(lanes / descents - 0.2)))
        effort = Effort(blocks, math.ceil(min(calls / descents, blocks * _core.LANES)), 4 * self._most_steps_per_call)
        return Plan(trial.course, effort, descents, padding * outlook.steps, best.order)

    @property
    def can_turn_to_tempering(self) -> bool:
        tempered = [self._rank(entrant)[0] for entrant in self._entrants if entrant.power < 1]
        return len(tempered) < len(self._entrants) and min(tempered, default=math.inf) < _MOST_TEMPERED_STEPS

    def turn_to_tempering(self) -> None:
        """A course that has lost a region can look steadier than a tempered one, which has not."""
        self._entrants = [entrant for entrant in self._entrants if entrant.power < 1]
        self._agenda, self._next = self._generations(), None

    def _outlook(self, trial: Trial) -> Outlook:
        return Outlook.of(trial, self._variance, self.bearings)

    def _is_settled(self) -> bool:
        if self._trials < 2 or (trial := self._ranked(self._entrants)[0].trial) is None or not trial.is_telling:
            return False
        outlook = self._outlook(trial)
        is_paid_for = self._spent >= _WORTH_IN_REPLICATES * max(outlook.steps, _LEAST_REPLICATE_STEPS)
        return is_paid_for and outlook.lanes <= _MOST_EXTRAPOLATION

    def _ranked(self, entrants: list[_Entrant]) -> list[_Entrant]:
        return sorted(entrants, key=self._rank)

    def _rank(self, entrant: _Entrant) -> tuple[float, float]:
        if (trial := entrant.trial) is None:
            return math.inf, 0
        return self._outlook(trial).steps, -trial.depth - np.isfinite(trial.logs).sum()

    def _turns(self) -> Iterator[tuple[_Entrant, int]]:
        """Each entrant in turn, with its blocks."""
        for order in FIRST_ORDERS:
            yield from self._first_turns(_Entrant(order, self._formula.size), 1)
            for power in flattening_powers(self._formula) if order == FIRST_ORDERS[0] else ():
                yield (tempered := _Entrant(order, self._entrants[0].steps_per_block, power=power)), 1
                yield tempered, max(1, int(_LEAST_REPLICATE_STEPS / tempered.steps_per_block))
        yield from self._generations()

    def _generations(self) -> Iterator[tuple[_Entrant, int]]:
        """In one generation all get about the same steps."""
        field = self._ranked(self._entrants)[:3]
        steps = field[0].steps_per_block
        for generation in range(_MOST_GENERATIONS):
            known = len(self._entrants)
            if generation % 3 == 0:
                self._charge(self._lessons.study(self._spent // 4, self._key.child(1).child(generation)))
                yield from self._studied_turns(field[0], STUDIED_ORDERS[: 1 if generation else 2], steps)
            if generation % 2 == 0:
                yield from self._probing_turns(self._ranked([*field, *self._entrants[known:]])[0], steps)
            field = self._ranked([*field, *self._entrants[known:]])[: 2 if generation else 3]
            # A trial that is larger than a replicate tells no more.
            steps = min(_GROWTH * steps, max(steps, self._rank(field[0])[0], _LEAST_REPLICATE_STEPS))
            for entrant in field:
                yield entrant, self._blocks(entrant, steps)
            yield from self._lucky_turns(steps)
            field = self._ranked(list(dict.fromkeys([*field, self._ranked(self._entrants)[0]])))
            field = [entrant for entrant in field[:2] if self._rank(entrant)[0] <= 3 * self._rank(field[0])[0]]
            if steps > _GROWTH**2 * self._most_blocks * field[0].steps_per_block:
                return
            steps = max(steps, field[0].steps_per_block)

    def _lucky_turns(self, steps: float) -> Iterator[tuple[_Entrant, int]]:
        """An entrant that was left behind may lead by the luck of a small trial, until it has had a larger one."""
        while (trial := (leader := self._ranked(self._entrants)[0]).trial) and self._rank(leader)[0] < math.inf:
            if (blocks := self._blocks(leader, steps)) < 2 * trial.effort.blocks:
                return
            yield leader, blocks

    def _first_turns(self, entrant: _Entrant, blocks: int) -> Iterator[tuple[_Entrant, int]]:
        """An order enters three times: with its first worths, and with each kind of learned ones."""
        yield entrant, blocks
        yield (taught := replace(entrant, trial=None)), blocks
        yield replace(taught, by_marginals=True, trial=None), blocks

    def _studied_turns(self, leader: _Entrant, orders: tuple[str, ...], steps: float) -> Iterator[tuple[_Entrant, int]]:
        blocks = self._blocks(leader, steps)
        yield replace(leader, is_studied=True, course=None, trial=None), blocks
        for order in orders:
            if order != leader.order:
                newcomer = _Entrant(order, leader.steps_per_block, is_studied=True, power=leader.power)
                yield from self._first_turns(newcomer, math.ceil(blocks / _GROWTH))

    def _probing_turns(self, leader: _Entrant, steps: float) -> Iterator[tuple[_Entrant, int]]:
        """Failed literals are dear to find, so they are tried where lanes are lost or the solver is needed."""
        assert leader.trial is not None
        numbers = [4 * leader.checkpoints] if leader.checkpoints > 1 else [_FIRST_CHECKPOINTS]
        for number in [1] * (not leader.checkpoints and leader.trial.stuck > 0) + numbers:
            steps_per_block = leader.steps_per_block * (1 + 3 * number) / (1 + 3 * leader.checkpoints)
            if steps_per_block < self._rank(leader)[0] and steps_per_block < self._spent:
                prober = replace(leader, checkpoints=number, steps_per_block=steps_per_block, trial=None)
                yield prober, self._blocks(prober, steps)

    def _blocks(self, entrant: _Entrant, steps: float) -> int:
        # A population that died early was cheap, which a larger one need not be.
        most = self._most_blocks if entrant.trial is None else (_GROWTH + 1) * entrant.trial.effort.blocks
        return max(1, min(self._most_blocks, most, round(steps / entrant.steps_per_block)))

    def _effort(self, entrant: _Entrant, blocks: int) -> Effort:
        """The solver gets about as many steps as the lanes, and more where it holds the course back."""
        calls = (
            entrant.trial.lane_steps / entrant.trial.effort.blocks if entrant.trial else entrant.steps_per_block
        ) / self._steps_per_call
        if entrant.trial is not None and entrant.trial.calls:
            outlook = self._outlook(entrant.trial)
            calls = (
                entrant.trial.effort.calls
                / entrant.trial.effort.blocks
                * min(2, max(0.5, outlook.calls / outlook.lanes))
            )
        return Effort(blocks, round(blocks * float(np.clip(calls, *_CALLS_PER_BLOCK))), self._most_steps_per_call)

    def _try(self, entrant: _Entrant, effort: Effort) -> None:
        course = self._course(entrant)
        descents = course.descend(effort, self._key.child(0).child(self._trials), (0, _RUNS), surveys=True)
        self._entrants += [entrant] * (entrant.trial is None)
        trial = entrant.trial = Trial.of(course, effort, descents)
        entrant.survey = descents.survey + (0 if entrant.survey is None else _MEMORY * entrant.survey)
        entrant.steps_per_block = descents.steps / (_RUNS * effort.blocks)
        self._lessons.add_cores(run.cores for run in descents.runs)
        self._steps_per_call = trial.steps_per_call or self._steps_per_call
        self._most_steps_per_call *= 3 if any(run.unsure for run in descents.runs) else 1
        trials = [each.trial for each in self._entrants if each.trial]
        self.bearings = Bearings.of(trials, max(self.bearings.floor, trial.log_floor))
        self.saw_solution |= max(trial.logs) > -math.inf
        self._trials += 1
        self._charge(descents.steps)

    def _course(self, entrant: _Entrant) -> Course:
        if entrant.course is None or entrant.edition != self._lessons.edition:
            entrant.course = self._lessons.course(entrant.order, is_studied=entrant.is_studied)
            entrant.course = entrant.course.tempered(entrant.power) if entrant.power < 1 else entrant.course
            entrant.edition = self._lessons.edition
            self._charge(_STEPS_PER_LAID_OUT_LITERAL * self._formula.size)
        if entrant.survey is None:
            return entrant.course
        course = entrant.course.taught(entrant.survey, by_marginals=entrant.by_marginals)
        return course.probing(entrant.survey, entrant.checkpoints) if entrant.checkpoints else course

    def _charge(self, steps: int) -> None:
        self._spent += steps
        self._allowance.spent += steps
