"""The plots of an experiment's report."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from splitcount._experiments.summary import Summary
from splitcount._model import amounts
from splitcount._reports import plots
from splitcount._reports.blocks import Block, Gallery, Plot
from splitcount._reports.galleries import DESCENT, descent_of

_MOST_POINTS = 300


def of_problem(summaries: Sequence[Summary]) -> list[Block]:
    estimates = {s.method: np.array([x for x in s._log10_estimates if x > -math.inf]) for s in summaries}
    if not any(map(len, estimates.values())):
        return []
    truth = summaries[0].true_count
    median = float(np.median(np.concatenate(list(estimates.values()))))
    reference = (amounts.log10(truth), "true count") if truth else (median, "median run")
    sample = {method: logs[:_MOST_POINTS] for method, logs in estimates.items()}
    gallery = [Plot(plots.side_by_side(sample, reference), "The methods side by side: a dot for each run's estimate.")]
    costs = {s.method: s.time_to_1_percent or 0.0 for s in summaries}
    if sum(map(bool, costs.values())) > 1:
        gallery.append(Plot(plots.costs(costs), "t@1%, the one-core time to an RE of 1%. Further left is better."))
    means = {s.method: _running_mean(s) for s in summaries}
    if any(len(track) > 1 for track in means.values()):
        caption = "The average as the runs add up, within its 95% interval."
        gallery.append(Plot(plots.convergence(means, "runs", reference), caption))
    firsts = {s.method: next((r.result for r in s.runs if r._figures and r._figures.levels), None) for s in summaries}
    descents = {method: [] if result is None else descent_of(result) for method, result in firsts.items()}
    if any(descents.values()):
        gallery.append(Plot(plots.descent(descents), f"{DESCENT} One run of each method."))
    return [Gallery(gallery)]


def _running_mean(summary: Summary) -> plots.Track:
    from scipy.special import stdtrit

    logs = np.array(summary._log10_estimates)
    if summary.log10_mean is None or summary.log10_mean == -math.inf:
        return np.empty((0, 4))
    offsets = 10 ** (logs - summary.log10_mean) - 1  # centred, so that the running variance keeps its digits
    n = np.arange(1, len(logs) + 1)
    mean = np.cumsum(offsets) / n
    with np.errstate(divide="ignore", invalid="ignore"):
        variance = np.maximum(0, np.cumsum(offsets**2) - n * mean**2) / (n - 1)
        half_width = stdtrit(n - 1, 0.975) * np.sqrt(variance / n)
        ends = np.log10(np.maximum(0, 1 + np.array([mean, mean - half_width, mean + half_width]))) + summary.log10_mean
    shown = np.unique(np.geomspace(1, len(logs), _MOST_POINTS).round().astype(int)) - 1
    track: plots.Track = np.column_stack([n, *ends])[shown]
    return track
