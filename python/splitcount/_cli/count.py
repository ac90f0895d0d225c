"""`splitcount count`."""

from __future__ import annotations

import warnings
from typing import Any

import click

from splitcount._cli import exits, options, terminal
from splitcount._jobs.count import count as count_solutions
from splitcount._jobs.progress import Recorder
from splitcount._model.errors import SplitcountWarning
from splitcount._model.result import TRUSTED_STATUSES, Result
from splitcount._reports import answers


@click.command(short_help="Count a problem's solutions.")
@options.one_problem
@options.conditions
@click.option("--method", type=options.METHOD, default="auto", metavar="NAME", help=f"{options.METHOD_HELP}  [auto]")
@options.estimating
@options.running
@options.spreading
@click.option("--levels", is_flag=True, help="Show the descent through the levels too.")
@click.option("--json", is_flag=True, help="Print the whole result as JSON.")
@click.option("--competition", is_flag=True, help="Print the Model Counting Competition's lines.")
@click.option("--report", metavar="FILE", help="Write a report too: .html, .md or .csv.")
def count(method: str, levels: bool, json: bool, competition: bool, report: str | None, **rest: Any) -> int:
    """Count the solutions of the problem in FILE, or in standard input for -."""

    if json and competition:
        raise click.UsageError("Give --json or --competition, not both.")
    if report is not None:
        from splitcount._reports import files  # the formats of reports load only when one is asked for

        files.check_destination(report, sources=[rest["file"], rest["evidence"], rest["checkpoint"]])
    [settings] = options.take_methods(rest, [method])
    with warnings.catch_warnings():
        if terminal.streams_are_one():  # the reader's warnings are among the answer's notes
            warnings.simplefilter("ignore", SplitcountWarning)
        problem = options.take_conditions(rest, options.take_problem(rest))

    def show(result: Result) -> None:
        if json:
            terminal.answer(result.to_json())
        elif competition:
            terminal.answer(answers.competition(result, track=problem._competition_type(), levels=levels))
        else:
            terminal.answer(answers.text(result, levels=levels, width=terminal.width()))

    history = Recorder()
    try:
        with options.client_of(rest.pop("scheduler")) as rest["executor"]:
            result = count_solutions(problem, settings, progress=history if report else None, **options.given(rest))
    except KeyboardInterrupt as interrupt:
        if (partial := getattr(interrupt, "partial", None)) is not None:
            show(partial)
        raise
    try:
        show(result)
    finally:  # the report is wanted even if nobody reads the answer
        if report is not None:
            files.write_result(report, result, history)
    return exits.TRUSTED if result.status in TRUSTED_STATUSES else exits.IN_DOUBT
