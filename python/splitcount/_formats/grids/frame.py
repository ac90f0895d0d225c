"""Finding a matrix in a grid: past its titles and header, and with rows of one length."""

from __future__ import annotations

import dataclasses
from dataclasses import dataclass

import numpy as np

from splitcount._formats.grids.cells import EMPTY, MARK, MISSING, NUMBER, TEXT
from splitcount._formats.grids.grid import HEADING_ROWS, Grid, all_distinct, is_binary
from splitcount._model.checks import shown
from splitcount._model.wording import plural


@dataclass(frozen=True, eq=False)
class Frame:
    """`grid` holds the rows below `header`, a header that is plainly one. Its first row may still be names."""

    grid: Grid
    header: list[str] | None  # a name for each column
    header_is_short: bool
    notes: list[str]


def find_frame(grid: Grid, header_option: bool | None) -> Frame:
    grid = with_names_joined(grid)
    body = grid.body
    start, header_row = _first_data_row(grid, header_option)
    if start == len(grid):
        raise grid.source.error(
            "expected a table or a list of edges, but found no row of numbers. If its cells are words, write 1 or 0"
        )
    stub = None if header_option is False else _stub_row(grid, start)
    if stub and not header_option:
        doubt = f"{shown(grid.word(stub, 0))} stands alone, so the numbers above it may be labels"
        raise grid.error(f"{doubt}. If so, give --header. If not, write 0 in its cells", stub)
    if stub:
        start, header_row = stub + 1, stub - 1
    titles = start - (header_row is not None)
    rows = grid.only_rows(slice(start, None))
    width = max(body.width, int(rows.ends[rows.lengths == body.lengths[0]].max(initial=0)))
    header = None if header_row is None else grid.row(header_row)
    if header and width < len(header) <= body.lengths[0]:
        width = len(header)
    _check_lengths(rows, width)
    is_short = header is not None and len(header) == width - 1 and header[0] != ""
    if header is not None:
        header = ([""] * is_short + header + [""] * width)[:width]
    notes = [f"Skipped {plural(titles, 'row')} of titles: the numbers start on {grid.place(start)}."] if titles else []
    return Frame(rows.only_columns(slice(width)), header, is_short, notes)


def _first_data_row(grid: Grid, header_option: bool | None) -> tuple[int, int | None]:
    """The first row of values, and the row of the header above it."""
    if len(grid) == 1 and header_option is not False and set(grid.sorts[0]) == {TEXT, MARK}:
        return 1, 0  # a header, with levels such as "no" and "yes", that lost its table
    body = grid.body
    labels = min(int(((body.sorts == TEXT).mean(axis=0) < 0.5).argmax()), body.width - 1)
    value_sorts = [NUMBER] + [MARK] * bool(MARK in body.sorts[:, labels:])
    header = None
    for row in range(min(len(grid), HEADING_ROWS)):
        sorts, values = grid.sorts[row, labels:], grid.values[row, labels:]
        is_value = np.isin(sorts, value_sorts)
        is_value |= (sorts == MISSING) & (is_value.any() or TEXT not in sorts)  # among words, "none" is one
        numbers, words = int(is_value.sum()), int((~is_value & (sorts != EMPTY)).sum())
        spans_table = body.width - max(labels, 1) <= grid.filled[row] and grid.ends[row] <= body.lengths[0]
        fits = grid.lengths[row] == body.lengths[0]
        if numbers == 0 or (grid.filled[row] == 1 and not fits):
            is_heading = not (header_option is False and spans_table and fits and words)
            is_heading &= bool(words or header is None or not fits or NUMBER in body.sorts)
        elif header is not None:
            is_heading = False
        elif words == 0:
            is_heading = not fits and (_states_shape(grid, row) or (numbers == 1 and TEXT in grid.sorts[row]))
        else:
            looks_like_data = fits and (header_option is False or not values[is_value].all())
            is_heading = words >= numbers and not looks_like_data
        if not is_heading:
            return row, header
        if words and spans_table and (grid.filled[row] > 1 or body.width <= 2):
            header = row
    return len(grid), header


def _stub_row(grid: Grid, start: int) -> int | None:
    """pandas and R's ftable may end a header with a row that holds only the name of the rows' labels."""
    gaps = start + np.flatnonzero(grid.filled[start:] < grid.body.width)
    is_stub = len(gaps) == 1 and start < gaps[0] < min(start + 4, len(grid) - 2)
    return int(gaps[0]) if is_stub and grid.ends[gaps[0]] == 1 and grid.sorts[gaps[0], 0] == TEXT else None


def _states_shape(grid: Grid, row: int) -> bool:
    return grid.row(row) == [str(len(grid) - row - 1), str(grid.body.width)]


def _check_lengths(rows: Grid, width: int) -> None:
    wrong = (rows.lengths < width) | (rows.ends > width)
    # R leaves out the corner of a header, which may be all numbers.
    if len(rows) > 1 and is_short_header(rows, width):
        wrong[0] = False
    for row in np.flatnonzero(wrong)[:1]:
        name = f" ({shown(rows.word(row, 0))})" if rows.sorts[row, 0] == TEXT else ""
        found = rows.ends[row] if rows.ends[row] > width else rows.lengths[row]
        raise rows.error(f"this row{name} has {plural(int(found), 'cell')}, but the others have {width}", row)


def is_short_header(rows: Grid, width: int) -> bool:
    """Whether the first row is one cell short of `width`, and could be names."""
    names, below = rows.codes[0, : width - 1], rows.codes[1:, 0]
    if rows.lengths[0] != width - 1 or not names.all() or rows.sorts[0, 0] == TEXT:
        return False
    return all_distinct(names) and all_distinct(below) and not is_binary(rows.values)


def with_names_joined(grid: Grid) -> Grid:
    """Where blanks separate cells, unquoted names of several words make rows differ in length. Join them."""
    if grid.separator != " " or grid.body.sorts[0, 0] != TEXT:
        return grid
    last_word = grid.width - 1 - (grid.sorts[:, ::-1] == TEXT).argmax(axis=1)
    numbers = grid.lengths - 1 - last_word
    named = (grid.sorts[:, 0] == TEXT) & (numbers > 1)
    later = named & (np.arange(len(grid)) >= min(len(grid) // 2, HEADING_ROWS))
    if len(set(numbers[later].tolist())) != 1:
        return grid
    only_words = (grid.sorts == TEXT).sum(axis=1) == last_word + 1
    shift = np.where(named & only_words & (numbers == numbers[later][0]), last_word, 0)
    if len(set(shift[named & (numbers == numbers[later][0])].tolist())) == 1:
        return grid
    codes, rows = grid.codes.copy(), np.flatnonzero(shift)
    names = [" ".join(grid.row(int(row))[: shift[row] + 1]) for row in rows]
    codes[rows, 0] = len(grid.words) + np.arange(len(rows))
    for row in rows:
        codes[row, 1:] = np.concatenate([codes[row, 1 + shift[row] :], np.zeros(shift[row], dtype=np.int32)])
    return dataclasses.replace(
        grid,
        words=grid.words + names,
        word_sorts=np.pad(grid.word_sorts, (0, len(rows)), constant_values=TEXT),
        word_values=np.pad(grid.word_values, (0, len(rows))),
        codes=codes,
        lengths=grid.lengths - shift,
    )
