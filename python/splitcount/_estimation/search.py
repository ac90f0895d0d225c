"""Works on the tree of cases, largest doubt first, and then adds replicates until the whole is precise."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from functools import partial

from splitcount import _core
from splitcount._estimation import tuning
from splitcount._estimation.attempts import Rules
from splitcount._estimation.cases import Case, Product
from splitcount._estimation.log import log, power_of_ten
from splitcount._estimation.replicates import Goal, Replicates
from splitcount._estimation.tasks import side_by_side
from splitcount._model.part import Part, Reduction

_PATIENCE_ATTEMPTS = 10


class Search:
    """Every choice depends on steps and on the seed, and never on the clock."""

    def __init__(self, reduction: Reduction[Part], rules: Rules, key: _core.Key) -> None:
        self.root, self.rules, self.goal = Product(reduction, rules, key, "part ", None), rules, rules.goal
        self._current: Case | None = None

    @property
    def is_audited(self) -> bool:
        return not any(map(self._is_open, self._tops()))

    def run(self, goal: Goal) -> None:
        self.goal = goal
        while tops := self._tops():
            if workable := [top for top in tops if self._is_open(top) and not top.is_stuck]:
                self._work_on(min(workable, key=lambda top: top.spent))
            elif not self.is_audited:
                return
            elif lagging := self._too_imprecise():
                for case, size, steps in [(case, size, each.expect(size)) for case, each, size in lagging]:
                    self._turn(case, steps, partial(self._grow, case, size))
            elif self._counters_caught_up():
                return

    def leaves(self) -> Iterator[tuple[Case, float]]:
        """The cases that are neither exact nor split, each with the share of the whole that goes with its count."""
        stack = [(self.root, 1.0)]
        while stack:
            product, share = stack.pop()
            for case in (case for case in product.cases if product.count is None and case.count is None):
                if not case.sides:
                    yield case, share
                stack += [(side, share * _share_of(side, case)) for side in case.sides]

    def error(self) -> float | None:
        """The interval's half-width over the figure. Only what has passed its audit has one."""
        audited = [(case.replicates, share) for case, share in self.leaves() if case.is_audited and case.replicates]
        errors = [replicates.error and share * replicates.error for replicates, share in audited]
        if not self.is_audited or None in errors:
            return None
        return math.hypot(*filter(None, errors), self.root.standing.open_share, 1e-13 * (not errors))

    def refresh(self) -> None:
        """Takes in what the turn under way has found."""
        case = self._current
        while case is not None:
            case.refresh()
            case.product.refresh()
            case = case.product.parent

    def _tops(self) -> list[Case]:
        return [case for case in self.root.cases if case.count is None and self.root.count is None]

    def _is_open(self, top: Case) -> bool:
        return top.standing.open_share > tuning.OPEN_SHARE * self.goal.rel_error / len(self._tops())

    def _work_on(self, top: Case) -> None:
        case, target_se = top, self.goal.target_se / math.sqrt(len(self._tops()))
        while case.sides or isinstance(case.next, Product):
            if isinstance(case.next, Product):
                # The case looks again at the side that it waits for, after each of that one's turns.
                product, case.next, target_se = case.next, 0.0, tuning.LOOSEST_SE
            else:
                # Doubts as large as the whole figure are all alike, and take turns.
                most = case.standing.figure if case.standing.figure > -math.inf else 0.0
                product = max(case.sides, key=lambda side: (min(side.standing.log_doubt, most), -side.spent))
                target_se /= math.sqrt(
                    max(_share_of(product, case), 1e-9) if product.standing.figure > -math.inf else 1
                )
            estimated = [each for each in product.cases if each.count is None]
            if not any(each.standing.open_share for each in estimated):
                top.is_stuck = True  # They are closed, and hold less than was found in the whole.
                return
            case = max(estimated, key=lambda each: (each.standing.open_share, -each.spent))
            target_se /= math.sqrt(len(estimated))
        case.target_se = min(target_se, max(tuning.LOOSEST_SE, self.goal.target_se))
        assert isinstance(case.next, float | int)
        self._turn(case, case.next, case.take_turn)
        top.is_stuck = (case.is_stuck and case.count is None) or self._has_lost_patience(top)

    def _turn(self, case: Case, steps: float, work: Callable[[], None]) -> None:
        """The exact counters keep pace with the estimators: the case's own, and those of the whole part above it."""
        top = self._current = case
        while True:
            top.spent, top.product.spent = top.spent + steps, top.product.spent + steps
            if top.product.parent is None:
                break
            top = top.product.parent
        racing = [each for each in dict.fromkeys([top, case]) if each.count is None and not each.must_estimate]
        for each in racing:
            due = steps * (1 if case is top else tuning.SPLIT_PACE)
            in_full = min(due, max(tuning.LONG_REFINEMENT - each.owed, 0)) if case.is_audited else due
            each.owed += in_full + tuning.REFINEMENT_PACE * (due - in_full)
        # All that the counters are told is fixed here, since the work beside them may change the case.
        tasks = [
            partial(each.counters.advance, self._exact_budget(each), each.standing.floor, bool(each.sides))
            for each in racing
        ]
        try:
            side_by_side(
                tasks, self.rules.control, here=work, until=lambda: any(each.counters.winner for each in racing)
            )
        finally:
            for each in racing:
                if winner := each.counters.winner:
                    each.count = winner.count
                    log(self.rules.control, f"{each.name}: {winner.name}, {each.counters.granted:.1e} steps: exact")
            self.refresh()

    def _exact_budget(self, case: Case) -> float:
        has_answer = case.is_audited and case.replicates is not None and case.replicates.is_enough
        is_deferred = not has_answer and not case.sides and case.is_hopeful
        head_start = tuning.QUICK_STEPS if case.product.parent is None else 0.0
        return head_start + case.owed * (tuning.HOPEFUL_PACE if is_deferred else 1)

    def _counters_caught_up(self) -> bool:
        """No estimate is returned before the exact counters have had about as long as it took to pass."""
        for top in self._tops():
            self._turn(top, 0.0, lambda: None)
        log(self.rules.control, f"the whole: {power_of_ten(self.root.standing.figure)} ± {self.error() or 0:.1%}")
        return not self._too_imprecise()

    def _too_imprecise(self) -> list[tuple[Case, Replicates, int]]:
        """The cases that add most to the error, if it is too large, each with the replicates that it should have."""
        if self.goal.replicates is not None:
            return []
        excess = (self.error() or math.inf) / self.goal.rel_error
        errors = {
            (case, case.replicates): share * (case.replicates.error or math.inf)
            for case, share in self.leaves()
            if case.is_audited and case.replicates and not case.replicates.estimate.exhausted
        }
        worst = max(errors.values(), default=0.0)
        if excess > 1 and worst * math.sqrt(len(errors)) > self.goal.rel_error / 4:
            chosen = [pair for pair, error in errors.items() if error >= worst / 2]
        else:
            chosen = [(case, replicates) for case, replicates in errors if not replicates.is_enough]
        return [(case, replicates, replicates.next_size(excess)) for case, replicates in chosen]

    def _grow(self, case: Case, size: int) -> None:
        assert case.replicates is not None
        case.replicates.grow_to(size)
        if case.count is None:
            case.take_turn()

    def _has_lost_patience(self, top: Case) -> bool:
        """Fixed work must end, and draws need time of their own."""
        if not top.first_attempt_steps or not (self.rules.sampling or self.goal.replicates):
            return False
        if top.replicates is None or (self.goal.replicates and not top.replicates.is_enough):
            return False
        steps = max(top.first_attempt_steps, len(top.replicates) * top.replicates.plan.steps)
        is_late = self.rules.sampling and self.rules.control.seconds > self.rules.control.seconds_left
        return is_late or top.spent > max(tuning.PATIENCE_STEPS, _PATIENCE_ATTEMPTS * steps)


def _share_of(side: Product, case: Case) -> float:
    figure = side.standing.figure
    return math.exp(min(figure - case.standing.figure, 0)) if figure > -math.inf else 0.0
