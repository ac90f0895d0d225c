"""Whether the rows and columns at the edges of a matrix are data, names or totals."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from splitcount._formats.grids.cells import EMPTY, MARK, MISSING, NUMBER, TEXT
from splitcount._formats.grids.frame import Frame, is_short_header
from splitcount._formats.grids.grid import all_distinct, is_binary
from splitcount._kinds.margins.odd_columns import holds_totals, is_called_total
from splitcount._model.checks import shown

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from splitcount._formats.options import Options

_NAME_COLUMN = re.compile(r"#?(?:(?:site|plot|sample|species|station|otu|row)[ _]?)?(?:id|name)?|index|unnamed: 0")


@dataclass(frozen=True)
class Answer:
    """Whether a row or column is to be left out. `doubt` says what it looks like, if no rule decides."""

    likely: bool
    doubt: str | None = None
    note: str | None = None

    @property
    def candidates(self) -> tuple[bool, ...]:
        return (self.likely, not self.likely) if self.doubt else (self.likely,)


def first_row_is_names(frame: Frame, options: Options) -> Answer:
    grid = frame.grid
    if frame.header is not None or options.header is not None:
        return Answer(frame.header is None and bool(options.header))
    if len(grid) == 1:
        return Answer(False)
    sorts, values, cells = grid.sorts[0], grid.values[0], grid.codes[0]
    could_be_names = grid.width > 1 and EMPTY not in sorts[1:] and MARK not in sorts[1:]
    distinct = all_distinct(cells[1:])
    if is_short_header(grid, grid.width):
        return Answer(True)
    if could_be_names and sorts[0] == EMPTY and (distinct or not is_binary(values)):
        return Answer(bool(grid.codes[1:, 0].all()))
    if could_be_names and TEXT in sorts[1:] and distinct and not is_binary(values[1:]):
        return Answer(True)
    inner = grid.values[1:, 1:]
    has_row_names = TEXT in grid.sorts[:, 0] or bool(options.row_names) or _like_names(grid.values[1:, 0], inner)
    if could_be_names and (_like_names(values[1:], inner) if has_row_names else _like_names(values, inner)):
        return Answer(True, f"the numbers on {grid.place(0)} may be the names of columns, or data")
    return Answer(False)


def first_column_is_names(frame: Frame, options: Options, *, skip_row: bool) -> Answer:
    if options.row_names is not None:
        return Answer(options.row_names)
    grid = frame.grid
    sorts, cells, values = (column[int(skip_row) :, 0] for column in (grid.sorts, grid.codes, grid.values))
    inner = grid.values[int(skip_row) :, 1:]
    distinct = all_distinct(cells[cells != 0])
    words = (sorts == TEXT) | ((sorts == MARK) & (MARK not in grid.sorts[:, 1:]))
    if words.any() and (words.mean() >= 0.5 or (distinct and not is_binary(values[sorts == NUMBER]))):
        return Answer(True)
    corner = frame.header[0] if frame.header else grid.word(0, 0) if skip_row else None
    if (corner == "" and not frame.header_is_short) or (skip_row and is_short_header(grid, grid.width)):
        return Answer(True)
    if not distinct or MISSING in sorts or MARK in sorts or EMPTY in sorts[:-1] or grid.width == 1:
        return Answer(False)
    is_called_names = corner is not None and _NAME_COLUMN.fullmatch(corner.lower()) is not None
    like_names = _like_names(values[sorts == NUMBER], inner)
    if is_called_names and (like_names or values.all()):
        return Answer(True)
    if is_called_names or like_names:
        called = f", {shown(corner)}," if corner else ""
        return Answer(True, f"the numbers in the first column{called} may be names to --drop, or data")
    return Answer(False)


def _like_names(numbers: NDArray[np.float64], inner: NDArray[np.float64]) -> bool:
    """Whether distinct whole numbers run too regularly, or are too unlike the rest, to pass for data unremarked."""
    if len(numbers) < 2 or (numbers % 1).any() or numbers.max() <= 1 or not all_distinct(numbers):
        return False
    steps, among_bits = np.diff(numbers), is_binary(inner)
    if len(numbers) >= 5:
        return bool(among_bits or (steps > 0).all() or np.ptp(numbers) == len(numbers) - 1)
    if among_bits:
        return bool((steps > 0).all() or numbers.min() > 1)
    return len(numbers) >= 3 and bool((steps == 1).all())


def last_column_is_totals(values: NDArray[np.float64], name: str, what: str, options: Options) -> Answer:
    """For the last row, pass the transpose. `what` is "column" or "row"."""
    if options.totals is False or values.shape[1] < 2:
        return Answer(False)
    last, rest = values[:, -1], values[:, :-1]
    is_named = is_called_total(name)
    # The corner of a table with both kinds of totals is often left empty.
    rows = slice(-1) if (is_named or options.totals) and len(last) > 2 and last[-1] == 0 else slice(None)
    adds_up = holds_totals(last[rows], rest[rows])
    if ((is_named or name == "All") and adds_up) or (options.totals and (is_named or adds_up)):
        return Answer(True, note=f"Left out the last {what}, which holds totals.")
    if is_named:
        return Answer(True, f"the last {what} is called {shown(name)} but does not add up, so it may be totals or data")
    if adds_up and len(last) >= 3 and rest.shape[1] >= 2 and last.max() > 1 and not options.wants_network:
        return Answer(True, f"the last {what} is the sum of the others, so it may be totals or data")
    return Answer(False)
