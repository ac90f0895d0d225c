"""`splitcount marginals`."""

from __future__ import annotations

import warnings
from typing import Any

import click

from splitcount._cli import exits, options, terminal
from splitcount._jobs.marginals import marginals as find_marginals
from splitcount._marginals import report as in_words
from splitcount._marginals.result import Marginals
from splitcount._model.errors import SplitcountWarning
from splitcount._model.result import TRUSTED_STATUSES
from splitcount._reports import files, plain

_MOST_ON_A_PAGE = 20_000


@click.command(short_help="Give each variable's share of the solutions.")
@options.one_problem
@options.conditions
@click.option("--method", type=options.METHOD, default="auto", metavar="NAME", help="As for count.  [auto]")
@click.option("--abs-error", type=float, metavar="X", help="The half-width of each value's interval.  [0.01]")
@options.replicating
@options.running
@options.spreading
@click.option("--json", is_flag=True, help="Print the whole result as JSON.")
@click.option("--output", metavar="FILE.csv", help="Write every value to a spreadsheet too.")
@click.option("--report", metavar="FILE", help="Write a report too: .html or .md.")
def marginals(method: str, json: bool, output: str | None, report: str | None, **rest: Any) -> int:
    """Give the mean over the solutions of each variable, state, cell or edge of the problem in FILE."""

    if output is not None and not output.lower().endswith(".csv"):
        raise click.UsageError("--output writes CSV, so its name must end in .csv.")
    paths = [path for path in (output, report) if path is not None]
    for path in paths:
        files.check_destination(path, sources=[rest["file"], rest["evidence"], rest["checkpoint"]])
    rest["rho"] = None
    [settings] = options.take_methods(rest, [method])
    with warnings.catch_warnings():
        if terminal.streams_are_one():  # the reader's warnings are among the answer's notes
            warnings.simplefilter("ignore", SplitcountWarning)
        problem = options.take_conditions(rest, options.take_problem(rest))

    def show(result: Marginals) -> None:
        terminal.answer(result.to_json() if json else plain.render(in_words.document(result), terminal.width()))

    try:
        with options.client_of(rest.pop("scheduler")) as rest["executor"]:
            result = find_marginals(problem, settings, **options.given(rest))
    except KeyboardInterrupt as interrupt:
        if (partial := getattr(interrupt, "partial", None)) is not None:
            show(partial)
        raise
    try:
        show(result)
    finally:  # the files are wanted even if nobody reads the answer
        title = f"Marginals of {result.problem.get('source') or result.problem['description']}"
        in_full = len(result._flat(result.values)) <= _MOST_ON_A_PAGE
        for path in paths:
            files.write(
                path, title, lambda plots: in_words.document(result, plots, in_full=in_full), in_words.rows(result)
            )
    return exits.TRUSTED if result.status in TRUSTED_STATUSES else exits.IN_DOUBT
