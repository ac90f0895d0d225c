"""The tree of cases. A product's cases are independent, and one that fails its audit becomes a sum of two products."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from splitcount import _core
from splitcount._estimation import tuning
from splitcount._estimation.audit import Audit, Doubt, Work, opinion_of
from splitcount._estimation.log import log, power_of_ten
from splitcount._estimation.missed_modes import MissedModes
from splitcount._estimation.opinion import Gap, Opinion
from splitcount._estimation.pilot import Entry, Pilot, Request
from splitcount._estimation.portfolio import Counters, Pilots, growing_budgets
from splitcount._estimation.replicates import Goal, Replicates
from splitcount._estimation.standing import Blindness, Side, Standing
from splitcount._model import amounts
from splitcount._model.amounts import Amount
from splitcount._model.divisible import Divisible, Literal
from splitcount._model.part import Part, Reduction
from splitcount._model.settings import Method

DRAWS = 256
"""Of each replicate that makes any."""

_SIMPLIFYING_STEPS = 5e5
_SIMPLIFYING_STEPS_PER_LITERAL = 200
# The best of a hundred pilots' trials, each the lesser of two runs, has a mean of at most this many times the count.
_TRIALS_LUCK = math.log(20)
# An estimate is audited as soon as it is this precise, so that a long run has an interval early.
_EARLY_SE = 0.025
_TOO_FEW = Doubt("There are too few replicates to audit.")


@dataclass(frozen=True)
class Rules:
    """What all the cases of one run share."""

    method: Method
    entries: Sequence[Entry]
    goal: Goal
    control: _core.Control
    sampling: bool = False
    steps_in_doubt: float = math.inf
    """What the exact counters get once every estimator has failed."""
    report: Callable[[float], None] = lambda share: None


class Product:
    """A factor, times the counts of independent cases."""

    def __init__(
        self, reduction: Reduction[Part], rules: Rules, key: _core.Key, name: str, parent: Case | None
    ) -> None:
        self.reduction, self.parent, self.spent, self.blindness = reduction, parent, 0.0, Blindness()
        self.cases = [
            Case(part, self, rules, key.child(index), f"{name}{index + 1}")
            for index, part in enumerate(reduction.parts)
        ]
        self.log_found = -math.inf
        """What runs on the whole found on this side, at the least."""
        self.count: Amount | None = None
        """Once all its cases are exact."""
        self.refresh()

    @property
    def is_measure(self) -> bool:
        """Whether the audit has only asked how large it is, so that it is no part of the count."""
        return self.parent is not None and self not in self.parent.sides

    def count_easy_cases(self, budget: float, *, spare: int = 0) -> None:
        """Smallest first, until one takes more than the budget or only the `spare` largest are left."""
        try:
            for case in sorted(self.cases, key=lambda case: -case.part.size)[spare:][::-1]:
                case.count = case.counters.advance(budget)
                case.refresh()
                if not case.count:
                    break
        finally:
            self.refresh()

    def refresh(self) -> None:
        counts = [self.reduction.factor, *(case.count for case in self.cases if case.count is not None)]
        if 0 in counts or len(counts) > len(self.cases):
            self.count = amounts.product(counts)
            self.standing = Standing.exactly(amounts.log(self.count))
        else:
            whole = Standing.product([self._factor, *(case.standing for case in self.cases)])
            self.standing = whole.owing(self.log_found)

    @cached_property
    def _factor(self) -> Standing:
        return Standing.exactly(amounts.log(self.reduction.factor))


class Case:
    """One part. It is open until it is exact, or its estimate has passed the audit, or it has been split."""

    def __init__(self, part: Part, product: Product, rules: Rules, key: _core.Key, name: str) -> None:
        self.part, self.product, self.name, self._rules, self._key = part, product, name, rules, key
        self.count: Amount | None = None
        self.sides: list[Product] = []
        self.replicates: Replicates | None = None
        """Of its latest attempt that found anything."""
        self.is_audited = self.is_stuck = False
        self.doubts: list[str] = []
        self.notes: list[str] = []
        self.target_se = rules.goal.target_se
        self.spent = self.first_attempt_steps = self.owed = 0.0
        """The estimators' steps, those of its sides included. Then the steps that its exact counters are owed."""
        self.next: float | Side | None = 0.0
        """What its next turn will take, or the side that it waits for. None once it has no more."""
        self._earlier = list[Opinion]()
        self.standing = self._open_standing([], -math.inf)
        self._work = self._estimate()
        self._missed_modes: MissedModes | None = None
        self._log_unbiased = -math.inf

    @cached_property
    def counters(self) -> Counters:
        return Counters(self.part, self._rules.control, sampling=self._rules.sampling)

    @cached_property
    def pilots(self) -> Pilots:
        request = Request(self._rules.method, self._key.child(0), self._rules.control)
        return Pilots(self.part, self._rules.entries, request, self.name)

    @property
    def must_estimate(self) -> bool:
        """A method that was asked for by name is not overtaken by an exact count."""
        return self.product.parent is None and self._rules.method != "auto"

    @property
    def is_hopeful(self) -> bool:
        return self.replicates is not None and not self.open_doubts and not self.is_audited

    @property
    def open_doubts(self) -> list[str]:
        question = self._missed_modes.question if self._missed_modes else None
        return [] if self.is_audited else [*self.doubts[-1:], *filter(None, [question])]

    def take_turn(self) -> None:
        self.next = next(self._work, None)
        self.is_stuck = self.next is None and not self.sides

    def refresh(self) -> None:
        if self.sides and self.count is None:
            first, second = (side.count for side in self.sides)
            self.count = None if first is None or second is None else amounts.total(first, second)
        if self.count is not None:
            self.standing = Standing.exactly(amounts.log(self.count))
            self._let_go("pilots", *([] if self._rules.sampling else ["counters"]))
        elif self.sides:
            whole = Standing.sum(*(side.standing for side in self.sides))
            earlier = self._before_split.figure if whole.open_share > 1 else -math.inf
            # The better of two such figures may have twice the mean.
            unbiased = max(whole.unbiased, self._before_split.unbiased - math.log(2))
            bound = min(whole.bound, self._before_split.bound)
            whole = whole._replace(figure=max(whole.figure, earlier), unbiased=unbiased, bound=bound)
            self.standing = whole.owing(self._before_split.floor)
        elif "pilots" in vars(self):
            self.standing = self._own_standing()
            if self.standing.bound == -math.inf:
                self.count, self.standing = 0, Standing.exactly(-math.inf)

    def _own_standing(self) -> Standing:
        pilots, estimate = self.pilots, self.replicates.estimate if self.replicates else None
        log_count = -math.inf if estimate is None or estimate.log_count is None else estimate.log_count
        saw_solution = log_count > -math.inf or any(pilot.saw_solution for pilot in pilots.all)
        known = self._open_standing(pilots.opinions, log_count, saw_solution=saw_solution)
        proved = max(known.proved, estimate.log_seen if estimate else -math.inf)
        unbiased = self.replicates.log_unbiased if self.replicates and not self.doubts else self._log_unbiased
        bound = min([math.inf, *(pilot.log_ceiling for pilot in pilots.all)])
        if self.is_audited:
            log_count = max(log_count, proved)
            return Standing(log_count, log_count, log_count, known.floor, proved, max(unbiased, proved), bound)
        if self.product.is_measure and estimate and estimate.rel_se is not None and not self.doubts:
            known = known._replace(ceiling=min(known.ceiling, log_count + math.log(2) + 3 * estimate.rel_se))
        unbiased = max(unbiased, known.unbiased, proved)
        return known._replace(ceiling=min(known.ceiling, bound), proved=proved, unbiased=unbiased, bound=bound)

    def _open_standing(self, opinions: Sequence[Opinion], log_count: float, *, saw_solution: bool = False) -> Standing:
        """The ceiling allows for how far two unlike runs disagreed. Without two, it is the one that is proved."""
        proved = self.part.log_lightest if saw_solution or self.product.reduction.has_solution else -math.inf
        telling = [opinion for opinion in opinions if opinion.log_floor > -math.inf]
        figure = log_count if log_count > -math.inf or not telling else telling[0].log_count
        ceiling = self.part.log_ceiling
        blindness = self.product.blindness.after(self.pilots.granted) if opinions else math.inf
        if len(opinions) > 1:
            top, second = max(opinions[0].log_count, log_count), opinions[1].log_count
            ceiling = min(ceiling, 2 * top - second + blindness + 2 * min(opinions[0].rel_se, 2))
        if telling and telling[0].variance < 1 and self.product.is_measure:
            ceiling = min(
                ceiling, max(telling[0].log_count, log_count) + max(blindness, math.log(tuning.MEASURE_MARGIN))
            )
        least = [min(record.log_unbiased for record in each.records) for each in opinions if each.records]
        floor = max(proved, self.pilots.aim(self.target_se).log_floor if opinions else proved)
        unbiased = max(proved, max(least, default=-math.inf) - _TRIALS_LUCK)
        return Standing(figure, -math.inf, max(ceiling, figure), floor, proved, unbiased)

    def _estimate(self) -> Work[None]:
        """Follows the cheapest pilot, and answers a doubt with larger replicates or with a split."""
        pilots, rules = self.pilots, self._rules
        fixed = rules.goal.replicates if self.product.parent is None else None
        while leader := (yield from pilots.cheapest(pilots.leaders, self.target_se)):
            replicates = self._start(leader, self.target_se, fixed, rules.report)
            doubt = yield from self._attempt(leader, replicates)
            while doubt is None:
                self.is_audited = True
                yield 0.0  # The search adds replicates, and comes back only if those raise a doubt.
                doubt = self._own_doubt(leader, replicates)
            self._log(doubt.text)
            self.is_audited, self._missed_modes = False, None
            if not self.doubts:
                self._log_unbiased = replicates.log_unbiased
            self.doubts += [doubt.text] * (doubt is not _TOO_FEW)
            if fixed:
                return
            is_mendable = doubt.is_noise and len(self.doubts) <= tuning.RETRIES
            if doubt.literals and isinstance(self.part, Divisible) and not is_mendable:
                uses = self.part.uses
                return (yield from self._split(max(doubt.literals, key=lambda each: uses[each.coordinate]), doubt))
            if replicates.estimate.exhausted or not leader.escalate():
                leader.failure = doubt.text
                self.notes.append(f"auto moved on from {leader.method}. {doubt.text}")
        if self.replicates is None and pilots.too_large and self.product.parent is None:
            raise pilots.too_large
        self.doubts = self.doubts or [pilot.failure for pilot in pilots.leaders[:1] if pilot.failure]
        if not self.must_estimate:
            yield rules.steps_in_doubt

    def _start(
        self, pilot: Pilot, target_se: float, fixed: int | None = None, report: Callable[[float], None] = lambda _: None
    ) -> Replicates:
        rules, plan = self._rules, pilot.plan(self.pilots.aim(target_se))
        goal = replace(rules.goal, rel_error=rules.goal.rel_error * target_se / rules.goal.target_se, replicates=fixed)
        draws = DRAWS if rules.sampling or (isinstance(self.part, Divisible) and fixed != 1) else 0
        return Replicates(plan, goal, rules.control, draws=draws, report=report)

    def _attempt(self, leader: Pilot, replicates: Replicates) -> Work[Doubt | None]:
        plan, earlier = replicates.plan, self.replicates
        self.first_attempt_steps = self.first_attempt_steps or self.spent + plan.first_round * plan.steps
        self.replicates = earlier or replicates
        early_se = _EARLY_SE if plan.needs_audit else math.inf
        yield from replicates.rounds(lambda: (replicates.estimate.rel_se or math.inf) < early_se)
        estimate = replicates.estimate
        self.replicates = replicates if estimate.log_count is not None else self.replicates
        found = power_of_ten(-math.inf if estimate.log_count is None else estimate.log_count)
        work = f"{len(replicates)} replicates of {leader.name}, {len(replicates) * plan.steps:.1e} steps"
        self._log(f"{work}: {found} ± {estimate.rel_se or math.inf:.1%}")
        if doubt := self._own_doubt(leader, replicates):
            return doubt
        if not plan.needs_audit and estimate.log_count is not None:
            return None
        if (opinion := opinion_of(leader.name, replicates)) is None:
            return _TOO_FEW
        self.pilots.hear(opinion)
        steps = len(replicates) * plan.steps
        return (
            yield from self._audit(
                Audit(
                    self.name,
                    self.pilots,
                    leader,
                    plan,
                    opinion,
                    self._earlier,
                    self.target_se,
                    steps,
                    self._start,
                    self._rules.control,
                )
            )
        )

    def _own_doubt(self, leader: Pilot, replicates: Replicates) -> Doubt | None:
        if not replicates.estimate.doubts:
            return None
        doubt = Doubt(replicates.estimate.doubts[0], is_noise=True)
        if (opinion := opinion_of(leader.name, replicates)) is None:
            return doubt
        self.pilots.hear(opinion)
        self._earlier.append(opinion)
        *rest, top = sorted(opinion.records, key=lambda record: (record.draws is not None, record.log_count))
        literals = Gap.between(replace(opinion, records=rest), replace(opinion, records=[top])).literals
        has_strayed = top.log_count > sorted(each.log_count for each in rest)[len(rest) // 2] + math.log(tuning.STRAYED)
        has_alternative = not self.doubts and len(self.pilots.leaders) > 1
        return doubt._replace(literals=literals, is_noise=has_alternative or not has_strayed)

    def _audit(self, audit: Audit) -> Work[Doubt | None]:
        is_small = not self.part.is_weighted and audit.opinion.log_count <= math.log(tuning.MOST_LISTED)
        budgets = growing_budgets()
        while is_small and self.counters.can_list:
            yield (steps := next(budgets))
            if self.must_estimate:
                self.counters.advance(self.counters.granted + steps)
        if self.must_estimate and (count := self.counters.advance(self.spent / 4)) is not None:
            return audit.against_exact(amounts.log(count))
        doubt = audit.contradiction() or (yield from audit.diagnostic_runs())
        if doubt is None and isinstance(self.part, Divisible):
            self._missed_modes = MissedModes(audit, self.part, self._side)
            doubt = yield from self._missed_modes.check()
        return doubt or (yield from audit.second_opinion()) or audit.contradiction()

    def _side(self, literal: Literal) -> Work[Product]:
        assert isinstance(self.part, Divisible)
        rules, steps = self._rules, _SIMPLIFYING_STEPS + _SIMPLIFYING_STEPS_PER_LITERAL * self.part.size
        yield steps
        reduction = self.part.given(literal, max(steps, tuning.FIRST_BUDGET), rules.control, sampling=rules.sampling)
        key = self._key.child(1 + literal.is_above).child(literal.coordinate)
        side = Product(reduction, rules, key, f"{self.name} {literal} ", self)
        side.count_easy_cases(tuning.FIRST_BUDGET)
        side.spent, side.blindness = steps, self._blindness()
        return side

    def _split(self, literal: Literal, doubt: Doubt) -> Work[None]:
        first = doubt.side if isinstance(doubt.side, Product) else (yield from self._side(literal))
        second = yield from self._side(~literal)
        self._before_split, self.sides = self._own_standing(), [first, second]
        least = max(self.product.blindness.log_least, math.log(tuning.LEAST_BLINDNESS))
        for side, holding in zip(self.sides, (literal, ~literal), strict=True):
            side.log_found = max((each.log_floor_given(holding) for each in self.pilots.heard), default=-math.inf)
            side.blindness = self._blindness(doubt.log_missed + math.log(2), least)
            for case in side.cases:
                case.refresh()
            side.refresh()
        self._log(f"split on {literal}")
        self._let_go("pilots", *(["counters"] if self.product.parent else []))

    def _blindness(self, log_missed: float = 0.0, log_least: float = 0.0) -> Blindness:
        return Blindness(tuple(self.pilots.history), self._own_standing().figure + max(log_missed, 0.0), log_least)

    def _let_go(self, *names: str) -> None:
        """Each may hold a gigabyte."""
        for name in names:
            vars(self).pop(name, None)

    def _log(self, text: str) -> None:
        log(self._rules.control, f"{self.name}: {text}")
