"""The one driver: asks any plan for records, in rounds, until their estimate is precise."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from splitcount import _core
from splitcount._estimation import tuning
from splitcount._estimation.averaging import Average
from splitcount._estimation.plan import Estimate, Plan, Record, Replicator

DRAWING_REPLICATES = 12
"""Only the first few make draws, which slow a replicate and take memory."""

# Threads wait for each other at the end of a batch, so batches grow to this share of the run so far, within bounds.
_BATCH_SHARE = 0.25
_BATCH_SECONDS = (0.25, 2.0)
_GROWTH = (1.15, 3)


@dataclass(frozen=True)
class Goal:
    rel_error: float
    confidence: float
    replicates: int | None = None

    @property
    def target_se(self) -> float:
        return self.rel_error / self.quantile(tuning.FIRST_ROUND)

    def quantile(self, replicates: int) -> float:
        return _core.student_quantile((1 + self.confidence) / 2, replicates - 1)

    def achieved(self, estimate: Estimate, replicates: int) -> float | None:
        """The interval's half-width over the estimate."""
        if estimate.log_count is None:
            return None
        if estimate.log_interval is not None:
            low, high = (math.exp(end - estimate.log_count) for end in estimate.log_interval)
            return (high - low) / 2
        if estimate.rel_se is None or replicates < 2:
            return None
        # Replicates that agree to the last bit still carry the rounding of their logarithms.
        se = max(estimate.rel_se, estimate.least_se)
        return max(self.quantile(replicates) * se, 1e-13 * max(10, abs(estimate.log_count)))


class Replicates:
    """Every decision is taken at a number of replicates that depends on the seed alone.

    The replicates between two decisions run in batches that follow the clock. A batch counts whole or not at all,
    because the replicates that finish first are a biased sample.
    """

    def __init__(
        self,
        plan: Plan,
        goal: Goal,
        control: _core.Control,
        *,
        draws: int = 0,
        report: Callable[[float], None] = lambda share: None,
        replicator: Replicator | None = None,
    ) -> None:
        """`report` is called after each batch, with the share of the expected replicates that are done."""
        self.plan, self._goal, self._control, self._draws, self._report = plan, goal, control, draws, report
        self._replicator = replicator or Replicator()
        self.records: list[Record] = []
        self._expected = float(goal.replicates or plan.first_round)
        self._seconds = self._sizing_se = 0.0
        self._combined = 0, Estimate()

    def __len__(self) -> int:
        return len(self.records)

    @property
    def estimate(self) -> Estimate:
        own = self._own_estimate
        # Stopping when the replicates happen to agree would under-cover. So the error is no smaller than the one that
        # this round was sized by (Stein, 1945).
        return own if own.rel_se is None else replace(own, rel_se=max(own.rel_se, self._sizing_se))

    @property
    def error(self) -> float | None:
        return self._goal.achieved(self.estimate, len(self))

    @property
    def is_enough(self) -> bool:
        return len(self) >= min(self._goal.replicates or self.plan.first_round, self.plan.most_replicates)

    @property
    def log_unbiased(self) -> float:
        """Of a number of replicates that does not depend on their values."""
        fixed = self.records[: self._goal.replicates or self.plan.first_look]
        return Average.of([record.log_unbiased for record in fixed]).log_mean if fixed else -math.inf

    @property
    def seconds_short(self) -> float:
        """About how much longer they need."""
        needed, se = self._expected, self.estimate.rel_se
        if self._goal.replicates is None and se is not None:
            needed = max(needed, len(self) * (se / self.plan.target_se) ** (1 / self.plan.error_decay))
        return max(0.0, needed / max(len(self), 1) - 1) * self._seconds

    def rounds(self, is_done: Callable[[], bool] = lambda: False) -> Iterator[float]:
        """Goes on to the goal, unless there is a doubt or it `is_done`. Each round's steps are yielded before it."""
        size = int(min(self._goal.replicates or self.plan.first_look, self.plan.most_replicates))
        while True:
            yield self.expect(size)
            self.grow_to(size)
            excess = (self.error or math.inf) / self._goal.rel_error
            if self.estimate.doubts or self.estimate.exhausted or self._goal.replicates or is_done():
                return
            if self.is_enough and excess <= 1:
                return
            size = self.next_size(excess)

    def next_size(self, excess: float) -> int:
        """For an error that is `excess` times too large."""
        if not self.is_enough:
            return self.plan.first_round
        (least, most), decay = _GROWTH, self.plan.error_decay
        self._expected = len(self) * max(1.1 * min(excess, 1e9) ** (1 / decay), least)
        size = math.ceil(min(self._expected, most * len(self), self.plan.most_replicates))
        self._sizing_se = (self._own_estimate.rel_se or 0.0) * (len(self) / size) ** decay
        return size

    def expect(self, size: int) -> float:
        """Lets workers start on what is missing to this size. Returns its steps."""
        drawing = min(size, DRAWING_REPLICATES if self._draws else 0)
        self._replicator.expect(self.plan, range(len(self), drawing), self._draws)
        self._replicator.expect(self.plan, range(max(len(self), drawing), size), 0)
        return (size - len(self)) * self.plan.steps

    def grow_to(self, size: int) -> None:
        control, batch = self._control, self._control.threads
        while (done := len(self)) < size:
            start, draws = control.seconds, self._draws if done < DRAWING_REPLICATES else 0
            count = min(batch, (min(size, DRAWING_REPLICATES) if draws else size) - done)
            self.records += self._replicator.records(self.plan, range(done, done + count), draws, control)
            self._seconds += control.seconds - start
            control.check()
            pace = max(control.seconds - start, 1e-6) / count
            shortest, longest = _BATCH_SECONDS
            seconds = min(max(shortest, _BATCH_SHARE * control.seconds), longest, control.seconds_left / 2)
            batch = control.threads * max(1, min(int(seconds / pace), 16 * batch) // control.threads)
            self._report(len(self) / max(self._expected, size))

    @property
    def _own_estimate(self) -> Estimate:
        if self._combined[0] != len(self):
            self._combined = len(self), self.plan.combine(self.records, self._goal.confidence)
        return self._combined[1]
