"""One kind of order's pilot for mini-buckets. It enlarges them until more particles are the cheaper way on."""

from __future__ import annotations

import math
from collections.abc import Generator, Iterator, Sequence
from itertools import count
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from splitcount import _core
from splitcount._estimation import tuning
from splitcount._estimation.averaging import Average
from splitcount._estimation.opinion import Gap, Opinion
from splitcount._estimation.pilot import Aim, Pilot, Request
from splitcount._estimation.plan import replicates_for
from splitcount._methods.elimination.part import FactoredPart
from splitcount._methods.elimination.plan import Messages, MiniBucketPlan, TightPlan

NAME = MiniBucketPlan.method

_Order: TypeAlias = tuple[NDArray[np.uint32], float]
"""The variables, and the joint states that their buckets have if none is split."""

_RULES = ("min-fill", "mean-fill", "sweep")  # see src/elimination/order.rs
_STEPS_PER_ENTRY = 2
_STEPS_PER_VARIABLE = 600
_STEPS_PER_PARTICLE = 5
_MOST_ORDERS = 30
_MOST_ENTRIES = 4e7
# A particle takes some tens of bytes, and 2 for each variable or resampling.
_PARTICLES = (64, 1 << 18)
_MOST_PARTICLE_STATES = 4e7
_RUNS = 8
_TRIAL_DRAWS = 64
# A first round is planned to reach the target, within these bounds on a replicate's relative variance.
_VARIANCE_RANGE = (0.001, 0.03)
_PLANNED_REPLICATES = 12
# A trial that spreads more tells little of larger populations.
_TELLING_VARIANCE = 0.5
_HOPELESS_VARIANCE = 4.0
_MOST_LUCK = math.log(1.35)


class _Trial(NamedTuple):
    messages: Messages
    log_bound: float
    particles: int
    steps_per_particle: float
    opinion: Opinion | None

    @property
    def variance(self) -> float:
        return self.opinion.variance if self.opinion else math.inf

    @property
    def log_gap(self) -> float:
        """Of the bound over the estimate."""
        return self.log_bound - self.opinion.log_count if self.opinion else math.inf


