"""Turns where a run stands into a result: its status, its interval, and the notes that explain them."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from splitcount import _core
from splitcount._estimation.averaging import markov_bound
from splitcount._estimation.estimator import Estimate
from splitcount._estimation.rounds import Goal, Outcome
from splitcount._model import amounts
from splitcount._model.part import Part, Reduction
from splitcount._model.problem import Problem
from splitcount._model.result import Result
from splitcount._model.wording import long_duration, percent, plural

_LN_10 = math.log(10)


@dataclass(frozen=True)
class Verdict:
    problem: Problem
    goal: Goal
    seed: int
    control: _core.Control
    last_resort: str
    """What to try when every estimate stays in doubt."""

    def exact(
        self, method: str, reduction: Reduction[Part], notes: Sequence[str], details: Mapping[str, Any]
    ) -> Result:
        count = reduction.factor
        if self.problem._is_weighted:
            count = amounts.trimmed(amounts.as_decimal(count), amounts.EXACT_DIGITS)
        log10 = amounts.log10(count)
        figures: dict[str, Any] = {"count": count, "interval": (count, count)}
        figures |= {"log10_count": log10, "log10_interval": (log10, log10)}
        figures |= {"log10_lower_bound": None if count < 0 else log10, "rel_error": 0.0, "details": details}
        return self._result("exact", method, [*reduction.notes, *notes], **figures)

    def nothing(self, method: str, reduction: Reduction[Part], cause: str | None) -> Result:
        advice = "Try the auto method, which estimates." if method == "exact" else "Allow it more time."
        notes = [*reduction.notes, f"{cause} before there was an estimate.", advice]
        status = "imprecise" if reduction.has_solution else "no-solution-found"
        return self._result(status, method, notes, **_sure_figures(reduction))

    def estimated(self, outcome: Outcome, reduction: Reduction[Part], cause: str | None) -> Result:
        estimate, log10_factor = outcome.estimate, amounts.log10(reduction.factor)
        error = self.goal.achieved(estimate)
        if estimate.log_count is None and not reduction.has_solution:
            status = "no-solution-found"
        else:
            status = "unreliable" if estimate.doubts else "converged" if outcome.converged else "imprecise"
        return self._result(
            status,
            outcome.method,
            [*reduction.notes, *self._explain(status, outcome, error, cause)],
            **(self._figures(estimate, error, log10_factor) or _sure_figures(reduction)),
            replicates=estimate.replicates,
            levels=[{**level, "log10_size": level["log10_size"] + log10_factor} for level in estimate.levels],
            details=estimate.details,
            settings=estimate.settings,
        )

    def _figures(self, estimate: Estimate, error: float | None, log10_factor: float) -> dict[str, Any]:
        if estimate.log_count is None:
            return {}

        def log10(log: float) -> float:
            return log / _LN_10 + log10_factor

        def amount(log10: float) -> amounts.Amount:
            return amounts.from_log10(log10, weighted=self.problem._is_weighted)

        # A solution was seen, so no figure is below one.
        log_count, bound = max(estimate.log_count, 0.0), estimate.log_lower_bound
        if bound is None and estimate.log_unbiased is not None:
            bound = markov_bound([estimate.log_unbiased], self.goal.confidence)
        bound = min(max(bound or 0.0, 0.0), log_count)
        figures: dict[str, Any] = {"log10_count": log10(log_count), "log10_lower_bound": log10(bound)}
        figures["count"] = amount(log10(log_count))
        if error is not None:
            low = log_count + math.log1p(-error) if error < 1 else 0.0
            low, high = estimate.log_interval or (low, log_count + math.log1p(error))
            ends = (log10(max(low, 0.0)), log10(max(high, 0.0)))
            figures |= {"rel_error": error, "log10_interval": ends, "interval": tuple(map(amount, ends))}
        return figures

    def _explain(self, status: str, outcome: Outcome, error: float | None, cause: str | None) -> list[str]:
        estimate, asked = outcome.estimate, f"±{percent(self.goal.rel_error)}"
        done = plural(estimate.replicates, "replicate")
        if status == "converged":
            return []
        if outcome.is_rough:
            rough = "This figure is rough: it is from one pilot run, has no interval, and may be far out."
            return [*estimate.doubts, f"{cause} before any replicate counted. {rough}", *self._forecast(outcome)]
        if status != "imprecise" or estimate.log_count is None:
            failures = estimate.doubts or (f"No solution turned up in {done}.",)
            return [*failures, *([f"{cause}."] if cause else []), f"{outcome.advice} {self.last_resort}".strip()]
        if cause is not None:
            return [f"{cause} after {done}, before {asked} was confirmed.", *self._forecast(outcome)]
        if estimate.exhausted:
            return [f"This method cannot reach {asked} in the memory that it allows itself. {outcome.advice}"]
        if error is None:
            return [f"There is no interval from {done}. Use more replicates."]
        return [f"{done} gave ±{percent(error)}, and not {asked}. Use more, or leave their number open."]

    def _forecast(self, outcome: Outcome) -> list[str]:
        if outcome.seconds_short is None or outcome.estimate.doubts:
            return []
        needed = long_duration(self.control.seconds + outcome.seconds_short)
        return [f"It would need roughly {needed} in all."]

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


def _sure_figures(reduction: Reduction[Part]) -> dict[str, Any]:
    """What is known without an estimate."""
    return {"log10_lower_bound": amounts.log10(reduction.factor)} if reduction.has_solution else {}
