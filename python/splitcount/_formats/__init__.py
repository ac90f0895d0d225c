"""Reading problems from files: one file for each format."""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import TYPE_CHECKING, cast

import splitcount
from splitcount._formats.detection import read_as_detected
from splitcount._formats.options import Options, column_names
from splitcount._formats.source import Source
from splitcount._kinds import KINDS
from splitcount._model.errors import InputError
from splitcount._model.problem import Problem

if TYPE_CHECKING:
    from splitcount._kinds.margins.observations import Observation, ObservedTable


def read(
    path: str | os.PathLike[str],
    kind: str | None = None,
    *,
    header: bool | None = None,
    row_names: bool | None = None,
    totals: bool | None = None,
    encoding: str | None = None,
    pairs: str | Sequence[str | int] | None = None,
    drop: str | Sequence[str | int] | None = None,
) -> Problem:
    """Read the problem in a file, which may be compressed. The path "-" is standard input.

    The format is known by the content, then by the extension. `kind` is "cnf", "graph", "digraph", "table",
    "counts", "linear" or "factors", and settles what a file holds where it could be several of them.

    `header`, `row_names` and `totals` say whether a table or an edge list has names in its first row, names in its
    first column, and totals in its last row or column. They and `encoding` are worked out unless they are given.

    `pairs` says that the file has a line for each record, and names the columns that hold its row, its column and
    perhaps its count. `drop` names columns that are not data. A column with no name goes by its number, from 1.
    """
    columns = column_names("pairs", pairs, ","), column_names("drop", drop)
    source, content = _content(
        path, Options(kind, header, row_names, totals, encoding, *columns, None, kind == "counts")
    )
    try:
        problem = content if isinstance(content, Problem) else problem_of(content, kind)
    except InputError as error:
        raise source.error(str(error)) from None
    _check_kind(source, problem, kind)
    return problem._noted((), source.name)


def observe(
    path: str | os.PathLike[str],
    kind: str | None = None,
    *,
    header: bool | None = None,
    row_names: bool | None = None,
    totals: bool | None = None,
    encoding: str | None = None,
    pairs: str | Sequence[str | int] | None = None,
    drop: str | Sequence[str | int] | None = None,
    groups: str | None = None,
) -> Observation:
    """The table or the network in a file, where `read` gives only its sums. `groups` names a column of the table."""
    columns = column_names("pairs", pairs, ","), column_names("drop", drop)
    options = Options(kind, header, row_names, totals, encoding, *columns, groups, every_cell_matters=True)
    source, content = _content(path, options)
    if isinstance(content, Problem):
        raise source.error(
            f"expected an observed table or network, and not only a problem to count ({content._describe()})"
        )
    _check_kind(source, content.problem(), "table" if options.wants_table or groups else kind)
    return content


def problem_of(observation: Observation, kind: str | None) -> Problem:
    if kind == "counts" and hasattr(observation, "amounts"):
        return splitcount.IntegerMargins._of_observed(cast("ObservedTable", observation))
    return observation.problem()


def _content(path: str | os.PathLike[str], options: Options) -> tuple[Source, Problem | Observation]:
    source = Source.open(path, options.encoding)
    try:
        return source, read_as_detected(source, options)
    except MemoryError:
        raise source.error("reading it would pass the limit of this machine's memory") from None
    except InputError as error:
        # The problems and the limits know nothing of files.
        if str(error).startswith((f"{source.name}: ", f"{source.name}, ")):
            raise
        raise source.error(str(error)) from None


def _check_kind(source: Source, problem: Problem, kind: str | None) -> None:
    if kind is not None and kind != problem._kind:
        held, asked = KINDS[problem._kind].in_words, KINDS[kind].in_words
        raise source.error(f"it holds {held}, but --kind {kind} asks for {asked}")
