"""Whether the rows and columns at the edges of a matrix are data, names or totals."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from splitcount._formats.grids.cells import EMPTY, MARK, MISSING, TEXT
from splitcount._formats.grids.edge_columns import is_quoted
from splitcount._formats.grids.frame import Frame, is_short_header
from splitcount._formats.grids.grid import Grid, all_distinct, is_binary
from splitcount._kinds.margins.odd_columns import holds_totals, is_called_total, names_totals
from splitcount._model.checks import shown

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from splitcount._formats.options import Options

_Line = tuple[int | slice, int | slice]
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
    if len(grid) == 1 or is_short_header(grid, grid.width):
        return Answer(len(grid) > 1)
    if grid.sorts[0, 0] == EMPTY and _could_be_names(grid, np.s_[0, 1:], may_repeat=not is_binary(grid.values[0])):
        return Answer(bool(grid.codes[1:, 0].all()))
    has_row_names = TEXT in grid.sorts[:, 0] or bool(options.row_names)
    first = int(has_row_names or _like_names(grid.values[1:, 0], grid.values[1:, 1:]))
    doubt = f"the numbers on {grid.place(0)} may be labels"
    return _is_names(grid, np.s_[0, first:], grid.values[1:, first:], bool(first), doubt, options)


def first_column_is_names(frame: Frame, options: Options, *, skip_row: bool) -> Answer:
    if options.row_names is not None:
        return Answer(options.row_names)
    grid, top = frame.grid, int(skip_row)
    corner = frame.header[0] if frame.header else grid.word(0, 0) if skip_row else None
    words = (grid.sorts[top:, 0] == TEXT) | ((grid.sorts[top:, 0] == MARK) & (MARK not in grid.sorts[:, 1:]))
    has_no_name = corner == "" and (not frame.header_is_short or is_quoted(grid))
    if has_no_name or 2 * words.sum() >= len(words) or (skip_row and is_short_header(grid, grid.width)):
        return Answer(True)
    line = np.s_[top : len(grid) - (grid.codes[-1, 0] == 0), 0]  # a row of totals may have no name
    doubt = f"the numbers in the first column{f', {shown(corner)},' if corner else ''} may be labels"
    answer = _is_names(grid, line, grid.values[top:, 1:], corner is not None, doubt, options)
    if corner is not None and _NAME_COLUMN.fullmatch(corner.lower()) and _could_be_names(grid, line):
        return Answer(True, None if answer.likely or grid.values[line].all() else doubt)
    return answer


def _could_be_names(grid: Grid, line: _Line, *, may_repeat: bool = False) -> bool:
    is_whole = grid.width > 1 and grid.codes[line].size and not np.isin(grid.sorts[line], (EMPTY, MARK)).any()
    return bool(is_whole and (may_repeat or all_distinct(grid.codes[line])))


def _is_names(
    grid: Grid, line: _Line, inner: NDArray[np.float64], faces_labels: bool, doubt: str, options: Options
) -> Answer:
    """Labels are distinct, and may be any numbers. Whoever labels one side of a table mostly labels the other."""
    numbers = grid.values[line]
    is_presence = is_binary(numbers) and is_binary(inner) and options.kind != "counts"
    if is_presence or not _could_be_names(grid, line):
        return Answer(False)
    if TEXT in grid.sorts[line]:
        return Answer(True)
    if MISSING not in grid.sorts[line] and _like_names(numbers, inner):
        return Answer(True, doubt)
    may_be = min(inner.shape) > 1 and (faces_labels or is_quoted(grid) or like_codes(numbers, inner))
    return Answer(False, doubt if may_be else None)


def like_codes(numbers: NDArray[np.float64], inner: NDArray[np.float64]) -> bool:
    """Whether they rise as the levels of a factor do: from 0, in even steps, or far above the cells, as years."""
    steps = np.diff(numbers)
    if len(numbers) < 2 or steps.min() <= 0:
        return False
    is_regular = numbers[1] <= 2 if len(numbers) == 2 else numbers[0] == 0 or np.ptp(steps) == 0
    return bool(is_regular or numbers[0] > 10 * inner.max(initial=0))


def _like_names(numbers: NDArray[np.float64], inner: NDArray[np.float64]) -> bool:
    """Whether distinct whole numbers run so regularly, or are so unlike the rest, that they are likelier names."""
    if len(numbers) < 2 or (numbers % 1).any() or numbers.max() <= 1 or not all_distinct(numbers):
        return False
    steps, among_bits = np.diff(numbers), is_binary(inner)
    if len(numbers) >= 5:
        return bool(among_bits or (steps > 0).all() or np.ptp(numbers) == len(numbers) - 1)
    if among_bits:
        return bool((steps > 0).all() or numbers.min() > 1)
    return len(numbers) >= 3 and bool((steps == 1).all())


def column_of_totals(values: NDArray[np.float64], names: list[str], what: str, options: Options) -> tuple[int, Answer]:
    """Its place, and whether it is one. For a row, pass the transpose. `what` is "column" or "row"."""
    last = values.shape[1] - 1
    if options.totals is False or last < 1:
        return last, Answer(False)
    named = [column for column, name in enumerate(names) if names_totals(name)]
    for column in dict.fromkeys([*named[-1:], last, 0]):
        line, rest, is_named = values[:, column], np.delete(values, column, axis=1), column in named
        which = f"the last {what}" if column == last else f"the {what} {shown(names[column])}"
        which = f"the first {what} of numbers" if column == 0 else which
        # The corner of a table with both kinds of totals is often left empty.
        corner, others = (-1, slice(-1)) if column else (0, slice(1, None))
        rows = others if (is_named or options.totals) and len(line) > 2 and line[corner] == 0 else slice(None)
        adds_up = holds_totals(line[rows], rest[rows])
        is_called = column == last and is_called_total(names[last])
        if (adds_up and is_named) or (options.totals and (adds_up or is_called)):
            return column, Answer(True, note=f"Left out {which}, which holds totals.")
        if is_called:
            return column, Answer(True, f"{which} is called {shown(names[last])} but does not add up: it may be totals")
        is_telling = line.max() > 1 if len(line) > 2 else len(line) == 2 and line.min() > 4
        if adds_up and is_telling and last > 1 and not options.wants_network:
            is_likely = column == last and len(line) > 2
            return column, Answer(is_likely, f"{which} is the sum of the others, so it may be totals")
    return last, Answer(False)
