"""`splitcount test`."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import Any

import click

from splitcount._cli import exits, options, terminal
from splitcount._cli.deadline import charged_to
from splitcount._jobs.null_draws import Settings
from splitcount._jobs.null_run import Question, run_test
from splitcount._jobs.null_test import null_test
from splitcount._model.errors import import_extra
from splitcount._nulls import report as wording
from splitcount._nulls.figure import figure_of
from splitcount._nulls.intake import take_in
from splitcount._nulls.keeps import KEEPS, VOLUME_TEST
from splitcount._nulls.named import NAMES
from splitcount._nulls.result import NullTest
from splitcount._nulls.tally import ALTERNATIVES
from splitcount._reports import plain

_IMAGES = (".png", ".pdf", ".svg")


@click.command(short_help="Test a table or a network against its null model.")
@click.argument("file")
@click.option(
    "--statistic",
    type=click.Choice(list(NAMES), case_sensitive=False),
    required=True,
    metavar="NAME",
    help=f"One of {', '.join(NAMES)}.",
)
@click.option("--among", metavar="A,B", help="The rows that exclusivity or co-occurrence reads.")
@click.option("-n", "n", type=int, default=9999, metavar="N", help="How many to draw.  [9999]")
@click.option("--rel-error", type=float, metavar="X", help="Estimate the p-value to this share, however small it is.")
@click.option(
    "--alternative",
    type=click.Choice(ALTERNATIVES),
    help="[greater for chi-square, fisher and exclusivity, and else two-sided]",
)
@click.option(
    "--keep",
    type=click.Choice(list(KEEPS)),
    metavar="NULL",
    help="presence: a 0/1 table's margins, or the degrees. individuals: the margins of counts, as in a test of "
    "independence. counts: the same, with all tables equally likely. rows, columns: only those sums. "
    "mutual: a digraph's mutual arcs too. connected: a graph in one piece.  [presence]",
)
@click.option("--strata", metavar="COLUMN", help="Keep the margins within each of this column's groups of rows.")
@click.option("--transpose", is_flag=True, help="Swap the table's rows and columns, once it is read.")
@options.reading
@options.running
@click.option("--json", is_flag=True, help="Print the whole result as JSON.")
@click.option(
    "--report", metavar="FILE", help="Write a report too (.html, .md, .csv), or its figure (.png, .pdf, .svg)."
)
def test(
    file: str, keep: str | None, strata: str | None, transpose: bool, json: bool, report: str | None, **rest: Any
) -> int:
    """Test whether a statistic of the table or the network in FILE is surprising, given its margins or degrees."""

    if report is not None:
        _check_report(report, file)
    question = Question.checked(*map(rest.pop, ("statistic", "n", "alternative", "among", "rel_error")))
    running = (null_test.__kwdefaults__ or {}) | options.take(rest, "seed", "threads", "time_limit")
    settings = Settings.checked(running["seed"], running["threads"], running["time_limit"], rounds=None)
    usual = "individuals" if question.statistic == "fisher" else "counts" if rest["kind"] == "counts" else "presence"
    with charged_to(settings.time_limit):
        observed = take_in(file, keep or usual, strata, (), options.given(rest))

    def deliver(result: NullTest, doubts: list[str]) -> None:
        try:
            if not terminal.streams_are_one():
                for doubt in [VOLUME_TEST] * (json and VOLUME_TEST in result.notes) + doubts:
                    terminal.remark(f"Warning: {doubt}")
            blocks = wording.document(result, with_plots=False)
            terminal.answer(result.to_json() if json else plain.render(blocks, terminal.width()))
        finally:  # the report is wanted even if nobody reads the answer
            if report is not None:
                _write_report(report, result)

    try:
        result, doubts = run_test(observed.transposed() if transpose else observed, question, settings, progress=None)
    except KeyboardInterrupt as interrupt:
        if (so_far := getattr(interrupt, "partial", None)) is not None:
            deliver(so_far, [])
        raise
    deliver(result, doubts)
    return exits.IN_DOUBT if doubts else exits.TRUSTED


def _check_report(path: str, source: str) -> None:
    from splitcount._reports import files  # the formats of reports load only when one is asked for

    files.check_destination(path, sources=[source], images=_IMAGES)
    if Path(path).suffix.lower() in _IMAGES:
        import_extra("matplotlib", "plot", "Drawing a figure")


def _write_report(path: str, test: NullTest) -> None:
    from splitcount._reports import atomic, files

    if (suffix := Path(path).suffix.lower()) in _IMAGES:
        with atomic.replacing(path) as file:
            file.write(figure_of(test).image(suffix[1:]))
    else:
        title = f"Test of {test.statistic_name} in {test.problem['source']}"
        files.write(path, title, partial(wording.document, test), wording.rows(test))