class MiniBucketPilot(Pilot):
    method = NAME

    def __init__(self, part: FactoredPart, rule: int, request: Request) -> None:
        self.name = f"mini-buckets in a {_RULES[rule]} order"
        self._part, self._rule, self._key, self._control = part, rule, request.key, request.control
        self._is_patient = request.method == NAME or not part.has_other_estimators
        self._spent, self._next_steps = 0.0, part.factoring_steps / len(_RULES)
        self._orders = self._plans = self._escalations = 0
        self._trial: _Trial | None = None
        self._has_risen = self._is_final = False
        self._aim, self._work = Aim(1.0), self._climb()

    def advance(self, budget: float, aim: Aim) -> None:
        self._aim = aim
        while self.failure is None and not self.is_ready(aim) and self._is_affordable(budget):
            self._next_steps = next(self._work, math.inf)

    def is_ready(self, aim: Aim) -> bool:
        if (trial := self._trial) is None or self._is_final:
            return trial is not None and trial.opinion is not None
        if trial.variance > _TELLING_VARIANCE or self._is_blind(trial, aim):
            return False
        is_settled = trial.messages.entries >= tuning.LEAST_LOOSE_ENTRIES and not self._has_risen
        is_credible = is_settled or self._sized(trial, aim)[2]
        return is_credible and self.forecast(aim) <= tuning.NEXT_TRIAL_WORTH * self._next_steps

    def forecast(self, aim: Aim) -> float:
        if (trial := self._trial) is None:
            return 0.0
        particles, variance, _ = self._sized(trial, aim)
        return particles * trial.steps_per_particle * replicates_for(variance, aim.target_se)

    def plan(self, aim: Aim) -> MiniBucketPlan:
        assert self._trial is not None
        trial, self._plans = self._trial, self._plans + 1
        particles, variance, is_tight = self._sized(trial, aim)
        return (TightPlan if is_tight else MiniBucketPlan)(
            key=self._key.child(2).child(self._plans),
            target_se=aim.target_se,
            steps=particles * trial.steps_per_particle,
            variance=variance,
            messages=trial.messages,
            particles=particles,
            log_bound=trial.log_bound,
            order=_RULES[self._rule],
        )

    def escalate(self) -> bool:
        """Larger plans make it climb on, until they are again cheaper than its next trial."""
        self._escalations += 1
        return self._escalations <= 4

    def _is_affordable(self, budget: float) -> bool:
        is_promising = self._trial is not None and self._trial.log_gap < math.log(tuning.PROMISING_GAP)
        return self._spent + self._next_steps <= budget * (tuning.PROMISING_CREDIT if is_promising else 1)

    def _sized(self, trial: _Trial, aim: Aim) -> tuple[int, float, bool]:
        """A replicate's particles and its relative variance, and whether they are too many to miss a region."""
        wanted = float(np.clip(_PLANNED_REPLICATES * aim.target_se**2, *_VARIANCE_RANGE))
        shortfall = 0.0 if trial.opinion is None else max(aim.log_floor - trial.opinion.log_count, 0.0)
        each = trial.particles * math.expm1(min(trial.variance + shortfall**2, 30))
        particles = max(each / wanted, tuning.LEAST_REPLICATE_STEPS / 4 / trial.steps_per_particle, _PARTICLES[0])
        particles = min(particles * 4**self._escalations, self._most_particles)
        tight = tuning.TIGHT_PARTICLES * math.exp(min(trial.log_gap, 100))
        is_tight = tight <= min(tuning.TIGHT_WORTH * particles, self._most_particles)
        particles = max(particles, tight) if is_tight else particles
        return math.ceil(particles), each / particles, is_tight

    @staticmethod
    def _is_blind(trial: _Trial, aim: Aim) -> bool:
        return trial.opinion is None or trial.opinion.log_count + 3 * trial.opinion.rel_se + 1e-6 < aim.log_floor

    def _climb(self) -> Iterator[float]:
        """Before each trial it yields the steps that this should take."""
        if (factors := self._part.factors(self._control)) is None:
            self.failure = "Its clauses would make tables that are too large for mini-buckets."
            return
        self._spent += factors.steps / len(_RULES)
        best = yield from self._first_order(factors)
        variables = len(best[0])
        self._most_particles = max(_PARTICLES[0], min(_PARTICLES[1], _MOST_PARTICLE_STATES / max(variables, 1)))
        for level in count():
            entries = tuning.FIRST_ENTRIES * tuning.ENTRIES_GROWTH**level
            steps = _STEPS_PER_ENTRY * entries + _STEPS_PER_VARIABLE * variables
            yield 2 * steps
            if self._trial is None or entries <= _MOST_ENTRIES:
                best = self._better_order(factors, best, steps / 4)
                messages = Messages(self._part, best[0], entries)
                self._spent += steps
            trial = self._try(messages, steps, self._key.child(1).child(level))
            self._is_final = entries > _MOST_ENTRIES and trial.particles >= int(self._most_particles)
            if self._looks_hopeless(trial, level):
                self.failure = "The particles of mini-buckets died out, or spread widely."

    def _first_order(self, factors: _core.Factors) -> Generator[float, None, _Order]:
        budget = tuning.FIRST_BUDGET / 10 + factors.steps
        while (found := self._order(factors, budget)) is None:
            yield (budget := 4 * budget)
        return found

    def _better_order(self, factors: _core.Factors, best: _Order, budget: float) -> _Order:
        """The one that would be cheapest without any split."""
        end, last = self._spent + budget, self._orders + _MOST_ORDERS
        while self._orders < last and (found := self._order(factors, end - self._spent)):
            best = min(best, found, key=lambda order: order[1])
        return best

    def _order(self, factors: _core.Factors, budget: float) -> _Order | None:
        self._orders += 1
        found = factors.order(self._rule, self._key.child(0).child(self._orders), int(max(budget, 0)), self._control)
        self._spent += found[2] if found else max(budget, 0)
        return found and found[:2]

    def _try(self, messages: Messages, steps: float, key: _core.Key) -> _Trial:
        built = messages.built(self._control)
        each = built.steps_per_particle[0] + _STEPS_PER_PARTICLE
        particles = int(np.clip(steps / _RUNS / each, _PARTICLES[0], self._most_particles))
        records = messages.run(particles, [key.child(run) for run in range(_RUNS)], _TRIAL_DRAWS, self._control)
        logs = np.array([record.log_count for record in records])
        opinion, average = None, Average.of(logs)
        if average.log_mean > -math.inf:
            # The variance of a few ratios cannot pass their number, which that of their logarithms can.
            alive = logs[logs > -math.inf]
            variance = max(float(average.ratios.var(ddof=1)), float(alive.var()), 1e-12)
            floor = float(logs.min()) - min(3 * math.sqrt(variance) + 0.01, _MOST_LUCK)
            opinion = Opinion(self.name, average.log_mean, variance, _RUNS, floor, records)
            before, self.opinion, self.saw_solution = self.opinion, opinion, True
            self._has_risen = before is not None and Gap.between(before, opinion).in_count > tuning.FAILING_GAP
            self.highest = max(self.highest or opinion, opinion, key=lambda each: each.log_floor)
        self._spent += sum(record.steps for record in records)
        self.log_ceiling = min(self.log_ceiling, built.log_bound)
        self._trial = _Trial(messages, built.log_bound, particles, each, opinion)
        return self._trial

    def _looks_hopeless(self, trial: _Trial, level: int) -> bool:
        """With no propagation, particles die on a tight formula however large the buckets."""
        if trial.opinion is None:
            return self._is_final or trial.log_bound == -math.inf or (level >= 1 and not self._is_patient)
        return (
            not self._is_patient
            and level >= 2
            and (trial.variance > _HOPELESS_VARIANCE or self._is_blind(trial, self._aim))
        )


def pilots(part: FactoredPart, request: Request) -> Sequence[Pilot]:
    return [MiniBucketPilot(part, rule, request._replace(key=request.key.child(rule))) for rule in range(len(_RULES))]
