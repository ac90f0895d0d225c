"""Tables and adjacency matrices. Where a layout is in doubt, each reading is tried and their counts are compared."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from typing import TYPE_CHECKING, Any

import numpy as np

from splitcount._formats.grids.amounts import doubt_about_amounts
from splitcount._formats.grids.cells import EMPTY, MARK, MISSING, NUMBER, TEXT
from splitcount._formats.grids.frame import Frame, find_frame, is_short_header
from splitcount._formats.grids.grid import Grid, is_binary
from splitcount._formats.grids.layout import Answer, first_column_is_names, first_row_is_names, last_column_is_totals
from splitcount._formats.grids.strays import stray_columns, stray_rows
from splitcount._formats.network import network_of_matrix, symmetry_notes
from splitcount._kinds.margins.observations import Observation, ObservedNetwork, ObservedTable
from splitcount._kinds.margins.odd_columns import core_sums
from splitcount._model.checks import shown
from splitcount._model.errors import InputError
from splitcount._model.wording import plural

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from splitcount._formats.options import Options


@dataclass(frozen=True, eq=False)
class _Reading:
    """The rows and columns of the frame that hold data, and the answers that led there, each with its option."""

    rows: slice
    columns: NDArray[np.intp]
    row_names: list[str] | None
    column_names: list[str] | None  # for all the frame's columns
    answers: tuple[tuple[str, Answer, bool], ...]
    notes: list[str]

    def of(self, cells: NDArray[Any]) -> NDArray[Any]:
        return cells[self.rows][:, self.columns]


def read_matrix(grid: Grid, options: Options) -> Observation:
    frame = find_frame(grid, options.header)
    viable, refusals = [], []
    for reading in _readings(frame, options):
        try:
            viable.append((reading, *_checked(frame.grid, reading, options)))
        except InputError as error:
            refusals.append(error)
    if not viable:
        raise refusals[0]
    reading, _, cell_notes = viable[0]
    doubts = [(option, answer.doubt, taken) for option, answer, taken in reading.answers if answer.doubt]
    if len({key for _, key, _ in viable}) > 1:
        causes = "; and ".join(f"{doubt} (give --{option} or --no-{option})" for option, doubt, _ in doubts)
        raise grid.source.error(f"it can be read in ways whose counts differ: {causes}")
    notes = [answer.note for _, answer, _ in reading.answers if answer.note]
    if len(viable) > 1:
        for option, doubt, taken in doubts:
            choice = f"Read as with --{'' if taken else 'no-'}{option}"
            notes.append(f"{choice}, since {doubt}. The count is the same either way, but not the shape of a sample.")
    observation = (_network if options.wants_network else _table)(frame.grid, reading, options)
    return observation.noted(cell_notes + frame.notes + reading.notes + notes)


def _readings(frame: Frame, options: Options) -> Iterator[_Reading]:
    """The likeliest comes first."""
    grid = frame.grid
    header = first_row_is_names(frame, options)
    for skip_row in header.candidates:
        column_names = frame.header
        if skip_row:
            shift = [""] * is_short_header(grid, grid.width)
            column_names = (shift + [grid.words[code] for code in grid.codes[0]])[: grid.width]
        names = first_column_is_names(frame, options, skip_row=skip_row)
        for skip_column in names.candidates:
            top = int(skip_row)
            row_names = [grid.words[code] for code in grid.codes[top:, 0]] if skip_column else None
            columns, notes = _value_columns(grid.sorts[top:], int(skip_column), column_names)
            values = grid.values[top:, columns]
            last_name = column_names[columns[-1]] if column_names and len(columns) else ""
            right = last_column_is_totals(values, last_name, "column", options)
            bottom = last_column_is_totals(values.T, row_names[-1] if row_names else "", "row", options)
            if options.totals and not (right.likely or bottom.likely):
                raise grid.source.error("--totals was given, but neither the last row nor the last column holds totals")
            for skip_right, skip_bottom in product(right.candidates, bottom.candidates):
                answers = (("header", header, skip_row), ("row-names", names, skip_column))
                totals = (("totals", right, skip_right), ("totals", bottom, skip_bottom))
                rows, kept = slice(top, len(grid) - skip_bottom), columns[: len(columns) - skip_right]
                yield _Reading(rows, kept, row_names, column_names, answers + totals, notes)


def _value_columns(sorts: NDArray[np.uint8], first: int, names: list[str] | None) -> tuple[NDArray[np.intp], list[str]]:
    """Leave out spacers, and columns that hold nothing but words, such as a family or a remark."""
    has_values = ((sorts == NUMBER) | (sorts == MARK) | (sorts == MISSING)).any(axis=0)
    has_words = (sorts == TEXT).any(axis=0)
    is_named = np.array([bool(name) for name in names]) if names else np.zeros(len(has_values), dtype=bool)
    is_leading = np.arange(len(has_values)) < has_values.argmax()
    is_label = has_words & ~has_values & (is_leading | (is_named & (len(sorts) > 2)))
    is_spacer = ~has_words & ~has_values & ~is_named
    is_label[:first], is_spacer[:first] = False, True
    notes = [f"Left out {plural(int(is_label.sum()), 'column')} of words."] if is_label.any() else []
    return np.flatnonzero(~is_label & ~is_spacer), notes


def _checked(grid: Grid, reading: _Reading, options: Options) -> tuple[object, list[str]]:
    """A key that is equal for readings that must give the same answer, and notes. Refuses a reading that fails."""
    sorts, values = reading.of(grid.sorts), reading.of(grid.values)
    if not values.size:
        raise grid.source.error("expected a table or a list of edges, but found no numbers beside the names")
    if options.wants_network:
        notes = _check_adjacency(grid, reading, options)
        return _network(grid, reading, options).problem(), notes
    notes = _check_cells(grid, reading, sorts, values)
    has_names = reading.row_names or reading.column_names
    if options.kind is None and 1 in values.shape and not has_names and not is_binary(values):
        raise grid.source.error(
            "it holds a single row or column of numbers. If they are degrees, give them to --degrees or "
            'write {"degrees": [...]}. If they are a table, give --kind table'
        )
    if options.every_cell_matters:
        return reading, notes
    return core_sums(np.count_nonzero(values, axis=1), np.count_nonzero(values, axis=0)), notes


def _table(grid: Grid, reading: _Reading, options: Options) -> ObservedTable:
    rows, values = np.arange(len(grid))[reading.rows], reading.of(grid.values)
    names = [reading.column_names[column] if reading.column_names else "" for column in reading.columns]
    gone_columns, notes = stray_columns(values, reading.of(grid.sorts), names, reading.columns, options)
    values = np.delete(values, gone_columns, axis=1)
    gone_rows, row_notes = stray_rows(values, reading.row_names and reading.row_names[: len(rows)], options)
    values, data = np.delete(values, gone_rows, axis=0), grid.only_rows(np.delete(rows, gone_rows))
    columns = np.delete(reading.columns, gone_columns)
    data.check_groups()
    table = ObservedTable(
        (len(data), len(columns)),
        np.argwhere(values),
        values[values != 0],
        reading.row_names and [data.words[code] for code in data.codes[:, 0]],
        reading.column_names and [reading.column_names[column] for column in columns],
        None if data.groups is None else [data.words[code] for code in data.groups],
        doubt_about_amounts(data, data.codes[:, columns]),
    )
    return table.noted(notes + row_notes + symmetry_notes(table, options.kind))


def _network(grid: Grid, reading: _Reading, options: Options) -> ObservedNetwork:
    values = reading.of(grid.values)
    rows, columns = np.nonzero(values)
    network = network_of_matrix(len(values), np.stack([rows, _column_order(reading)[columns]], axis=1), options.kind)
    if reading.row_names:
        return network.named(reading.row_names[: len(values)])
    return network.named(reading.column_names and [reading.column_names[column] for column in reading.columns])


def _check_adjacency(grid: Grid, reading: _Reading, options: Options) -> list[str]:
    sorts, values = reading.of(grid.sorts), reading.of(grid.values)
    height, width = values.shape
    if height != width:
        raise grid.source.error(
            f"an adjacency matrix must be square, but this is {height:,} × {width:,}. If its first row or column "
            "holds names, give --header or --row-names. If it lists edges, head it with source and target"
        )
    order = _column_order(reading)
    # A diagonal means nothing to a simple graph, and is often left empty or struck out. So is one of the triangles.
    unused = np.arange(height)[:, None] == order
    for triangle in (np.arange(height)[:, None] < order, np.arange(height)[:, None] > order):
        unused |= triangle & np.isin(sorts[triangle], (EMPTY, MISSING)).all() & (options.kind == "graph")
    return _check_cells(grid, reading, np.where(unused & (sorts != TEXT), NUMBER, sorts), values, ignored=unused)


def _column_order(reading: _Reading) -> NDArray[np.intp]:
    """For each column of an adjacency matrix, the row of the same node."""
    if reading.row_names and reading.column_names:
        row_of = {name: row for row, name in enumerate(reading.row_names[: len(reading.columns)])}
        names = [reading.column_names[column] for column in reading.columns]
        if sorted(names) == sorted(row_of):
            return np.array([row_of[name] for name in names])
    return np.arange(len(reading.columns))


def _check_cells(
    grid: Grid,
    reading: _Reading,
    sorts: NDArray[np.uint8],
    values: NDArray[np.float64],
    ignored: NDArray[np.bool_] | None = None,
) -> list[str]:
    """Refuse the first cell that holds no value. Empty cells and dots are absences only if none is written as 0."""
    dots = grid.is_dot(reading.of(grid.codes)) & (sorts == MISSING)
    empty = sorts == EMPTY
    zeros = (sorts >= NUMBER) & (values == 0)
    writes_zeros = (zeros if ignored is None else zeros & ~ignored).any()
    gaps = (empty & ~empty.all(axis=0) & (writes_zeros or dots.any())) | (dots & writes_zeros)
    wrong = (sorts == TEXT) | ((sorts == MISSING) & ~dots) | (values < 0) | gaps
    if wrong.any():
        row, column = np.unravel_index(wrong.argmax(), wrong.shape)
        raise _cell_error(grid, reading, int(row), int(reading.columns[column]))
    absences = {"empty cell": int(empty.sum()), "dot": int(dots.sum())}
    return [f"{plural(number, noun)} counted as absence." for noun, number in absences.items() if number]


def _cell_error(grid: Grid, reading: _Reading, row: int, column: int) -> InputError:
    grid_row = reading.rows.start + row
    word, sort = grid.word(grid_row, column), grid.sorts[grid_row, column]
    names = [f"row {shown(reading.row_names[row])}"] if reading.row_names else []
    name = reading.column_names[column] if reading.column_names else ""
    cell = ", ".join([*names, f"column {shown(name) if name else column + 1}"])
    or_drop = "If the column is not data, leave it out with --drop"
    if sort in (EMPTY, MISSING):
        found = shown(word) if word else "empty"
        return grid.error(
            f"the cell at {cell} is {found}. Write 0 for an absence, or remove its row. {or_drop}", grid_row
        )
    remedy = ". If it is a name, give --row-names" if column == 0 else ". If it is a name, give --header" * (row == 0)
    return grid.error(
        f"expected a number of at least 0 at {cell}, but found {shown(word)}{remedy}. {or_drop}", grid_row
    )
