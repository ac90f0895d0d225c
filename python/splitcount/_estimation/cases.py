"""The tree of cases. A product's cases are independent, and one that fails its audit becomes a sum of two products."""

from __future__ import annotations

import math
from collections.abc import Hashable
from functools import cached_property

from splitcount import _core
from splitcount._estimation import tuning
from splitcount._estimation.attempts import Attempts, Rules
from splitcount._estimation.audit import Doubt, Work
from splitcount._estimation.standing import Blindness, Side, Standing
from splitcount._model import amounts
from splitcount._model.amounts import Amount
from splitcount._model.divisible import Divisible, Literal
from splitcount._model.part import Part, Reduction

_SIMPLIFYING_STEPS = 5e5
_SIMPLIFYING_STEPS_PER_LITERAL = 200
# The best of a hundred pilots' trials, each the lesser of two runs, has a mean of at most this many times the count.
_TRIALS_LUCK = math.log(20)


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
        """Smallest first, until one takes more than the budget or only the `spare` largest are left.

        Copies of one part pool their budgets.
        """
        alike: dict[Hashable, list[Case]] = {}
        for case in sorted(self.cases, key=lambda case: -case.part.size)[spare:][::-1]:
            alike.setdefault(case.part.content, []).append(case)
        try:
            for copies in alike.values():
                counters = copies[0].counters
                if (count := counters.advance(budget * len(copies))) is None:
                    break
                for case in copies:
                    case.count, case.counters = count, counters
                    case.refresh()
                if not count:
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


class Case(Attempts):
    """One part. It is open until it is exact, or its estimate has passed the audit, or it has been split."""

    def __init__(self, part: Part, product: Product, rules: Rules, key: _core.Key, name: str) -> None:
        super().__init__(part, rules, key, name, is_whole=product.parent is None)
        self.product = product
        self.count: Amount | None = None
        self.sides: list[Product] = []
        self.is_stuck = False
        self.owed = 0.0
        """The steps that its exact counters are to have had."""
        self.next: float | Side | None = 0.0
        """What its next turn will take, or the side that it waits for. None once it has no more."""
        proved = part.log_lightest if product.reduction.has_solution else -math.inf
        self.standing = Standing(-math.inf, -math.inf, part.log_ceiling, proved, proved, proved)

    @cached_property
    def _work(self) -> Work[None]:
        return self._turns()

    def take_turn(self) -> None:
        self.next = next(self._work, None)
        self.is_stuck = self.next is None and not self.sides

    def refresh(self) -> None:
        if self.sides and self.count is None:
            first, second = (side.count for side in self.sides)
            self.count = None if first is None or second is None else amounts.total(first, second)
        if self.count is not None:
            self.standing = Standing.exactly(amounts.log(self.count))
            self._let_go("pilots", "_work", *([] if self._rules.sampling else ["counters"]))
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
        telling = [opinion.log_count for opinion in pilots.opinions if opinion.log_floor > -math.inf]
        figure = (
            max(telling, default=-math.inf) if estimate is None or estimate.log_count is None else estimate.log_count
        )
        saw_solution = figure > -math.inf or any(pilot.saw_solution for pilot in pilots.all)
        proved = max(self.standing.proved, self.part.log_lightest if saw_solution else -math.inf)
        proved = max(proved, estimate.log_seen if estimate else -math.inf)
        trials = [min(record.log_unbiased for record in each.records) for each in pilots.opinions if each.records]
        unbiased = max(proved, self.log_unbiased)
        floor = max(proved, pilots.aim(self.target_se).log_floor)
        bound = min([math.inf, *(pilot.log_ceiling for pilot in pilots.all)])
        if self.is_audited:
            figure = max(figure, proved)
            return Standing(figure, figure, figure, floor, proved, unbiased, bound)
        if self.product.is_measure and estimate and estimate.rel_se is not None and not self.doubts:
            # A measure needs no audit of its own, unless it becomes a side of the count.
            return Standing(figure, -math.inf, max(figure, floor), max(figure, floor), proved, unbiased, bound)
        unbiased = max(unbiased, max(trials, default=-math.inf) - _TRIALS_LUCK)
        return Standing(
            figure, -math.inf, min(max(self._ceiling(figure), figure), bound), floor, proved, unbiased, bound
        )

    def _ceiling(self, figure: float) -> float:
        """It allows for how far two unlike runs disagreed, and for how blind they may both be."""
        opinions, ceilings = self.pilots.opinions, [self.part.log_ceiling]
        blindness = self.product.blindness.after(self.pilots.granted)
        if len(opinions) > 1:
            top = max(opinions[0].log_count, figure)
            ceilings.append(2 * top - opinions[1].log_count + blindness + 2 * min(opinions[0].rel_se, 2))
        if self.product.is_measure and opinions and opinions[0].variance < 1:
            ceilings.append(max(opinions[0].log_count, figure) + max(blindness, math.log(tuning.MEASURE_MARGIN)))
        return min(ceilings)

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
            owed = doubt.log_owed if side is first else -math.inf
            side.log_found = max([owed, *(each.log_floor_given(holding) for each in self.pilots.heard)])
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
