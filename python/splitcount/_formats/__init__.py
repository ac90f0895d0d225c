"""Reading problems from files: one file for each format."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING

from .._errors import InputError
from .detection import reader_for
from .options import KIND_WORDS, Options
from .source import Source

if TYPE_CHECKING:
    from .._problems.base import Problem


def read(
    path: str | os.PathLike[str],
    kind: str | None = None,
    *,
    header: bool | None = None,
    row_names: bool | None = None,
    totals: bool | None = None,
    encoding: str | None = None,
) -> Problem:
    """Read the problem in a file, which may be compressed. The path "-" is standard input.

    The format is known by the content, then by the extension. `kind` is "cnf", "graph", "digraph", "table" or
    "linear", and settles what a file holds where it could be several of them.

    `header`, `row_names` and `totals` say whether a table or an edge list has names in its first row, names in its
    first column, and totals in its last row or column. They and `encoding` are worked out unless they are given.
    """
    options = Options(kind, header, row_names, totals, encoding)
    source = Source.open(path, encoding)
    try:
        problem = reader_for(source, options)(source, options)
    except MemoryError:
        raise source.error("reading it would pass the limit of this machine's memory") from None
    except InputError as error:
        # The problems and the limits know nothing of files.
        if str(error).startswith((f"{source.name}: ", f"{source.name}, ")):
            raise
        raise source.error(str(error)) from None
    if kind not in (None, problem._kind):
        raise source.error(f"it holds {KIND_WORDS[problem._kind]}, but --kind {kind} asks for {KIND_WORDS[str(kind)]}")
    if problem._kind == "linear":
        hash(problem)  # takes seconds on a large system, which must not hold up a run that is being stopped
    return problem._noted((), source.name)
