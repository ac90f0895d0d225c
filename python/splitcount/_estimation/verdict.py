"""Turns where a search stands into a result: its status, its interval, and the notes that explain them."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from splitcount import _core
from splitcount._estimation.cases import Case
from splitcount._estimation.plan import Estimate
from splitcount._estimation.replicates import Goal
from splitcount._estimation.search import Search
from splitcount._model import amounts
from splitcount._model.amounts import Amount
from splitcount._model.problem import Problem
from splitcount._model.result import Result
from splitcount._model.wording import long_duration, percent, plural

_LN_10 = math.log(10)
# What the sums of logarithms may have taken from a proved bound.
_ROUNDING = 1e-13
# Only for telling the user how long a run would have taken.
_STEP_SECONDS = 5e-9


@dataclass(frozen=True)
class Verdict:
    problem: Problem
    method: str
    """As it was asked for."""
    goal: Goal
    seed: int
    control: _core.Control
    last_resort: str
    """What to try when every estimate stays in doubt."""

    def exact(self, count: Amount, notes: Sequence[str], details: Mapping[str, Any]) -> Result:
        if self.problem._is_weighted:
            count = amounts.trimmed(amounts.as_decimal(count), amounts.EXACT_DIGITS)
        log10 = amounts.log10(count)
        figures: dict[str, Any] = {"count": count, "interval": (count, count)}
        figures |= {"log10_count": log10, "log10_interval": (log10, log10)}
        figures |= {"log10_lower_bound": None if count < 0 else log10, "rel_error": 0.0, "details": details}
        figures["log10_upper_bound"] = None if count < 0 else log10
        return self._result("exact", "exact" if self.method == "auto" else self.method, notes, **figures)

    def nothing(self, cause: str) -> Result:
        """For a run that ended before the problem was simplified."""
        if self.problem._has_solution:
            return self._result("imprecise", self.method, self._too_early(cause), log10_lower_bound=0.0)
        return self._result("no-solution-found", self.method, self._too_early(cause))

    def estimated(self, search: Search, cause: str | None) -> Result:
        """`cause` is what ended the search early."""
        root, error = search.root, search.error()
        tops = sorted((top for top in root.cases if top.count is None), key=lambda top: -top.part.size)
        leaves = sorted(search.leaves(), key=lambda pair: (-pair[1], -pair[0].part.size))
        speaker = next((case for case in [*(case for case, _ in leaves), *tops] if case.replicates), None)
        doubts = [] if search.is_audited else [doubt for top in tops for doubt in top.open_doubts]
        if root.standing.proved == -math.inf:
            status = "no-solution-found"
        elif doubts:
            status = "unreliable"
        else:
            is_enough = all(case.replicates.is_enough for case, _ in leaves if case.is_audited and case.replicates)
            status = "converged" if is_enough and error is not None and error <= self.goal.rel_error else "imprecise"
        notes = [*root.reduction.notes]
        if speaker is None or speaker.replicates is None:
            method, more = self._without_replicates(search, tops, doubts, cause)
            return self._result(status, method, notes + more, **self._figures(search, None, None))
        plan, estimate = speaker.replicates.plan, speaker.replicates.estimate
        if self.method == "auto":
            notes += [*speaker.notes[:1] * (not speaker.is_stuck), f"auto chose {plan.method}: {_REASON}"]
        if status != "converged":
            notes += self._explain(search, speaker, doubts, cause)
        is_alone = len(leaves) == 1 and speaker is tops[0]
        offset = amounts.log(root.reduction.factor) + sum(top.standing.figure for top in root.cases if top not in tops)
        details = {"parts": len(tops)} if len(tops) > 1 else {}
        details |= {"regions": sum(map(_regions, tops))} if any(top.sides for top in tops) else {}
        return self._result(
            status,
            plan.method,
            notes,
            **self._figures(search, error, estimate if is_alone else None),
            replicates=len(speaker.replicates),
            levels=[{**level, "log10_size": level["log10_size"] + offset / _LN_10} for level in estimate.levels],
            details={**estimate.details, **details},
            settings=estimate.settings,
        )

    def _figures(self, search: Search, error: float | None, lone: Estimate | None) -> dict[str, Any]:
        standing = search.root.standing
        proved = standing.proved
        # Markov's inequality needs no mixing.
        bound = max(proved, standing.unbiased + math.log1p(-self.goal.confidence))
        most = standing.bound + _ROUNDING * (1 + abs(standing.bound))
        figures: dict[str, Any] = {"log10_upper_bound": most / _LN_10} if most < math.inf else {}
        if standing.figure == -math.inf:
            return figures | ({"log10_lower_bound": bound / _LN_10} if bound > -math.inf else {})

        def amount(log: float) -> Amount:
            return amounts.from_log10(log / _LN_10, weighted=self.problem._is_weighted)

        log_count = min(max(standing.figure, proved), most)
        if error is not None:
            low, high = log_count + math.log1p(-error) if error < 1 else proved, log_count + math.log1p(error)
            if lone and lone.log_interval and lone.log_count is not None:
                low, high = (end - lone.log_count + standing.figure for end in lone.log_interval)
                bound = low
            ends = max(low, proved), min(high, most)
            figures |= {"rel_error": error, "log10_interval": tuple(end / _LN_10 for end in ends)}
            figures["interval"] = tuple(map(amount, ends))
        figures |= {"count": amount(log_count), "log10_count": log_count / _LN_10}
        return figures | {"log10_lower_bound": min(bound, log_count) / _LN_10}

    def _without_replicates(
        self, search: Search, tops: Sequence[Case], doubts: Sequence[str], cause: str | None
    ) -> tuple[str, list[str]]:
        if search.root.standing.figure == -math.inf:
            return self.method, [*doubts, *(self._too_early(cause) if cause else [self.last_resort])]
        aims = [(top.pilots, top.pilots.aim(top.target_se)) for top in tops]
        cheapest = [
            min((each.forecast(aim), each.method) for each in pilots.all if each.opinion) for pilots, aim in aims
        ]
        rough = "This figure is rough: it is from one pilot run, has no interval, and may be far out."
        seconds = sum(steps for steps, _ in cheapest) * _STEP_SECONDS / self.control.threads
        notes = [*doubts, f"{cause or 'The pilots failed'} before any replicate counted. {rough}"]
        return cheapest[0][1], notes + ([] if doubts else self._forecast(seconds))

    def _explain(self, search: Search, speaker: Case, doubts: Sequence[str], cause: str | None) -> list[str]:
        assert speaker.replicates is not None
        replicates, error, asked = speaker.replicates, search.error(), f"±{percent(self.goal.rel_error)}"
        done, advice = plural(len(replicates), "replicate"), replicates.plan.advice
        if doubts or search.root.standing.figure == -math.inf:
            failures = [*doubts, *_what_is_open(search)] or [f"No solution turned up in {done}."]
            return [*failures, *([f"{cause}."] if cause else []), f"{advice} {self.last_resort}".strip()]
        if error is None and len(replicates) < 2:
            return [f"There is no interval from {done}. {f'{cause}.' if cause else 'Use more replicates.'}"]
        if error is None:
            unaudited = "So the figure has no interval, and may be far too low."
            return [f"{cause or 'The work ended'} after {done}, before they had passed their audit. {unaudited}"]
        if cause is not None:
            return [f"{cause} after {done}, before {asked} was confirmed.", *self._forecast(replicates.seconds_short)]
        if replicates.estimate.exhausted:
            return [f"This method cannot reach {asked} in the memory that it allows itself. {advice}"]
        return [f"{done} gave ±{percent(error)}, and not {asked}. Use more, or leave their number open."]

    def _too_early(self, cause: str) -> list[str]:
        advice = "Try the auto method, which estimates." if self.method == "exact" else "Allow it more time."
        return [f"{cause} before there was an estimate.", advice]

    def _forecast(self, seconds_short: float) -> list[str]:
        seconds = self.control.seconds + seconds_short
        return [f"It would need roughly {long_duration(seconds)} in all."] if seconds < 1e15 else []

    def _result(self, status: str, method: str, notes: Sequence[str], **figures: Any) -> Result:
        return Result(
            status=status,
            method=method,
            confidence=self.goal.confidence,
            seed=self.seed,
            seconds=self.control.seconds,
            problem=self.problem._record(),
            notes=(*self.problem._notes, *notes),
            **figures,
        )


_REASON = "an exact count was too costly, and its pilot promised the quickest answer."


def _regions(top: Case) -> int:
    stack, regions = [top], 1
    while stack:
        sides = stack.pop().sides
        regions += bool(sides)
        stack += [case for side in sides for case in side.cases]
    return regions


def _what_is_open(search: Search) -> list[str]:
    split = [top for top in search.root.cases if top.sides and top.count is None]
    if not split:
        return []
    left = [case for case, _ in search.leaves() if not case.is_audited]
    unmeasured = sum(case.standing.figure == -math.inf for case in left)
    text = f"So it was split into {sum(map(_regions, split)):,} cases, of which {len(left):,} could not be closed."
    return [text + (f" In {unmeasured:,} of those no run reached a solution." if unmeasured else "")]
