"""The columns that options name: those of --pairs, of --drop, and of the rows' groups."""

from __future__ import annotations

import dataclasses
import difflib
import unicodedata
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from splitcount._formats.grids.cells import NUMBER
from splitcount._formats.grids.frame import with_names_joined
from splitcount._formats.grids.grid import HEADING_ROWS, Grid
from splitcount._model.checks import shown

if TYPE_CHECKING:
    from splitcount._formats.options import Options

NO_MORE = "none"  # as a name to drop: all that is left is data


class Header(NamedTuple):
    row: int
    names: list[str]  # of each column of the rows below
    is_short: bool  # as R writes it, with no cell above the row names


def header_at(grid: Grid, row: int) -> Header:
    names = grid.row(row)
    is_short = bool(names[0] and grid.lengths[row] == grid.body.width - 1 and row < len(grid) - 1)
    return Header(row, [""] * is_short + names, is_short)


def top_row(grid: Grid) -> Header:
    """The first row below any titles. It may be data."""
    spans = grid.filled[:HEADING_ROWS] >= max(2, grid.body.width - 1)
    if grid.separator == " ":
        spans &= grid.lengths[:HEADING_ROWS] <= grid.body.width
    row = int(spans.argmax())
    is_title = row + 1 < len(spans) and grid.filled[row] < grid.filled[row + 1] and NUMBER not in grid.sorts[row + 1]
    return header_at(grid, row + bool(is_title and NUMBER in grid.body.sorts))


def find_columns(grid: Grid, names: tuple[str, ...], option: str) -> tuple[Header | None, list[int]]:
    """By name in one row, which is then the header, or else by number."""
    for row in range(min(len(grid), HEADING_ROWS)):
        if grid.filled[row] < 2 or (NUMBER in grid.sorts[row] and all(map(_is_place, names))):
            continue
        header = header_at(grid, row)
        places = [_places(header.names, name) or ([int(name) - 1] if _is_place(name) else []) for name in names]
        if all(places) and any(_places(header.names, name) for name in names) and max(map(max, places)) < grid.width:
            for name in (name for name, found in zip(names, places, strict=True) if len(found) > 1):
                raise grid.error(f"several columns are called {shown(name)}: give {option} its number, from 1", row)
            return header, [found[0] for found in places]
    if all(_is_place(name) and int(name) <= grid.width for name in names):
        return None, [int(name) - 1 for name in names]
    known = top_row(grid).names
    name = next((name for name in names if not _places(known, name)), names[0])
    close = difflib.get_close_matches(name[:100], [word[:100] for word in known], n=1)
    remedy = f"Did you mean {shown(close[0])}?" if close else f"The first row holds {shown(known)}"
    raise grid.source.error(f"{option} names {shown(name)}, but no column is called so. {remedy}")


def _is_place(name: str) -> bool:
    return name.isascii() and name.isdigit() and len(name) < 9 and int(name) > 0


def _places(header: list[str], name: str) -> list[int]:
    name = unicodedata.normalize("NFC", name)
    exact = [column for column, word in enumerate(header) if word == name]
    return exact or [column for column, word in enumerate(header) if word.casefold() == name.casefold()]


def without_named_columns(grid: Grid, options: Options) -> Grid:
    """Without what is dropped, and with the column of groups set aside."""
    if not (options.drop or options.groups):
        return grid
    grid = with_names_joined(grid)
    top = top_row(grid)
    gone: set[int] = set()
    header = None
    if options.groups:
        header, (column,) = _find(grid, top, options.groups, "--strata")
        grid, gone = dataclasses.replace(grid, groups=grid.codes[:, column]), {column}
    rows = np.ones(len(grid), dtype=bool)
    for name in options.drop:
        is_row = grid.codes[:, 0] == (grid.words.index(name) if name in grid.words else -1)
        if _places(top.names, name) or _is_place(name) or not (is_row[top.row + 1 :].any() or name == NO_MORE):
            found, columns = _find(grid, top, name, "--drop")
            header = found or header
            gone.update(columns)
        else:
            rows &= ~is_row
    grid = _without_columns(grid, sorted(gone), header or top)
    grid = grid.only_rows(rows & (grid.filled > 0))
    if not len(grid):
        raise grid.source.error("nothing is left after --drop")
    return grid


def _find(grid: Grid, top: Header, name: str, option: str) -> tuple[Header | None, list[int]]:
    """A header may hold numbers, such as years. Among small ones, a number is the place of a column."""
    if _is_place(name) and int(name) > grid.width and len(places := _places(top.names, name)) == 1:
        return top, places
    return find_columns(grid, (name,), option)


def _without_columns(grid: Grid, columns: list[int], header: Header) -> Grid:
    codes, lengths = grid.codes.copy(), grid.lengths.copy()
    if header.is_short and codes[header.row, -1] == 0:
        codes[header.row] = np.roll(codes[header.row], 1)
        lengths[header.row] += 1
    lengths -= np.searchsorted(columns, lengths)
    return dataclasses.replace(grid, codes=np.delete(codes, columns, axis=1), lengths=lengths)
