"""An experiment in the paper's form: each run's levels, estimate and time, then their average and spread."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence

from splitcount._experiments.gallery import of_problem
from splitcount._experiments.records import Run
from splitcount._experiments.summary import Summary
from splitcount._model.result import TRUSTED_STATUSES
from splitcount._model.wording import duration, exact_figure, figure_of_log10, percent, plural, supported_digits
from splitcount._reports.blocks import Block, Heading, Paragraph, Table

LISTED_RUNS = 30
PLOTTED_PROBLEMS = 20
_KEY = (
    "RE is the runs' standard deviation over their mean. t@1% is the one-core time to an RE of 1%. "
    "Error is the half-width of a run's own interval."
)


def document(everything: Sequence[Summary], seed: int, with_plots: bool = False) -> list[Block]:
    if not everything:
        return [Paragraph("There are no runs.")]
    problems: dict[str, list[Summary]] = {}
    for summary in everything:
        problems.setdefault(summary.problem, []).append(summary)
    runs = sum(len(summary.runs) for summary in everything)
    blocks: list[Block] = [Paragraph(f"{plural(runs, 'run')}, seed {seed}. {_KEY}")]
    if with_plots and len(problems) > PLOTTED_PROBLEMS:
        blocks.append(Paragraph(f"Only the first {PLOTTED_PROBLEMS} problems are plotted."))
    for place, summaries in enumerate(problems.values()):
        blocks += _problem(summaries, with_plots and place < PLOTTED_PROBLEMS)
    return blocks


def _problem(summaries: Sequence[Summary], with_plots: bool) -> Iterator[Block]:
    first = summaries[0]
    yield Heading(first.problem, 2)
    truth = "" if first.true_count is None else f" The true count is {exact_figure(first.true_count)}."
    description = first.runs[0]._series.description
    yield Paragraph(f"{description[:1].upper()}{description[1:]}.{truth}")
    yield _comparison(summaries)
    if doubts := [f"{s.method} has {_tally(doubted)}" for s in summaries if (doubted := _doubted(s))]:
        yield Paragraph(f"Take care: {'; '.join(doubts)}.")
    if with_plots:
        yield from of_problem(summaries)
    for summary in summaries:
        yield Heading(summary.method, 3)
        yield from _series(summary)


def _comparison(summaries: Sequence[Summary]) -> Table:
    """Full labels would not fit a terminal, and each heads its own table below."""
    names = [summary.runs[0]._series.method for summary in summaries]
    labels = [s.method if names.count(name) > 1 else name for s, name in zip(summaries, names, strict=True)]
    rows = [
        [label, _mean(s), _share(s.re), _time(s.seconds), _time(s.time_to_1_percent), _share(s.bias, "+"), _covered(s)]
        for label, s in zip(labels, summaries, strict=True)
    ]
    kept = slice(5 if summaries[0].true_count is None else None)
    columns = ["Method", "Average", "RE", "Time", "t@1%", "Bias", "Covered"]
    return Table(columns[kept], [row[kept] for row in rows], worded=["Method"])


def _series(summary: Summary) -> Iterator[Block]:
    runs = summary.runs
    levels = "" if summary.levels is None else f"{round(summary.levels, 1):g}"
    average = ["Average", levels, _mean(summary), "", _time(summary.seconds), ""]
    columns = ["Run", "Levels", "Estimate", "Error", "Time", "Status"]
    yield Table(columns, [_row(run, summary) for run in runs[:LISTED_RUNS]], worded=["Status"], footer=[average])

    remarks = [] if summary.re is None else [f"RE {percent(summary.re)}."]
    remarks.append(f"Runs: {_tally(summary.statuses)}.")
    if 0 < summary.estimates < len(runs):
        remarks.append(f"The average is of the {summary.estimates:,} that gave an estimate.")
    if len(runs) > LISTED_RUNS:
        remarks.append(f"The first {LISTED_RUNS} are listed; the CSV report has them all.")
    yield Paragraph(" ".join(remarks))
    for error in list(dict.fromkeys(run.error for run in runs if run.error))[:3]:
        yield Paragraph(f"Failed: {error}")


def _doubted(summary: Summary) -> dict[str, int]:
    """An imprecise run is sound, and so is an average of such runs."""
    return {status: n for status, n in summary.statuses.items() if status not in (*TRUSTED_STATUSES, "imprecise")}


def _tally(statuses: Mapping[str, int]) -> str:
    return ", ".join(f"{number:,} {status}" for status, number in statuses.items())


def _row(run: Run, summary: Summary) -> list[str]:
    figures = run._figures
    if figures is None:
        return [str(run.number), "", "", "", "", run.status]
    log10, error = figures.log10_count, figures.rel_error
    estimate = "" if log10 is None else _figure(summary, log10, error, exact=run.status == "exact")
    half_width = f"±{percent(error)}" if error else ""
    return [str(run.number), str(figures.levels), estimate, half_width, _time(figures.seconds), run.status]


def _mean(summary: Summary) -> str:
    if summary.log10_mean is None:
        return ""
    standard_error = None if summary.re is None else summary.re / math.sqrt(summary.estimates)
    return _figure(summary, summary.log10_mean, standard_error, exact=summary._all_exact)


def _figure(summary: Summary, log10: float, error: float | None, *, exact: bool) -> str:
    digits = (9 if log10 < 9 else 6) if exact else min(6, max(3, supported_digits(log10, error)))
    is_negative = summary._is_weighted and any(run._figures.is_negative for run in summary.runs if run._figures)
    return "-" * is_negative + figure_of_log10(log10, digits, weighted=summary._is_weighted)


def _share(value: float | None, plus: str = "") -> str:
    if value is None:
        return ""
    if value > 1000:
        return f"×{value + 1:.1e}"
    return (plus if value > 0 else "") + percent(value)


def _time(seconds: float | None) -> str:
    return "" if seconds is None else duration(seconds)


def _covered(summary: Summary) -> str:
    return "" if summary.coverage is None else f"{summary.covered}/{summary.intervals}"
