"""The options that subcommands share, and the problems and methods that they stand for."""

from __future__ import annotations

import contextlib
import dataclasses
from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import click

import splitcount
from splitcount._cli.deadline import charged_to
from splitcount._formats import read
from splitcount._formats.sequences import parse_sequence
from splitcount._formats.source import Source
from splitcount._kinds import KINDS
from splitcount._model.checks import shown
from splitcount._model.conditions import Pairs
from splitcount._model.errors import InputError
from splitcount._model.problem import Problem
from splitcount._model.settings import METHODS, Classic, Splitting

Command: TypeAlias = Callable[..., Any]
Options: TypeAlias = dict[str, Any]

METHOD = click.Choice(list(METHODS))
METHOD_HELP = f"One of {', '.join(METHODS)}."
_SETTINGS = {"splitting": Splitting, "classic": Classic}
_READING = ("kind", "header", "row_names", "totals", "encoding", "pairs", "drop")


def _together(*options: Callable[[Command], Command]) -> Callable[[Command], Command]:
    def decorate(command: Command) -> Command:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


def _log(_context: click.Context, _option: click.Parameter, is_wanted: bool) -> None:
    if is_wanted:
        import logging  # it slows the start

        logger = logging.getLogger("splitcount")
        logger.handlers, logger.propagate = [logging.StreamHandler()], False
        logger.setLevel(logging.INFO)


reading = _together(
    click.option(
        "--kind",
        type=click.Choice(list(KINDS)),
        help="What the file holds, if its content leaves that open.",
    ),
    click.option("--header/--no-header", default=None, help="Whether a table's first row holds names."),
    click.option("--row-names/--no-row-names", default=None, help="Whether its first column holds names."),
    click.option("--totals/--no-totals", default=None, help="Whether it ends in totals."),
    click.option("--pairs", metavar="ROW,COLUMN[,COUNT]", help="The columns of a list with a line for each record."),
    click.option(
        "--drop",
        metavar="NAME",
        multiple=True,
        callback=lambda _context, _option, names: names or None,
        help="A column that is not data. It may be repeated.",
    ),
    click.option("--encoding", metavar="NAME", help="The file's text encoding."),
)
one_problem = _together(
    click.argument("file", required=False),
    click.option("--degrees", metavar="LIST", help="A degree sequence in place of FILE, as in 5,6,1x11."),
    click.option("--rows", metavar="LIST", help="A table's row sums in place of FILE."),
    click.option("--columns", metavar="LIST", help="Its column sums."),
    reading,
)
conditions = _together(
    click.option("--given", metavar="NAME=VALUE", multiple=True, help="A variable's value. It may be repeated."),
    click.option("--evidence", metavar="FILE", help="Values from a JSON object or a UAI .evid file."),
)
replicating = _together(
    click.option("--confidence", type=float, metavar="X", help="The interval's confidence.  [0.95]"),
    click.option("--replicates", type=int, metavar="N", help="Fix the work instead of the precision."),
    click.option("--population", type=int, metavar="N", help="The chains of splitting or classic."),
)
estimating = _together(
    click.option("--rel-error", type=float, metavar="X", help="The interval's half-width over the estimate.  [0.05]"),
    replicating,
    click.option("--rho", type=float, metavar="X", help="The share that classic keeps at each level.  [0.1]"),
)
running = _together(
    click.option("--time-limit", type=float, metavar="SECONDS", help="Stop with what there is by then.  [600]"),
    click.option("--seed", type=int, metavar="N", help="One seed gives one answer."),
    click.option("--threads", type=int, metavar="N", help="The threads of one run."),
    click.option("--verbose", is_flag=True, expose_value=False, callback=_log, help="Tell of each phase."),
)
scheduler = click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster.")
spreading = _together(
    scheduler,
    click.option("--checkpoint", metavar="FILE", help="Keep the replicates here, and resume from those that it has."),
)


def client_of(address: str | None) -> contextlib.AbstractContextManager[Any]:
    if address is None:
        return contextlib.nullcontext()
    from splitcount._workers.cluster import connect  # it slows the start

    return connect(address)


def given(options: Options) -> Options:
    """What the user set. The library holds the defaults."""
    return {name: value for name, value in options.items() if value is not None}


def take(options: Options, *names: str) -> Options:
    return given({name: options.pop(name) for name in names})


def take_files(options: Options, files: Sequence[str]) -> list[Problem]:
    how = take(options, *_READING)
    return [read(file, **how) for file in files]


def take_problem(options: Options) -> Problem:
    sources = take(options, "file", "degrees", "rows", "columns")
    if set(sources) == {"file"}:
        with charged_to(options["time_limit"]):
            return take_files(options, [sources["file"]])[0]
    if set(sources) not in ({"degrees"}, {"rows", "columns"}):
        raise click.UsageError("Give one problem: a FILE, or --degrees, or --rows with --columns.")

    how = take(options, *_READING)
    kinds = ["graph"] if "degrees" in sources else ["table", "counts", "digraph"]
    kind = how.pop("kind", kinds[0])
    if kind not in kinds:
        raise click.UsageError(f"--kind {kind} does not go with --{next(iter(sources))}.")
    if how:
        raise click.UsageError(f"--{next(iter(how)).replace('_', '-')} is for reading a FILE.")
    make: Callable[..., Problem] = getattr(splitcount, KINDS[kind].problem_class)
    return make(*(parse_sequence(text, f"--{name}") for name, text in sources.items()))


def take_conditions(options: Options, problem: Problem) -> Problem:
    """The problem, given what --evidence and --given say."""
    texts, path, pairs = options.pop("given"), options.pop("evidence"), Pairs()
    if path is not None:
        from splitcount._formats.evidence import read_evidence  # most runs have none

        pairs = read_evidence(source := Source.open(path))
        try:
            problem._given(pairs)
        except InputError as error:
            raise source.error(str(error)) from None
    names = set(map(str, columns[0])) if texts and (columns := problem._column_names()) else set()
    for text in texts:
        # Either side may hold an equals sign, as in Age=>=65.
        splits = [(text[:cut], text[cut + 1 :]) for cut, character in enumerate(text) if character == "="]
        if not splits:
            raise click.UsageError(f"--given needs NAME=VALUE, as in Rain=yes, not {shown(text)}.")
        name, value = next((split for split in reversed(splits) if split[0] in names), splits[0])
        pairs.append((name.strip(), value.strip()))
    return problem._given(pairs) if pairs else problem


def take_methods(options: Options, names: Sequence[str]) -> list[Any]:
    """Each setting goes to the methods that have it, of which there must be one."""
    settings = take(options, "population", "rho")
    if "population" in settings and not any("population" in _fields(name) for name in names):
        names = ["splitting" if name == "auto" else name for name in names]
    for setting in settings:
        if not any(setting in _fields(name) for name in names):
            owners = " or ".join(f"--method {name}" for name in _SETTINGS if setting in _fields(name))
            raise click.UsageError(f"--{setting} needs {owners}.")
    chosen = [{key: value for key, value in settings.items() if key in _fields(name)} for name in names]
    return [_SETTINGS[name](**values) if values else name for name, values in zip(names, chosen, strict=True)]


def _fields(method: str) -> set[str]:
    return {field.name for field in dataclasses.fields(_SETTINGS[method])} if method in _SETTINGS else set()
