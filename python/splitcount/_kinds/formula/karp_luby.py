"""A rare event of a circuit, such as a DNF or a fault tree, entered from inside its terms (Karp and Luby, 1983).

The terms' chances add up to a proved bound, and each trial is a hit with the same chance: the count over that bound.
So the hits are binomial, and no mode can be missed.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import count, takewhile

import numpy as np

from splitcount import _core
from splitcount._estimation import tuning
from splitcount._estimation.opinion import Opinion
from splitcount._estimation.pilot import Aim, Pilot, Request
from splitcount._estimation.plan import Estimate, Plan, Record, built_once, replicates_for
from splitcount._kinds.formula.clauses import Clauses, Origin
from splitcount._kinds.formula.part import Formula
from splitcount._model import amounts
from splitcount._model.amounts import Amount
from splitcount._model.errors import InputError
from splitcount._model.part import Reduction

NAME = "karp-luby"

_NEEDS = "needs each hidden variable to be an AND or an OR gate, no XOR, and only one independent part that is hard"
_STEPS_PER_LITERAL = 20
_FIRST_ROUNDS_STEPS_PER_LITERAL = 150
_ROUNDING = 1e-9
_TELLING_HITS = 50
_LEAST_HITS = 64
_MOST_COVER_STEPS = 2e9
_FIRST_STEPS = 2e4
_MOST_GROWTH = 8
# While the cover grows slowly, each fall of its cut-off's logarithm is this many times the last.
_DROP_GROWTH = 1.3


@built_once
def _circuit(origin: Origin, control: _core.Control) -> _core.Circuit | None:
    formula = origin.formula
    log_weights = np.zeros(2 * formula.variables) if formula.log_weights is None else formula.log_weights.ravel()
    return _core.Circuit.recover(formula.variables, formula.literals, formula.roles, log_weights, control)


@built_once
def _divisor(origin: Origin, control: _core.Control) -> Amount | None:
    """None if another part is not easy, or has no model."""
    counts = list(takewhile(bool, (other.count_exactly(int(tuning.QUICK_STEPS), control) for other in origin.others)))
    return amounts.product([origin.factor, *filter(None, counts)]) if len(counts) == len(origin.others) else None


@dataclass(frozen=True, eq=False)
class Terms:
    part: Clauses
    origin: Origin
    log_divisor: float
    """The count of the formula as given, over that of the part."""
    log_cutoff: float
    budget: int

    @built_once
    def cover(self, control: _core.Control) -> _core.Cover:
        circuit = _circuit(self.origin, control)
        assert circuit is not None
        return circuit.cover(self.log_cutoff, self.budget, control)

    def run(self, blocks: int, keys: Sequence[_core.Key], draws: int, control: _core.Control) -> list[Record]:
        """The figures are the hits."""
        cover, records = self.cover(control), []
        for hits, rows, steps in cover.trials(blocks, draws, keys, control):
            log = cover.log_bound - self.log_divisor + math.log(hits / (blocks * _core.LANES)) if hits else -math.inf
            models = rows.reshape(-1, self.origin.formula.variables)[:, self.origin.names] & self.part.is_shown
            records.append(Record(log, log, steps, models if len(models) else None, hits))
        return records


@dataclass(frozen=True, eq=False, kw_only=True)
class KarpLubyPlan(Plan):
    method = NAME
    needs_audit = False

    terms: Terms
    blocks: int
    log_bound: float
    number_of_terms: int

    def replicate(self, indices: range, draws: int, control: _core.Control) -> list[Record]:
        return self.terms.run(self.blocks, [self.key.child(index) for index in indices], draws, control)

    def combine(self, records: Sequence[Record], confidence: float) -> Estimate:
        hits, trials = sum(record.figures for record in records), len(records) * self.blocks * _core.LANES
        if not hits:
            return Estimate(doubts=(f"None of {trials:,} trials was a model.",))
        # Two more misses keep the error above 0 where there were none.
        rel_se = math.sqrt((trials - hits + 2) / (trials * hits))
        return Estimate(
            log_count=self.log_bound + math.log(hits / trials),
            rel_se=rel_se if len(records) > 1 else None,
            details={"hits": hits, "trials": trials},
            settings={"population": self.blocks * _core.LANES, "terms": self.number_of_terms},
        )


class KarpLubyPilot(Pilot):
    """It lowers the cut-off for terms until more trials are the cheaper way on."""

    method = name = NAME

    def __init__(self, part: Clauses, origin: Origin, request: Request) -> None:
        self._part, self._origin, self._key, self._control = part, origin, request.key, request.control
        self._is_patient = request.method == NAME
        self._spent, self._next_steps = 0.0, float(_STEPS_PER_LITERAL * origin.formula.size)
        self._head_start = tuning.KARP_LUBY_HEAD_START + _FIRST_ROUNDS_STEPS_PER_LITERAL * origin.formula.size
        self._hits = self._blocks = self._plans = 0
        self._trial_steps = 0.0
        self._work = self._refine()

    def advance(self, budget: float, aim: Aim) -> None:
        budget += self._head_start
        while self.failure is None and not self.is_ready(aim) and self._spent + self._next_steps <= budget:
            self._next_steps = next(self._work, math.inf)

    def is_ready(self, aim: Aim) -> bool:
        return self._hits >= _TELLING_HITS and (self._is_final or self.forecast(aim) <= 10 * self._next_steps)

    def forecast(self, aim: Aim) -> float:
        if not self._blocks:
            return 0.0
        blocks, variance = self._sized(aim)
        return blocks * self._trial_steps / self._blocks * replicates_for(variance, aim.target_se)

    def plan(self, aim: Aim) -> KarpLubyPlan:
        (blocks, variance), cover, self._plans = self._sized(aim), self._terms.cover(self._control), self._plans + 1
        return KarpLubyPlan(
            key=self._key.child(1).child(self._plans),
            target_se=aim.target_se,
            steps=blocks * self._trial_steps / self._blocks,
            variance=variance,
            terms=self._terms,
            blocks=blocks,
            log_bound=cover.log_bound - self._terms.log_divisor,
            number_of_terms=cover.terms,
        )

    def _sized(self, aim: Aim) -> tuple[int, float]:
        """A replicate's blocks of trials, and its relative variance."""
        rate = self._hits / (self._blocks * _core.LANES)
        if not rate:
            guess = math.exp(max(min(aim.log_guess - self.log_ceiling, 0), -60))
            rate = min(guess, 0.1 / (self._blocks * _core.LANES))
        hits = min(max((1 - rate) / (tuning.FIRST_ROUND * aim.target_se**2), _LEAST_HITS), 100 * _LEAST_HITS)
        blocks = math.ceil(hits / rate / _core.LANES)
        return blocks, (1 - rate) / (rate * blocks * _core.LANES)

    def _refine(self) -> Iterator[float]:
        """Before each round it yields the steps that this may take."""
        control = self._control
        circuit, self._spent = _circuit(self._origin, control), self._next_steps
        is_circuit = circuit is not None and (self._is_patient or circuit.share_in_gates >= tuning.LEAST_SHARE_IN_GATES)
        if not is_circuit or not (divisor := _divisor(self._origin, control)):
            self.failure = f"The {NAME} method {_NEEDS}."
            return
        steps, drop = self._spent + _FIRST_STEPS, 1.0
        terms = Terms(self._part, self._origin, amounts.log(divisor), 0.0, int(_MOST_GROWTH * steps))
        for index in count():
            yield 2 * steps
            cover = terms.cover(control)
            self._is_final = cover.log_unfinished == -math.inf or cover.steps > _MOST_COVER_STEPS
            # Each round should take about twice as long as the last.
            drop *= _DROP_GROWTH if cover.steps < 2 * steps else 1 / _DROP_GROWTH
            steps = 2 * steps if self._is_final else max(steps, cover.steps)
            self._try(terms, steps, self._key.child(0).child(index))
            # A cover of one term has got nowhere.
            is_late = self._spent > self._head_start / (5 if cover.terms == 1 else 1)
            if not cover.terms or (is_late and not self._hits and not self._is_patient):
                self.failure = f"No trial of the {NAME} method was a model."
            elif not self._is_final:
                # A search that ran out of steps is made again at the same cut-off.
                log_cutoff = cover.log_unfinished - drop if cover.steps < terms.budget else terms.log_cutoff
                terms = replace(terms, log_cutoff=log_cutoff, budget=int(_MOST_GROWTH * steps))

    def _try(self, terms: Terms, steps: float, key: _core.Key) -> None:
        cover = terms.cover(self._control)
        blocks = math.ceil(steps * self._blocks / self._trial_steps) if self._trial_steps else 2
        [record] = terms.run(blocks, [key], 0, self._control)
        self._terms, self._blocks, self._hits, self._trial_steps = terms, blocks, record.figures, record.steps
        self._spent += cover.steps + record.steps
        self.log_ceiling = min(
            self.log_ceiling, cover.log_bound - terms.log_divisor + _ROUNDING * (1 + abs(cover.log_bound))
        )
        if hits := self._hits:
            floor = record.log_count - 4 / math.sqrt(hits) if hits >= _TELLING_HITS else -math.inf
            self.opinion, self.saw_solution = Opinion(NAME, record.log_count, 1 / hits, 1, floor, [record]), True


def on_one_circuit(reduction: Reduction[Formula], control: _core.Control) -> Reduction[Formula]:
    """For when the method is asked for by name."""
    origin = reduction.parts[0].origin
    if origin is None or _circuit(origin, control) is None or _divisor(origin, control) is None:
        raise InputError(f"method {NAME} {_NEEDS}. Use auto")
    return reduction


def pilots(part: Clauses, request: Request) -> Sequence[Pilot]:
    return [] if part.origin is None else [KarpLubyPilot(part, part.origin, request)]
