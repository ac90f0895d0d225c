"""The one driver: runs any method's replicates in rounds, and stops at the precision asked for."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from splitcount import _core
from splitcount._estimation.estimator import Estimate, Estimator

# Threads wait for each other at the end of a batch, so batches grow to this share of the run so far, within bounds.
_BATCH_SHARE = 0.25
_BATCH_SECONDS = (0.25, 2.0)
# Only for telling the user how long a run would have taken.
_STEP_SECONDS = 5e-9
_MOST_GROWTH = 3
_LEAST_GROWTH = 1.15


@dataclass(frozen=True)
class Goal:
    rel_error: float
    confidence: float
    replicates: int | None

    @property
    def target_se(self) -> float:
        return self.rel_error / self.quantile(Estimator.first_round)

    def quantile(self, replicates: int) -> float:
        return _core.student_quantile((1 + self.confidence) / 2, replicates - 1)

    def achieved(self, estimate: Estimate) -> float | None:
        """The interval's half-width over the estimate."""
        if estimate.log_count is None:
            return None
        if estimate.log_interval is not None:
            low, high = (math.exp(end - estimate.log_count) for end in estimate.log_interval)
            return (high - low) / 2
        if estimate.rel_se is None or estimate.replicates < 2:
            return None
        # Replicates that agree to the last bit still carry the rounding of their logarithms.
        return max(self.quantile(estimate.replicates) * estimate.rel_se, 1e-13 * max(10, abs(estimate.log_count)))


@dataclass(frozen=True)
class Outcome:
    """Where a method stands."""

    method: str
    estimate: Estimate
    converged: bool = False
    advice: str = ""
    is_rough: bool = False
    """The figure is a pilot's."""
    seconds_short: float | None = None
    """About how much longer an unfinished run would need."""


class Rounds:
    """Every decision is taken at a number of replicates that depends on the seed alone.

    The replicates between two decisions run in batches that follow the clock. A batch counts whole or not at all,
    because the replicates that finish first are a biased sample.
    """

    def __init__(self, goal: Goal, control: _core.Control, report: Callable[[float], None]) -> None:
        """`report` is called after each batch, with the share of the expected replicates that are done."""
        self.goal, self._control, self._report = goal, control, report
        self._estimator: Estimator | None = None
        self._done = 0
        self._expected = self._seconds = 0.0
        """The replicates that the attempt looks like needing, and the time that those done have taken."""
        self._doubted: Outcome | None = None

    def pursue(self, estimator: Estimator) -> Outcome:
        """Converge, with more effort after each doubt, for as long as there is more."""
        while True:
            outcome = self.converge(estimator)
            if not self.escalate(estimator, outcome):
                return outcome

    def escalate(self, estimator: Estimator, outcome: Outcome) -> bool:
        doubted = bool(outcome.estimate.doubts) and not outcome.estimate.exhausted
        return doubted and self.goal.replicates is None and estimator.escalate()

    def converge(self, estimator: Estimator) -> Outcome:
        """Run fresh replicates until they are precise enough, or in doubt."""
        goal = self.goal
        self._estimator, self._done, self._seconds = estimator, 0, 0.0
        estimator.prepare()
        size = goal.replicates or estimator.first_look or estimator.first_round
        expected = float(goal.replicates or estimator.first_round)
        sizing_se = 0.0
        while True:
            self._run_to(estimator, size, expected)
            estimate = estimator.estimate(goal.confidence)
            own_error, own_se = goal.achieved(estimate), estimate.rel_se
            if own_se is not None:
                # Stopping when the replicates happen to agree would under-cover. So the error is no smaller than
                # the one that this round was sized by (Stein, 1945).
                estimate = replace(estimate, rel_se=max(own_se, sizing_se))
            error = goal.achieved(estimate)
            enough = goal.replicates is not None or size >= estimator.first_round
            converged = enough and not estimate.doubts and error is not None and error <= goal.rel_error
            outcome = Outcome(estimator.name, estimate, converged, estimator.advice)
            if converged or estimate.doubts or estimate.exhausted or goal.replicates is not None:
                return self._conclude(outcome)
            if not enough:
                size = estimator.first_round
                continue
            growth = _MOST_GROWTH if own_error is None else (own_error / goal.rel_error) ** (1 / estimator.error_decay)
            expected = size * max(1.1 * growth, _LEAST_GROWTH)
            size = math.ceil(min(expected, _MOST_GROWTH * size))
            sizing_se = (own_se or 0.0) * (self._done / size) ** estimator.error_decay

    def so_far(self, estimators: Sequence[Estimator] = ()) -> Outcome | None:
        """What stands if the run ends now. Without an estimate, that is the figure of one of their pilots."""
        outcome = self._of_replicates()
        roughs = [(rough, each.name) for each in estimators if (rough := each.rough())]
        if not roughs or (outcome and outcome.estimate.log_count is not None):
            return outcome
        rough, method = min(roughs, key=lambda pair: pair[0].steps)
        doubts = outcome.estimate.doubts if outcome and outcome.method == method else ()
        seconds = rough.steps * _STEP_SECONDS / self._control.threads
        return Outcome(method, Estimate(0, rough.log_count, doubts=doubts), is_rough=True, seconds_short=seconds)

    def _of_replicates(self) -> Outcome | None:
        """An attempt that is too short to judge does not lift an earlier doubt."""
        estimator = self._estimator
        if estimator is None or self._done == 0:
            return self._doubted
        estimate = estimator.estimate(self.goal.confidence)
        needed = self._expected
        if self.goal.replicates is None and estimate.rel_se is not None:
            needed = max(needed, self._done * (estimate.rel_se / self.goal.target_se) ** (1 / estimator.error_decay))
        seconds = (needed / self._done - 1) * self._seconds
        outcome = Outcome(estimator.name, estimate, advice=estimator.advice, seconds_short=seconds)
        if self._doubted is None or self._done >= estimator.first_round or outcome.method != self._doubted.method:
            return outcome
        if outcome.estimate.log_count is None:
            return self._doubted
        doubts = outcome.estimate.doubts or self._doubted.estimate.doubts
        return replace(outcome, estimate=replace(outcome.estimate, doubts=doubts))

    def _conclude(self, outcome: Outcome) -> Outcome:
        self._estimator = None
        if outcome.estimate.log_count is None and self._doubted and self._doubted.estimate.log_count is not None:
            # Solutions that an earlier attempt found are still found.
            earlier = self._doubted
            outcome = replace(earlier, estimate=replace(earlier.estimate, exhausted=outcome.estimate.exhausted))
        self._doubted = outcome
        return outcome

    def _run_to(self, estimator: Estimator, size: int, expected: float) -> None:
        control, batch, self._expected = self._control, self._control.threads, expected
        while self._done < size:
            start, count = control.seconds, min(batch, size - self._done)
            estimator.run(count)
            self._done += count
            self._seconds += control.seconds - start
            control.check()
            pace = max(control.seconds - start, 1e-6) / count
            shortest, longest = _BATCH_SECONDS
            seconds = min(max(shortest, _BATCH_SHARE * control.seconds), longest, control.seconds_left / 2)
            batch = control.threads * max(1, min(int(seconds / pace), 16 * count) // control.threads)
            self._report(self._done / expected)
