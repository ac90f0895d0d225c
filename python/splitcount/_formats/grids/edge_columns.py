"""Which columns of an edge list hold the ends of its edges."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

import numpy as np

from splitcount._formats.grids.cells import NUMBER, TEXT
from splitcount._formats.grids.grid import HEADING_ROWS, Grid, all_distinct

if TYPE_CHECKING:
    from splitcount._formats.options import Options

_END_NAMES = (
    ("source", "target"),
    ("from", "to"),
    ("src", "dst"),
    ("src", "dest"),
    ("src", "tgt"),
    ("source", "destination"),
    ("origin", "destination"),
    ("sender", "receiver"),
    ("sender", "recipient"),
    ("parent", "child"),
    ("ego", "alter"),
)
_FILLER = re.compile(r"[\W_]|node|vertex|name|label|ids?$")
_NUMBERED_NODE = re.compile(r"#?(?:node|vertex)[ _]?(?:id)?[ _]?(\w)")


def named_ends(grid: Grid) -> tuple[int, int, int] | None:
    """The row of a header such as "source,target", and its two columns."""
    for row in range(min(len(grid), HEADING_ROWS)):
        if (
            (grid.sorts[row] == TEXT).sum() < 2
            or NUMBER in grid.sorts[row]
            or grid.ends[row] > grid.body.lengths[0] + 1
        ):
            continue
        cells = [cell.lower() for cell in grid.row(row)]
        names = [_FILLER.sub("", cell) for cell in cells]
        columns = next(([names.index(u), names.index(v)] for u, v in _END_NAMES if u in names and v in names), None)
        numbered = {match[1]: index for index, cell in enumerate(cells) if (match := _NUMBERED_NODE.fullmatch(cell))}
        if columns is None and list(numbered) in (["1", "2"], ["a", "b"]) and not _holds_numbered_nodes(grid, row):
            columns = list(numbered.values())
        # The source and the target of a flow network are nodes like any other.
        if columns and not _recurs(grid, row, columns):
            return row, columns[0], columns[1]
    return None


def _recurs(grid: Grid, header: int, columns: list[int]) -> bool:
    below = grid.codes[header + 1 :, : max(columns) + 1]
    below = below[(below != grid.codes[header, : below.shape[1]]).any(axis=1)]
    return bool(np.isin(grid.codes[header, columns], below).any())


def _holds_numbered_nodes(grid: Grid, header: int) -> bool:
    return header + 1 < len(grid) and any(_NUMBERED_NODE.match(cell.lower()) for cell in grid.row(header + 1))


def first_end_column(grid: Grid, options: Options) -> int:
    """1 if the rows are numbered, as pandas and R number them, below an empty corner or a short header. Else 0."""
    if options.row_names is not None:
        return int(options.row_names)
    body = grid.body
    if len(grid) < 2 or (body.sorts[:, 0] != NUMBER).any() or not all_distinct(grid.codes[:, 0]):
        return 0
    top = int((grid.filled > 1).argmax())
    is_short = grid.lengths[top] == body.width - 1 and (grid.sorts[top, : body.width - 1] == TEXT).all()
    return int(body.width > 2 and (grid.codes[top, 0] == 0 or (is_short and is_quoted(grid))))


def is_quoted(grid: Grid) -> bool:
    """Whether rows start with a number in quotes, which is how R writes row names."""
    return grid.separator is not None and re.search(r'^"\d+"', grid.source.head, re.MULTILINE) is not None
