"""The audit's third condition: every literal that an estimate's own draws lack is proved impossible, or measured."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import compress

import numpy as np
from numpy.typing import NDArray

from splitcount._estimation import tuning
from splitcount._estimation.audit import Audit, Doubt, Work, missed_region
from splitcount._estimation.log import power_of_ten
from splitcount._estimation.opinion import holds
from splitcount._estimation.plan import Plan
from splitcount._estimation.portfolio import growing_budgets
from splitcount._estimation.screen import Screen
from splitcount._estimation.standing import Side
from splitcount._model.divisible import IMPOSSIBLE, UNDECIDED, Divisible, Literal
from splitcount._model.part import Draws

_HEAVIEST_MEASURED = 2
_GAVE_UP = "The solver could neither find nor rule out solutions of a kind that the estimate lacks."
_DIED = "The solver found solutions of a kind that the estimate lacks, and no run could measure how many there are."


def lacking_literals(spans: NDArray[np.int64], draws: Draws) -> list[Literal]:
    """A whole number must be well outside the range that the draws have, since they always lack its far tails."""
    low, high = draws.min(axis=0).astype(np.int64), draws.max(axis=0).astype(np.int64)
    low, high = low - (high - low) // 4, high + np.minimum((high - low) // 4, spans - high)
    shares = draws.mean(axis=0)
    low[(spans == 1) & (shares >= 1 - tuning.RARE_SHARE)] = 1
    high[(spans == 1) & (shares <= tuning.RARE_SHARE)] = 0
    above, below = np.flatnonzero(high < spans), np.flatnonzero((low > 0) & (spans > 0))
    return [
        *(Literal(at, value, True) for at, value in zip(above.tolist(), high[above].tolist(), strict=True)),
        *(Literal(at, value - 1, False) for at, value in zip(below.tolist(), low[below].tolist(), strict=True)),
    ]


def _share_with_a_rare_literal(runs: Sequence[Draws]) -> float:
    """Of draws of 0s and 1s. A run's are judged by the others', since literals that are picked as rare look rarer."""
    ones, size, shares = sum(draws.sum(axis=0) for draws in runs), sum(map(len, runs)), []
    for draws in runs:
        others = (ones - draws.sum(axis=0)) / max(size - len(draws), 1)
        seldom, nearly_always = others <= tuning.RARE_SHARE, others >= 1 - tuning.RARE_SHARE
        shares.append((draws[:, seldom].any(axis=1) | ~draws[:, nearly_always].all(axis=1)).mean())
    return float(np.mean(shares))


class MissedModes:
    def __init__(self, audit: Audit, part: Divisible, side: Callable[[Literal], Work[Side]]) -> None:
        self._audit, self._part, self._side = audit, part, side
        assert audit.opinion.draws is not None
        self._draws = audit.opinion.draws
        rare = sorted(lacking_literals(part.spans, self._draws), key=lambda each: -part.uses[each.coordinate])
        are_seen = np.atleast_1d(holds(rare, self._draws).any(axis=0))
        self._literals, self._seen = list(compress(rare, ~are_seen)), list(compress(rare, are_seen))
        self._log_allowed = audit.opinion.log_allowed(tuning.RARE_SHARE, audit.plan.target_se)
        self.question: str | None = None
        """What fails if the work ends now."""

    def check(self) -> Work[Doubt | None]:
        answers = (yield from self._ask_solver()) if self._literals else ([], [])
        if isinstance(answers, Doubt):
            return answers
        statuses, distances = answers
        # Each literal stands with the first solution that had it, the farthest first, and then by its uses.
        ranked = sorted((-distances[status], status, place) for place, status in enumerate(statuses) if status >= 0)
        witnessed = [self._literals[place] for *_, place in ranked]
        self._audit.log(f"the solver found {len(witnessed):,} of {len(self._literals):,} literals that the draws lack")
        if not witnessed and not self._seen:
            return None
        named = list({status: self._literals[place] for _, status, place in reversed(ranked)}.values())[::-1]
        suspects, doubt = yield from self._screen(witnessed + self._seen)
        required = {*(suspects or ()), *named[: tuning.FARTHEST_MEASURED]}
        allowance = tuning.MEASURING_SHARE * max(self._audit.steps, 4 * tuning.QUICK_STEPS)
        allowance *= 4 if suspects is None else 1
        for literal in dict.fromkeys([*(suspects or ()), *named, *witnessed, *self._seen]):
            if allowance <= 0 and literal not in required:
                break
            side = yield from self._side(literal)
            while (verdict := self._judge(literal, side)) is None:
                self.question = _DIED if side.standing.figure == -math.inf else None
                yield side
            self.question = None
            if isinstance(verdict, Doubt):
                return verdict
            allowance -= side.spent
        farthest = [self._literals[place] for _, status, place in ranked if status == ranked[0][1]]
        return doubt or (yield from self._approach(farthest))

    def _ask_solver(self) -> Work[tuple[list[int], list[int]] | Doubt]:
        """Where the solver is slow, a literal that it has not decided is measured meanwhile, for as many steps."""
        control = self._audit.control
        witnesses, budget = self._part.witnesses(self._literals, self._draws, control), 0.0
        budgets = growing_budgets(self._audit.steps / 4 + 100 * self._part.size)
        measured: tuple[int, Side] | None = None
        while True:
            yield (steps := next(budgets))
            statuses, distances = witnesses.advance(int(budget := budget + steps), control)
            if UNDECIDED not in statuses:
                self.question = None
                return statuses, distances
            self._audit.log(f"the solver, {budget:.1e} steps: {statuses.count(UNDECIDED):,} literals are undecided")
            if budget < self._audit.steps:
                continue
            self.question = _GAVE_UP
            allowance = steps / 2
            while allowance > 0 and UNDECIDED in statuses:
                if measured is None or statuses[measured[0]] != UNDECIDED:
                    place = statuses.index(UNDECIDED)
                    measured = place, (yield from self._side(self._literals[place]))
                    allowance -= measured[1].spent
                place, side = measured
                if isinstance(verdict := self._judge(self._literals[place], side), Doubt):
                    return verdict
                if verdict:
                    witnesses.exclude(place)
                    statuses[place] = IMPOSSIBLE
                else:
                    before = side.spent
                    yield side
                    allowance -= side.spent - before

    def _judge(self, literal: Literal, side: Side) -> Doubt | bool | None:
        """True if the side is too small to matter, and None if that is not known yet."""
        standing, own = side.standing, self._audit.opinion
        is_large = max(standing.floor, standing.closed) > self._log_allowed
        if not is_large and standing.ceiling > self._log_allowed and standing.open_share > 1:
            return None
        share = power_of_ten(standing.figure - own.log_count)
        self._audit.log(f"given {literal}, {side.spent:.1e} steps: {share} of the estimate")
        return missed_region(own, standing.figure, [literal], side) if is_large else True

    def _screen(self, literals: Sequence[Literal]) -> Work[tuple[list[Literal] | None, Doubt | None]]:
        """The literals that are worth measuring afresh, and a doubt if all together weigh too much."""
        audit = self._audit
        if (screen := next(filter(None, (Screen.by(plan, literals) for plan in self._plans())), None)) is None:
            return None, None
        share = _share_with_a_rare_literal([each.draws for each in audit.opinion.records if each.draws is not None])
        log_allowed, log_union = audit.opinion.log_allowed(share, audit.plan.target_se), math.inf
        # One run can be far too high, or die, by luck. So a second must confirm it.
        for index in range(2):
            yield screen.steps
            log_found, heaviest, dead = screen.run(index, audit.replicator, audit.control)
            if (log_union := min(log_union, log_found)) <= log_allowed and not dead:
                break
        excess, log_least = log_union - audit.opinion.log_count, self._log_allowed - math.log(tuning.SHORTFALL)
        audit.log(f"screened, they hold {power_of_ten(excess)} of the estimate, and {len(dead)} groups died")
        suspects = [literal for log_size, literal in heaviest[:_HEAVIEST_MEASURED] if log_size > log_least]
        if log_union <= log_allowed:
            return suspects + dead, None
        log_held, literal = heaviest[0]
        return suspects + dead, missed_region(audit.opinion, log_union, [literal], log_held=min(log_held, log_union))

    def _approach(self, cube: Sequence[Literal]) -> Work[Doubt | None]:
        """A region may pay off only once many of its literals hold. So runs start from ever more of one solution's."""
        audit = self._audit
        for size in (2**power for power in range(1, (2 * len(cube) - 1).bit_length())):
            if (plan := next(filter(None, (each.seeded([cube[:size]], 0.25) for each in self._plans())), None)) is None:
                return None
            log_found = math.inf
            for index in range(2):
                yield plan.steps
                [record] = audit.replicator.records(plan, range(index, index + 1), 0, audit.control)
                if (log_found := min(log_found, record.log_count)) <= self._log_allowed:
                    break
            else:
                audit.log(f"runs from {len(cube[:size])} literals of the solver's farthest model found more")
                return missed_region(audit.opinion, log_found, cube[:1], log_held=log_found)
        return None

    def _plans(self) -> Iterator[Plan]:
        """The leader's, and then those of other methods that are ready and not far more costly."""
        audit, aim = self._audit, self._audit.pilots.aim(self._audit.plan.target_se)
        yield audit.plan
        others = [pilot for pilot in audit.pilots.all if pilot.opinion and pilot.method != audit.leader.method]
        for pilot in sorted(others, key=lambda pilot: pilot.forecast(aim)):
            if pilot.is_ready(aim) and pilot.forecast(aim) < 10 * audit.steps:
                yield pilot.plan(aim)
