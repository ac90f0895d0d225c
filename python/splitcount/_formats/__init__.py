"""Reading problems from files: one file for each format."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING

from splitcount._formats.detection import reader_for
from splitcount._formats.options import Options
from splitcount._formats.source import Source
from splitcount._kinds import KINDS
from splitcount._model.errors import InputError

if TYPE_CHECKING:
    from splitcount._model.problem import Problem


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
        held, asked = KINDS[problem._kind].in_words, KINDS[str(kind)].in_words
        raise source.error(f"it holds {held}, but --kind {kind} asks for {asked}")
    return problem._noted((), source.name)
