"""Whether a grid is a list of edges or a matrix."""

from __future__ import annotations

import dataclasses
import re
from typing import TYPE_CHECKING

import numpy as np

from splitcount._formats.grids.cells import EMPTY, MARK, NUMBER, TEXT
from splitcount._formats.grids.edge_columns import first_end_column, named_ends
from splitcount._formats.grids.edge_list import read_edge_list
from splitcount._formats.grids.grid import HEADING_ROWS, Grid, all_distinct, distinct, is_binary
from splitcount._formats.grids.listings import read_listing, read_pairs
from splitcount._formats.grids.matrix import read_matrix
from splitcount._formats.grids.record_columns import find_listing, is_called_weight
from splitcount._formats.grids.selection import top_row, without_named_columns
from splitcount._model.checks import shown

if TYPE_CHECKING:
    from splitcount._formats.options import Options
    from splitcount._kinds.margins.observations import Observation

_EDGE_SUFFIXES = (".edges", ".edge", ".edgelist", ".el", ".ncol")
_EDGE_COMMENT = re.compile(
    r"(?:un)?directed|edge ?list|FromNodeId|\bedges: ?\d|^% (?:a?sym|bip)\b|^%%MatrixM", re.IGNORECASE
)
_CHOICE = "Give --kind table, or --kind graph or digraph. If each line is a record of a table, give --pairs"


def read_grid(grid: Grid, options: Options) -> Observation:
    grid = without_named_columns(_without_footers(grid), options)
    if options.pairs:
        return read_pairs(grid, options)
    if options.header is not False and named_ends(grid):
        return read_edge_list(grid, options)
    margin = int(grid.codes[grid.filled > 1].any(axis=0).argmax())
    grid = grid.only_columns(slice(margin, None))
    grid = _with_levels_as_words(grid.only_rows(grid.filled > 0))
    if not (options.wants_network or _says_edges(grid)):
        if listing := find_listing(grid, options):
            return read_listing(grid, listing, options)
        _refuse_words_for_values(grid)
    first = first_end_column(grid, options)
    body = grid.body.only_columns(slice(first, None))
    if body.width < 2 or not _lists_edges(grid, body, options):
        return read_matrix(grid, options)
    network = read_edge_list(grid, options)
    if options.kind is None and (body.sorts == NUMBER).all() and not _says_edges(grid):
        return network.noted(["Two columns were read as a list of edges. If they are a table, give --kind table."])
    return network


def _without_footers(grid: Grid) -> Grid:
    """Drop last rows of one cell, such as "Source: our survey", that are set apart from a body of wider ones."""
    end = len(grid)
    while end > max(1, len(grid) - HEADING_ROWS) and grid.filled[end - 1] == 1 and TEXT in grid.sorts[end - 1]:
        end -= 1
    if end == len(grid) or grid.filled[end - 1] == 1:
        return grid
    set_apart = grid.lines[end] > grid.lines[end - 1] + 1 or ":" in grid.row(end)[-1]
    return grid.only_rows(slice(end)) if set_apart else grid


def _with_levels_as_words(grid: Grid) -> Grid:
    """Above and beside a block of numbers, yes and no are labels."""
    inner = grid.sorts[top_row(grid).row + 1 :, 1:]
    if MARK not in grid.word_sorts or MARK in inner or NUMBER not in inner:
        return grid
    is_mark = grid.word_sorts == MARK
    sorts = np.where(is_mark, TEXT, grid.word_sorts).astype(np.uint8)
    return dataclasses.replace(grid, word_sorts=sorts, word_values=grid.word_values * ~is_mark)


def _refuse_words_for_values(grid: Grid) -> None:
    """Such as the classes of mutations: beside distinct names, several columns share words and hold no amounts."""
    rows = grid.only_rows(slice(top_row(grid).row + 1, None))
    if grid.body.width < 3 or len(rows) < 2 or rows.values[:, 1:].any() or not all_distinct(rows.codes[:, 0]):
        return
    is_word = rows.sorts[:, 1:] == TEXT
    if is_word[:, :2].all() and (rows.codes[:, 1] != rows.codes[:, 2]).all():
        return  # they may be the ends of edges
    words = np.concatenate([distinct(codes[kept]) for codes, kept in zip(rows.codes.T[1:], is_word.T, strict=True)])
    if not all_distinct(words) and not np.isin(words, rows.codes[:, 0]).any():
        row, column = np.argwhere(is_word)[0]
        raise rows.error(
            f"the cells hold words, such as {shown(rows.word(row, column + 1))}, and it is not known which of them "
            "are presences. Write 1 for each presence and 0 for each absence",
            row,
        )


def _says_edges(grid: Grid) -> bool:
    return grid.source.suffix in _EDGE_SUFFIXES or _EDGE_COMMENT.search(grid.comments) is not None


