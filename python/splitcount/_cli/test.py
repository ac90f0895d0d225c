"""`splitcount test`."""

from __future__ import annotations

from functools import partial
from typing import Any

import click

from splitcount._cli import exits, options, terminal
from splitcount._cli.deadline import charged_to
from splitcount._jobs.null_draws import Settings
from splitcount._jobs.null_test import null_test, run_test
from splitcount._nulls import report as wording
from splitcount._nulls.intake import KEEPS, take_in
from splitcount._nulls.named import NAMES
from splitcount._nulls.result import NullTest
from splitcount._nulls.tally import ALTERNATIVES
from splitcount._reports import plain


@click.command(short_help="Test a table or a network against its null model.")
@click.argument("file")
@click.option(
    "--statistic",
    type=click.Choice(list(NAMES), case_sensitive=False),
    required=True,
    metavar="NAME",
    help=f"One of {', '.join(NAMES)}.",
)
@click.option("-n", "n", type=int, default=9999, metavar="N", help="How many to draw.  [9999]")
@click.option("--alternative", type=click.Choice(ALTERNATIVES), default="two-sided", help="[two-sided]")
@click.option(
    "--keep",
    type=click.Choice(KEEPS),
    help="Draw 0/1 tables or networks, tables of counts that are all equally likely, or those of Fisher's test.  "
    "[presence]",
)
@click.option("--strata", metavar="COLUMN", help="Keep the margins within each of this column's groups of rows.")
@options.reading
@options.running
@click.option("--json", is_flag=True, help="Print the whole result as JSON.")
@click.option("--report", metavar="FILE", help="Write a report too: .html (with the histogram), .md or .csv.")
def test(
    file: str,
    statistic: str,
    n: int,
    alternative: str,
    keep: str | None,
    strata: str | None,
    json: bool,
    report: str | None,
    **rest: Any,
) -> int:
    """Test whether a statistic of the table or the network in FILE is surprising, given its margins or degrees."""

    if report is not None:
        from splitcount._reports import files  # the formats of reports load only when one is asked for

        files.check_destination(report, sources=[file])
    running = (null_test.__kwdefaults__ or {}) | options.take(rest, "seed", "threads", "time_limit")
    settings = Settings.checked(running["seed"], running["threads"], running["time_limit"], rounds=None)
    keep = keep or ("counts" if rest["kind"] == "counts" else "presence")
    with charged_to(settings.time_limit):
        observed = take_in(file, keep, strata, (), options.given(rest))

    def deliver(result: NullTest, doubts: list[str]) -> None:
        try:
            for doubt in () if terminal.streams_are_one() else doubts:
                terminal.remark(f"Warning: {doubt}")
            blocks = wording.document(result, with_plots=False)
            terminal.answer(result.to_json() if json else plain.render(blocks, terminal.width()))
        finally:  # the report is wanted even if nobody reads the answer
            if report is not None:
                title = f"Test of {result.statistic_name} in {observed.source}"
                files.write(report, title, partial(wording.document, result), [wording.row(result)])

    try:
        result, doubts = run_test(observed, statistic, n, alternative, settings, progress=None)
    except KeyboardInterrupt as interrupt:
        if (so_far := getattr(interrupt, "partial", None)) is not None:
            deliver(so_far, [])
        raise
    deliver(result, doubts)
    return exits.IN_DOUBT if doubts else exits.TRUSTED
