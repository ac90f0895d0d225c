"""One order's pilot. It tries variations on its best proposal, on growing populations, until more would not pay."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import count
from typing import NamedTuple

import numpy as np

from splitcount import _core
from splitcount._estimation import tuning
from splitcount._estimation.opinion import Floats
from splitcount._estimation.pilot import Aim, Pilot, Request
from splitcount._estimation.plan import replicates_for
from splitcount._kinds.formula.clauses import Clauses
from splitcount._kinds.formula.enumeration.learning import Learning, WarmUps
from splitcount._kinds.formula.enumeration.plan import FEWEST_CALLS, EnumerationPlan
from splitcount._kinds.formula.enumeration.proposal import Effort, Proposal, tempering_caps
from splitcount._kinds.formula.enumeration.trial import RUNS, Forecast, Trial
from splitcount._model.memory import require_memory

# A first round is planned to reach the target, within these bounds on a replicate's relative variance.
_VARIANCE_RANGE = (0.001, 0.045)
_PLANNED_REPLICATES = 19
# A trial tells nothing of populations that are more than this many times larger.
_MOST_EXTRAPOLATION = 12
_MOST_ESCALATIONS = 5
_ESCALATION = 3
_FIRST_CHECKPOINTS = 6
_BY_SOLVER = ("learnt clauses", "probing")
_CALLS_PER_BLOCK = (3, 64)
_LEAST_STEPS_PER_CALL = 2_000_000
_TRIAL_DRAWS = 64
# The population is held to this, and not to the machine, so that a seed gives one result everywhere.
_RUN_BYTES = 256 << 20
_MOST_BLOCKS = 2048
# The share of its earlier surveys that a configuration keeps.
_MEMORY = 0.3
# What stands for the forecast of a population that died.
_DEAD_STEPS = 1e30


class _Configuration(NamedTuple):
    steps_per_block: float
    has_learnt: bool = False
    by_marginals: bool = False
    checkpoints: int = 0
    cap: float = math.inf
    survey: Floats | None = None


class _Tried(NamedTuple):
    configuration: _Configuration
    trial: Trial


class EnumerationPilot(Pilot):
    method = EnumerationPlan.method

    def __init__(
        self, order: str, warm_ups: WarmUps, set_up_steps: float, request: Request, *, is_shaken: bool = False
    ) -> None:
        self.name, self._order, self._warm_ups = f"the {'shaken ' * is_shaken}{order} order", order, warm_ups
        self._jitter = request.key.child(3) if is_shaken else None
        self._key, self._control = request.key, request.control
        self._trials = self._plans = self._escalations = 0
        self._trial_steps, self._next_steps = set_up_steps, 0.0
        self._aim, self._work = Aim(1.0), self._climb()
        self._best: _Tried | None = None
        self._learning: Learning | None = None

    def advance(self, budget: float, aim: Aim) -> None:
        self._aim = aim
        while not self.is_ready(aim) and self._spent + self._next_steps <= budget:
            self._next_steps = next(self._work)

    def is_ready(self, aim: Aim) -> bool:
        if self._best is None or self._trials < 2 or not self._best.trial.is_telling:
            return False
        forecast = Forecast.of(self._best.trial, self._variance(aim), aim)
        is_paid_for = self._spent >= tuning.PILOT_REPLICATES * max(forecast.steps, tuning.LEAST_REPLICATE_STEPS)
        return is_paid_for and (
            forecast.lanes <= _MOST_EXTRAPOLATION or self._best.trial.effort.blocks == self._most_blocks
        )

    def forecast(self, aim: Aim) -> float:
        if self._best is None:
            return 0.0
        steps = max(self._replicate_steps(self._best.trial, aim), self._least_steps)
        return steps * replicates_for(self._variance(aim) * _ESCALATION**self._escalations, aim.target_se)

    def plan(self, aim: Aim) -> EnumerationPlan:
        assert self._best is not None
        trial, self._plans = self._best.trial, self._plans + 1
        forecast = Forecast.of(trial, self._variance(aim), aim)
        padding = max(1.0, self._least_steps / forecast.steps)
        lanes = padding * forecast.lanes * trial.effort.blocks
        calls = max(padding * forecast.calls * trial.effort.calls, FEWEST_CALLS)
        runs = math.ceil(min(lanes / self._most_blocks, 1e6))
        blocks = max(1, min(self._most_blocks, math.ceil(lanes / runs - 0.2)))
        return EnumerationPlan(
            key=self._key.child(2).child(self._plans),
            target_se=aim.target_se,
            steps=padding * forecast.steps,
            variance=self._variance(aim) * _ESCALATION**self._escalations,
            proposal=trial.proposal,
            survey=trial.survey,
            effort=Effort(blocks, math.ceil(min(calls / runs, blocks * _core.LANES)), 4 * self._most_steps_per_call),
            runs=runs,
            order=self._order,
        )

    def sibling(self) -> Pilot:
        request = Request(self.method, self._key.child(4), self._control)
        return EnumerationPilot(self._order, self._warm_ups, 0.0, request, is_shaken=True)

    def escalate(self) -> bool:
        if self._escalations == _MOST_ESCALATIONS:
            return False
        self._escalations += 1
        return True

    @property
    def _spent(self) -> float:
        return self._trial_steps + (self._learning.steps if self._learning else 0)

    @property
    def _least_steps(self) -> float:
        return tuning.LEAST_REPLICATE_STEPS * float(_ESCALATION**self._escalations)

    def _variance(self, aim: Aim) -> float:
        least, most = _VARIANCE_RANGE
        return min(max(_PLANNED_REPLICATES * aim.target_se**2, least), most) / float(_ESCALATION**self._escalations)

    def _replicate_steps(self, trial: Trial, aim: Aim) -> float:
        if trial.tree_variance == math.inf:
            return _DEAD_STEPS / (2 if trial.saw_solution else 1)
        return min(Forecast.of(trial, self._variance(aim), aim).steps, _DEAD_STEPS / 4)

    def _climb(self) -> Iterator[float]:
        """Before each trial it yields the steps that this should take."""
        formula = self._formula = self._warm_ups.formula()
        block_bytes = 2 * formula.variables * _core.LANES // 8 + 48 * _core.LANES
        self._most_blocks = max(1, min(_MOST_BLOCKS, _RUN_BYTES // block_bytes))
        size = self._control.threads * (self._most_blocks + 4) * block_bytes
        require_memory(size, f"Stochastic enumeration on {self._control.threads} threads", "Use fewer threads.")
        self._learning = Learning(self._warm_ups, self._order, self._jitter)
        self._steps_per_call, self._most_steps_per_call = 20.0 * formula.size, _LEAST_STEPS_PER_CALL + 50 * formula.size
        yield 20.0 * formula.size
        is_active = self._order == "activity"
        if is_active:
            yield from self._learning.warm_up(0)
        yield from self._try(_Configuration(formula.size, has_learnt=is_active), 1)
        blocks = 1
        for generation in count():
            assert self._best is not None
            yield from self._try(self._best.configuration, blocks, is_again=generation > 0)
            steps = blocks * self._best.configuration.steps_per_block
            for variation in tuning.VARIATIONS:
                # Steering does little for lanes that all die, and the solver is for them above all.
                is_due = generation % 2 == (variation in _BY_SOLVER) or variation == "tempering"
                if not (is_due if self._best.trial.saw_solution else variation in _BY_SOLVER or generation == 2):
                    continue
                if variation == "learnt clauses":
                    yield from self._learning.warm_up(self._spent / 3)
                for varied in self._variations(variation, generation):
                    yield from self._try(varied, max(1, min(blocks, round(steps / varied.steps_per_block))))
            # A trial that is larger than a replicate tells no more.
            enough = max(self._replicate_steps(self._best.trial, self._aim), self._least_steps)
            steps_per_block = self._best.configuration.steps_per_block
            blocks = round(min(tuning.TRIAL_GROWTH * steps, max(steps, enough)) / steps_per_block)
            blocks = max(1, min(blocks, self._most_blocks, 4 * self._best.trial.effort.blocks))

    def _variations(self, name: str, generation: int) -> Iterator[_Configuration]:
        assert self._best is not None
        best, trial = self._best
        if name == "marginals":
            yield best._replace(by_marginals=not best.by_marginals)
        elif name == "tempering" and (caps := [cap for cap in tempering_caps(self._formula) if cap != best.cap]):
            yield best._replace(cap=caps[generation % len(caps)], survey=None)
        elif name == "learnt clauses":
            yield best._replace(has_learnt=True)
        elif name == "probing":
            # Failed literals are costly to find, so they are tried where lanes are lost or the solver is needed.
            numbers = [4 * best.checkpoints] if best.checkpoints > 1 else [_FIRST_CHECKPOINTS]
            for number in [1] * (not best.checkpoints and trial.stuck > 0) + numbers:
                steps_per_block = best.steps_per_block * (1 + 3 * number) / (1 + 3 * best.checkpoints)
                if steps_per_block < min(self._replicate_steps(trial, self._aim), self._spent):
                    yield best._replace(checkpoints=number, steps_per_block=steps_per_block)

    def _try(self, configuration: _Configuration, blocks: int, *, is_again: bool = False) -> Iterator[float]:
        """It becomes the best if it looks cheaper. One with no survey gets a second trial, taught by the first."""
        for _ in range(1 if configuration.survey is not None or self._best is None else 2):
            yield RUNS * blocks * configuration.steps_per_block
            tried = self._run(configuration, blocks)
            configuration, best = tried.configuration, self._best
            ranks = [
                (self._replicate_steps(trial, self._aim), -trial.depth) for _, trial in filter(None, (tried, best))
            ]
            if best is None or is_again or ranks[0] < ranks[1]:
                self._best, self.opinion = tried, tried.trial.opinion(self.name)

    def _run(self, configuration: _Configuration, blocks: int) -> _Tried:
        learning, survey = self._learning, configuration.survey
        assert learning is not None
        usual = learning.model & configuration.has_learnt
        proposal = Proposal.untaught(learning.layout(with_learnt=configuration.has_learnt), usual, configuration.cap)
        if survey is not None:
            proposal = proposal.taught(survey, by_marginals=configuration.by_marginals)
            proposal = proposal.probing(survey, configuration.checkpoints) if configuration.checkpoints else proposal
        # Draws slow a run, and only a steady one's are of use.
        draws = _TRIAL_DRAWS if self._best and self._best.trial.tree_variance < 1 else 0
        effort, key = self._effort(configuration, blocks), self._key.child(0).child(self._trials)
        trial = Trial.of(proposal, effort, proposal.run(effort, key, range(RUNS), draws, self._control, surveys=True))
        learning.add_cores(trial.cores)
        steps = sum(record.steps for record in trial.records)
        self._trials, self._trial_steps = self._trials + 1, self._trial_steps + steps
        self._steps_per_call = trial.steps_per_call or self._steps_per_call
        self._most_steps_per_call = min(self._most_steps_per_call * (3 if trial.unsure else 1), 2**50)
        self.saw_solution |= trial.saw_solution
        self._aim = self._aim._replace(log_floor=max(self._aim.log_floor, trial.log_floor))
        if trial.log_floor > (self.highest.log_floor if self.highest else -math.inf):
            self.highest = trial.opinion(self.name)
        survey = trial.survey + (0 if survey is None else _MEMORY * survey)
        return _Tried(configuration._replace(steps_per_block=steps / (RUNS * blocks), survey=survey), trial)

    def _effort(self, configuration: _Configuration, blocks: int) -> Effort:
        """The solver gets about as many steps as the lanes, and more where it holds the proposal back."""
        calls = configuration.steps_per_block / self._steps_per_call
        if self._best is not None and (trial := self._best.trial).calls and trial.tree_variance < math.inf:
            forecast = Forecast.of(trial, self._variance(self._aim), self._aim)
            calls = trial.effort.calls / trial.effort.blocks * min(2, max(0.5, forecast.calls / forecast.lanes))
        return Effort(blocks, round(blocks * float(np.clip(calls, *_CALLS_PER_BLOCK))), self._most_steps_per_call)


def pilots(part: Clauses, request: Request) -> Sequence[Pilot]:
    return pilots_on(lambda: part, 0.0, request)


def pilots_on(formula: Callable[[], Clauses], set_up_steps: float, request: Request) -> Sequence[Pilot]:
    """For a formula that takes steps to make."""
    warm_ups, each = WarmUps(formula, request.key.child(0), request.control), set_up_steps / len(tuning.ORDERS)
    return [
        EnumerationPilot(order, warm_ups, each, request._replace(key=request.key.child(index)))
        for index, order in enumerate(tuning.ORDERS, 1)
    ]
