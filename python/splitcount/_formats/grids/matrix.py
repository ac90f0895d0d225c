"""Tables and adjacency matrices. Where a layout is in doubt, each reading is tried and their counts are compared."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product
from typing import TYPE_CHECKING, Any

import numpy as np

from splitcount._formats.grids.amounts import doubt_about_amounts
from splitcount._formats.grids.cells import EMPTY, MARK, MISSING, NUMBER, TEXT
from splitcount._formats.grids.frame import Frame, find_frame, is_short_header
from splitcount._formats.grids.grid import Grid, is_binary
from splitcount._formats.grids.layout import Answer, column_of_totals, first_column_is_names, first_row_is_names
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

    rows: NDArray[np.intp]
    columns: NDArray[np.intp]
    row_names: list[str] | None  # of those rows
    column_names: list[str] | None
    answers: tuple[tuple[str, Answer, bool], ...]
    notes: list[str]

    def of(self, cells: NDArray[Any]) -> NDArray[Any]:
        return cells.take(self.rows, axis=0).take(self.columns, axis=1)

    def without(self, rows: list[int], columns: list[int]) -> _Reading:
        def kept(names: list[str] | None, gone: set[int]) -> list[str] | None:
            return names and [name for place, name in enumerate(names) if place not in gone]

        names = kept(self.row_names, set(rows)), kept(self.column_names, set(columns))
        return _Reading(np.delete(self.rows, rows), np.delete(self.columns, columns), *names, self.answers, self.notes)


def read_matrix(grid: Grid, options: Options) -> Observation:
    frame = find_frame(grid, options.header)
    viable, refusals = [], []
    for reading in _readings(frame, options):
        try:
            viable.append((reading, *_checked(frame.grid, reading, options)))
        except InputError as error:
            refusals.append(error)
    # A bad cell is no reason to take its line for labels.
    if not viable or any(taken and not answer.likely for _, answer, taken in viable[0][0].answers):
        raise refusals[0]
    reading, _, cell_notes = viable[0]
    if len({key for _, key, _ in viable}) > 1:
        doubts = {answer.doubt: option for each, _, _ in viable for option, answer, _ in each.answers if answer.doubt}
        causes = "; and ".join(f"{doubt} (give --{option} or --no-{option})" for doubt, option in doubts.items())
        raise grid.source.error(f"it can be read in ways whose counts differ: {causes}")
    notes = [answer.note for _, answer, _ in reading.answers if answer.note]
    for option, answer, taken in reading.answers if len(viable) > 1 else ():
        if answer.doubt:
            choice = f"Read as with --{'' if taken else 'no-'}{option}, where {answer.doubt}"
            notes.append(f"{choice}. The count is the same either way, but not the shape of a sample.")
    observation = (_network if options.wants_network else _table)(frame.grid, reading, options)
    observation = replace(observation, remarks=(_labels_in_words(reading),))
    return observation.noted(cell_notes + frame.notes + reading.notes + notes)


def _labels_in_words(reading: _Reading) -> str:
    rows, columns = (
        " to ".join(map(shown, [names[0], *names[1:][-1:]])) if names else "none"
        for names in (reading.row_names, reading.column_names)
    )
    return f"Taken as labels: {rows} for the rows, and {columns} for the columns."


def _readings(frame: Frame, options: Options) -> Iterator[_Reading]:
    """The likeliest comes first."""
    grid = frame.grid
    header = first_row_is_names(frame, options)
    for skip_row in header.candidates:
        heads = frame.header
        if skip_row:
            heads = [""] * is_short_header(grid, grid.width) + [grid.words[code] for code in grid.codes[0]]
        names = first_column_is_names(frame, options, skip_row=skip_row)
        for skip_column in names.candidates:
            top = int(skip_row)
            columns, notes = _value_columns(grid.sorts[top:], int(skip_column), heads and heads[: grid.width])
            rows, values = np.arange(top, len(grid)), grid.values[top:, columns]
            row_names = [grid.words[code] for code in grid.codes[top:, 0]] if skip_column else None
            column_names = heads and [heads[column] for column in columns]
            column, right = column_of_totals(values, column_names or [""] * len(columns), "column", options)
            row, bottom = column_of_totals(values.T, row_names or [""] * len(rows), "row", options)
            if options.totals and not (right.likely or bottom.likely):
                raise grid.source.error("--totals was given, but no first or last row or column holds totals")
            for skip_right, skip_bottom in product(right.candidates, bottom.candidates):
                answers = (("header", header, skip_row), ("row-names", names, skip_column))
                totals = (("totals", right, skip_right), ("totals", bottom, skip_bottom))
                whole = _Reading(rows, columns, row_names, column_names, answers + totals, notes)
                yield whole.without([row] * skip_bottom, [column] * skip_right)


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
    values, names = reading.of(grid.values), reading.column_names or [""] * len(reading.columns)
    columns, notes = stray_columns(values, reading.of(grid.sorts), names, reading.row_names, reading.columns, options)
    rows, row_notes = stray_rows(np.delete(values, columns, axis=1), reading.row_names, options)
    reading = reading.without(rows, columns)
    values, data = reading.of(grid.values), grid.only_rows(reading.rows)
    data.check_groups()
    table = ObservedTable(
        (len(reading.rows), len(reading.columns)),
        np.argwhere(values),
        values[values != 0],
        reading.row_names,
        reading.column_names,
        None if data.groups is None else [data.words[code] for code in data.groups],
        doubt_about_amounts(data, data.codes[:, reading.columns]),
    )
    return table.noted(notes + row_notes + symmetry_notes(table, options.kind))


def _network(grid: Grid, reading: _Reading, options: Options) -> ObservedNetwork:
    values = reading.of(grid.values)
    rows, columns = np.nonzero(values)
    network = network_of_matrix(len(values), np.stack([rows, _column_order(reading)[columns]], axis=1), options.kind)
    return network.named(reading.row_names or reading.column_names)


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
    row_of = {name: row for row, name in enumerate(reading.row_names or ())}
    if reading.column_names and sorted(reading.column_names) == sorted(row_of):
        return np.array([row_of[name] for name in reading.column_names])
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
        raise _cell_error(grid, reading, int(row), int(column))
    absences = {"empty cell": int(empty.sum()), "dot": int(dots.sum())}
    return [f"{plural(number, noun)} counted as absence." for noun, number in absences.items() if number]


def _cell_error(grid: Grid, reading: _Reading, row: int, column: int) -> InputError:
    place = int(reading.rows[row]), int(reading.columns[column])
    names = [f"row {shown(reading.row_names[row])}"] if reading.row_names else []
    name = reading.column_names[column] if reading.column_names else ""
    cell, word = ", ".join([*names, f"column {shown(name) if name else place[1] + 1}"]), grid.word(*place)
    fault = f"expected a number of at least 0 at {cell}, but found {shown(word)}"
    if grid.sorts[place] in (EMPTY, MISSING):
        fault = f"the cell at {cell} is {shown(word) if word else 'empty'}. Write 0 for an absence, or remove its row"
    option = "--row-names" if place[1] == 0 else "--header" if row == 0 and not reading.column_names else ""
    remedy = f". If it is a label, give {option}" if option else ""
    return grid.error(f"{fault}{remedy}. If the column is not data, leave it out with --drop", place[0])
