"""The statistics of one method's runs on one problem."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from statistics import fmean

from splitcount._estimation.averaging import Average
from splitcount._experiments.records import Run
from splitcount._model.big_counts import Count

_LN_10 = math.log(10)
_ROUNDING = 1e-13
"""Two logarithms of one count differ by less than this share."""


@dataclass(frozen=True)
class Summary:
    """A figure that the runs cannot give is None."""

    problem: str
    method: str
    runs: Sequence[Run] = field(repr=False)
    statuses: Mapping[str, int]
    _log10_estimates: Sequence[float] = field(repr=False)
    log10_mean: float | None
    re: float | None
    """The paper's relative error: the estimates' standard deviation over their mean."""
    levels: float | None
    seconds: float | None
    time_to_1_percent: float | None
    """(RE / 0.01)² times a run's seconds on one core."""
    true_count: int | None
    bias: float | None
    """The mean over the true count, less 1."""
    intervals: int
    covered: int | None

    @property
    def estimates(self) -> int:
        return len(self._log10_estimates)

    @property
    def _all_exact(self) -> bool:
        return self.statuses.get("exact") == self.estimates

    @property
    def mean(self) -> int | None:
        if self._all_exact and (result := next(run for run in self.runs if run.status == "exact").result):
            return result.count
        return None if self.log10_mean is None else Count._from_log10(self.log10_mean)

    @property
    def coverage(self) -> float | None:
        """The share of the runs' intervals that hold the true count."""
        return self.covered / self.intervals if self.covered is not None and self.intervals else None


def summarise(problem: str, method: str, runs: Sequence[Run], true_count: int | None) -> Summary:
    done = [run._figures for run in runs if run._figures]
    logs = tuple(figures.log10_count for figures in done if figures.log10_count is not None)
    intervals = [(f.log10_low, f.log10_high) for f in done if f.log10_low is not None and f.log10_high is not None]
    log10_mean, re = _mean_and_spread(logs)
    core_seconds = [run._figures.seconds * run.threads for run in runs if run._figures]
    truth = None if true_count is None else math.log10(true_count) if true_count else -math.inf
    return Summary(
        problem=problem,
        method=method,
        runs=tuple(runs),
        statuses=dict(Counter(run.status for run in runs)),
        _log10_estimates=logs,
        log10_mean=log10_mean,
        re=re,
        levels=fmean(figures.levels for figures in done) if done else None,
        seconds=fmean(figures.seconds for figures in done) if done else None,
        time_to_1_percent=(re / 0.01) ** 2 * fmean(core_seconds) if re else None,
        true_count=true_count,
        bias=None if truth is None or log10_mean is None else _bias(log10_mean, truth),
        intervals=len(intervals),
        covered=None if truth is None else sum(_within(truth, low, high) for low, high in intervals),
    )


def _mean_and_spread(logs: Sequence[float]) -> tuple[float | None, float | None]:
    if len(set(logs)) <= 1:
        return logs[0] if logs else None, 0.0 if len(logs) > 1 else None
    average = Average.of([log10 * _LN_10 for log10 in logs])
    return average.log_mean / _LN_10, float(average.ratios.std(ddof=1))


def _bias(log10_mean: float, log10_truth: float) -> float:
    if _within(log10_truth, log10_mean, log10_mean):
        return 0.0
    offset = log10_mean - log10_truth
    return math.inf if offset > 300 else math.expm1(offset * _LN_10)


def _within(log10: float, low: float, high: float) -> bool:
    allowance = _ROUNDING * max(1.0, log10)
    return low - allowance <= log10 <= high + allowance