def _lists_edges(grid: Grid, body: Grid, options: Options) -> bool:
    """`body` starts at the column that would hold the first ends."""
    if _second_column_has_names(body):
        return _names_are_ends(grid, body, options)
    if options.wants_table or (body.sorts[:, 1] == EMPTY).mean() > 0.5:
        return False
    # The body is only a sample, and one number that is not 0 or 1 makes an edge list.
    first = grid.body.width - body.width
    numeric = grid.only_columns(slice(first, first + 2))
    is_data = (numeric.sorts == NUMBER).all(axis=1) & (grid.codes[:, 0] != 0)
    ends = numeric.values[is_data] if (body.sorts[:, 0] == NUMBER).all() else body.values
    could_be_ends = not is_binary(ends[:, 1:] if TEXT in body.sorts[:, 0] else ends) and (ends[:, :2] % 1 == 0).all()
    if options.wants_network:
        return not _is_adjacency(grid) and (body.width == 2 or (could_be_ends and body.width <= 4))
    if _says_edges(grid) and (could_be_ends or body.width == 2) and body.width <= 4:
        return True
    if not could_be_ends or body.width > 4:
        return False
    return _numbers_are_ends(grid, body, ends[:, :2], indexed=first > 0)


def _second_column_has_names(body: Grid) -> bool:
    """Marks such as x, T and F may be nodes, but not where there is nothing else."""
    second = body.sorts[:, 1]
    if (second == MARK).any() and TEXT not in second and body.width == 2:
        words = {body.words[code].lower() for code in distinct(body.codes) if code}
        return len(words) > 2 and bool(np.isin(body.codes[:, 1], body.codes[:, 0]).any())
    return bool((second == TEXT).any() and (second == NUMBER).mean() < 0.5) and (
        body.width == 2 or (second == TEXT).mean() >= 0.5
    )


def _names_are_ends(grid: Grid, body: Grid, options: Options) -> bool:
    """Two columns of names may also be a table's labels, such as genus and species, or hold words for its values."""
    rest = body.sorts[:, 2:]
    if len(grid) == 1:
        return body.width == 2 and not options.wants_table
    if options.wants_table:
        return body.width == 2 or (body.width == 3 and (rest != TEXT).all())
    whole = grid.only_columns(slice(grid.body.width - body.width, None)).codes
    if body.width == 2 or np.isin(whole[:, 1], whole[:, 0]).any() or _says_edges(grid):
        return True
    if np.isin(body.codes[:, 2], body.codes[:, 1]).any() and (rest[:, 0] == TEXT).any():
        return False
    amounts = grid.only_columns(slice(grid.body.width - 1, grid.body.width))
    has_zeros = ((amounts.sorts >= NUMBER) & (amounts.values == 0)).any()
    if options.wants_network or (body.width == 3 and not has_zeros):
        return True
    if body.width > 3 and (rest != TEXT).all() and (body.values[:, 2:] == 0).any():
        return False
    raise grid.source.error(f"its first two columns may be the ends of edges, or names in a table. {_CHOICE}")


def _numbers_are_ends(grid: Grid, body: Grid, ends: np.typing.NDArray[np.float64], *, indexed: bool) -> bool:
    """For two to four columns, of which the second holds whole numbers that are not all 0 or 1."""
    has_names = (body.sorts[:, 0] == TEXT).mean() >= 0.5
    headers = [grid.row(row) for row in range(min(len(grid), HEADING_ROWS)) if grid.sorts[row, 1] == TEXT]
    if body.width == 3 and headers and len(headers[-1]) == 3 and is_called_weight(headers[-1][2]):
        return True
    if body.width == 2 and not indexed and not (has_names and all_distinct(grid.codes[:, 0])):
        return True
    # Names above a 0/1 table, and totals below it, may be its only other numbers.
    if body.width > 2 and (has_names or headers or indexed or (len(ends) > 3 and is_binary(ends[1:-1]))):
        return False
    # A table has equal neighbours and repeated rows far more often than a network has loops and repeated edges.
    loops = (ends[:, 0] == ends[:, 1]).mean()
    unrepeated = len(distinct(ends[:, 0] + 1j * ends[:, 1])) / len(ends)
    connects = ends.all() or np.isin(ends[:, 0], ends[:, 1]).any()
    like_edges = loops < 0.25 and unrepeated > 0.6 and len(ends) > 2 and connects
    if like_edges or (has_names and not indexed):
        raise grid.source.error(f"its {body.width} columns may be a table of abundances, or a list of edges. {_CHOICE}")
    return False


def _is_adjacency(grid: Grid) -> bool:
    """Whether the grid ends in a square block, perhaps with names beside and above it, that could be a network's."""
    width = grid.body.width
    rows = int(np.count_nonzero((grid.sorts[:, 1:] == NUMBER).any(axis=1)))
    for size in (width, width - 1):
        if size > 1 and width > 2 and rows in (size, size + 1):
            block = grid.values[-size:, width - size : width]
            if is_binary(block) or not block.diagonal().any() or (size > 2 and np.array_equal(block, block.T)):
                return True
    return False
