"""The statistics of one method's runs on one problem."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from statistics import fmean

from splitcount._estimation.averaging import Average
from splitcount._experiments.records import Run
from splitcount._model import amounts
from splitcount._model.amounts import Amount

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
    true_count: Amount | None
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

    @cached_property
    def _is_weighted(self) -> bool:
        return next((result._is_weighted for run in self.runs if (result := run.result)), False)

    @property
    def mean(self) -> Amount | None:
        if self._all_exact and (result := next(run for run in self.runs if run.status == "exact").result):
            return result.count
        return None if self.log10_mean is None else amounts.from_log10(self.log10_mean, weighted=self._is_weighted)

    @property
    def coverage(self) -> float | None:
        """The share of the runs' intervals that hold the true count."""
        return self.covered / self.intervals if self.covered is not None and self.intervals else None


def summarise(problem: str, method: str, runs: Sequence[Run], true_count: Amount | None) -> Summary:
    done = [run._figures for run in runs if run._figures]
    logs = tuple(figures.log10_count for figures in done if figures.log10_count is not None)
    intervals = [(f.log10_low, f.log10_high) for f in done if f.log10_low is not None and f.log10_high is not None]
    log10_mean, re = _mean_and_spread(logs)
    core_seconds = [run._figures.seconds * run.threads for run in runs if run._figures]
    truth = None if true_count is None else amounts.log10(true_count)
    # The logarithms are of magnitudes. Only an exact count can be negative, so all the runs have one sign.
    has_wrong_sign = true_count is not None and (true_count < 0) != any(each.is_negative for each in done)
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
        bias=None if truth is None or log10_mean is None else _bias(log10_mean, truth, has_wrong_sign),
        intervals=len(intervals),
        covered=None
        if truth is None
        else sum(_within(truth, low, high) and not has_wrong_sign for low, high in intervals),
    )


def _mean_and_spread(logs: Sequence[float]) -> tuple[float | None, float | None]:
    if len(set(logs)) <= 1:
        return logs[0] if logs else None, 0.0 if len(logs) > 1 else None
    average = Average.of([log10 * _LN_10 for log10 in logs])
    return average.log_mean / _LN_10, float(average.ratios.std(ddof=1))


def _bias(log10_mean: float, log10_truth: float, has_wrong_sign: bool = False) -> float:
    if has_wrong_sign:
        return -2 - _bias(log10_mean, log10_truth)
    if _within(log10_truth, log10_mean, log10_mean):
        return 0.0
    offset = log10_mean - log10_truth
    return math.inf if offset > 300 else math.expm1(offset * _LN_10)


def _within(log10: float, low: float, high: float) -> bool:
    allowance = _ROUNDING * max(1.0, abs(log10) if log10 > -math.inf else 0.0)
    return low - allowance <= log10 <= high + allowance
