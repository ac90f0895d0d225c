"""`splitcount experiment` and `splitcount report`."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from splitcount._cli import exits, options, terminal
from splitcount._experiments.outcome import Experiment, open_store
from splitcount._experiments.runner import experiment as run_experiment
from splitcount._model.result import TRUSTED_STATUSES
from splitcount._reports import plain
from splitcount._reports.files import check_destination


@click.command(short_help="Compare methods over problems and seeds.")
@click.argument("files", metavar="FILE...", nargs=-1, required=True)
@options.reading
@click.option(
    "--method", "methods", type=options.METHOD, multiple=True, metavar="NAME", help=f"{options.METHOD_HELP} Repeatable."
)
@click.option("--runs", type=int, metavar="N", help="Runs of each method on each problem.  [10]")
@click.option("--store", metavar="FILE", help="Keep the runs here, and do only those that it lacks.")
@click.option("--true-count", "true_counts", multiple=True, metavar="FILE=COUNT", help="For bias and coverage.")
@click.option("--jobs", type=int, metavar="N", help="Runs at a time on this machine.  [one a core]")
@options.scheduler
@options.estimating
@options.running
def experiment(
    files: Sequence[str], methods: Sequence[str], true_counts: Sequence[str], scheduler: str | None, **rest: Any
) -> int:
    """Run each method on each FILE many times, and summarise the runs."""

    if scheduler is not None and rest["jobs"] is not None:
        raise click.UsageError("Give --jobs or --scheduler, not both.")
    files = list(dict.fromkeys(files))
    truths = dict(_true_count(pair, files) for pair in true_counts)
    settings = options.take_methods(rest, methods or ["auto"])
    problems = dict(zip(files, options.take_files(rest, files), strict=True))
    with options.client_of(scheduler) as client:
        try:
            runs = run_experiment(problems, settings, executor=client, true_counts=truths, **options.given(rest))
        except KeyboardInterrupt as interrupt:
            if partial := getattr(interrupt, "partial", None):
                _show(partial)
            raise
        _show(runs)
    return exits.TRUSTED if all(run.status in TRUSTED_STATUSES for run in runs) else exits.IN_DOUBT


@click.command(short_help="Summarise an experiment's store.")
@click.argument("store")
@click.option("--output", metavar="FILE", help="Write .html (with plots), .md or .csv instead of printing.")
def report(store: str, output: str | None) -> int:
    """Summarise every run in STORE."""

    if output is None:
        _show(open_store(store))
    else:
        check_destination(output, sources=[store])
        open_store(store).write_report(output)
    return exits.TRUSTED


def _show(runs: Experiment) -> None:

    terminal.answer(plain.render(runs._document(), terminal.width()))


def _true_count(pair: str, files: Sequence[str]) -> tuple[str, str]:
    """FILE may be any path to one of the files, or its bare name if no other has that."""
    name, _, count = pair.rpartition("=")
    matches = [file for file in files if Path(file).resolve() == Path(name).resolve()]
    namesakes = [file for file in files if Path(file).name == name]
    if not matches and len(namesakes) != 1:
        raise click.UsageError(f"--true-count takes FILE=COUNT with one of the experiment's files, not {pair!r}.")
    return (matches or namesakes)[0], count
