"""Lists whose columns are known, from --pairs or from their look: tables in long form, or the edges of a network."""

from __future__ import annotations

import dataclasses
from typing import TYPE_CHECKING

import numpy as np

from splitcount._formats.grids.cells import NUMBER, TEXT
from splitcount._formats.grids.edge_list import network_of_ends
from splitcount._formats.grids.record_columns import Listing
from splitcount._formats.grids.records import check_records, table_of_records
from splitcount._formats.grids.selection import find_columns, top_row
from splitcount._kinds.margins.odd_columns import is_called_total
from splitcount._model.checks import shown
from splitcount._model.wording import plural

if TYPE_CHECKING:
    from splitcount._formats.grids.grid import Grid
    from splitcount._formats.options import Options
    from splitcount._kinds.margins.observations import Observation


def read_pairs(grid: Grid, options: Options) -> Observation:
    header, columns = find_columns(grid, options.pairs, "--pairs")
    if len(set(columns)) < len(columns):
        raise grid.source.error("--pairs names one column twice")
    start = header.row + 1 if header else _first_record(grid, columns, options)
    return _read(grid, Listing(start, columns), options)


def read_listing(grid: Grid, listing: Listing, options: Options) -> Observation:
    table = _read(grid, listing, options)
    first, second = (column + 1 for column in listing.columns[:2])
    note = f"Each line was read as a table's record, with its row in column {first} and its column in column {second}."
    if options.wants_table:
        return dataclasses.replace(table, remarks=(note,))
    return table.noted([f"{note} If the lines are the edges of a network, give --kind graph."])


def _first_record(grid: Grid, columns: list[int], options: Options) -> int:
    top = top_row(grid).row
    if options.header is not None:
        return top + options.header
    below, cells = grid.only_rows(slice(top + 1, None)), grid.sorts[top]
    if len(below) and ((cells == TEXT) & (below.sorts == NUMBER).all(axis=0)).any():
        return top + 1
    if not len(below) or NUMBER in cells or np.isin(grid.codes[top, columns[:2]], below.codes[:, columns[:2]]).any():
        return top
    raise grid.error("these names appear nowhere else, so they may be a header. Give --header or --no-header", top)


def _read(grid: Grid, listing: Listing, options: Options) -> Observation:
    start, columns = listing
    records = grid.only_rows(slice(start, None))
    if start:  # files that were joined repeat their header
        records = records.only_rows((records.codes != grid.codes[start - 1]).any(axis=1))
    if not len(records):
        raise grid.source.error("it has a header, but is empty below it")
    width = int(records.body.lengths[0])
    for row in np.flatnonzero((records.ends > max(width, grid.ends[start - 1] * bool(start))) | _is_cut(records))[:1]:
        raise records.error(
            f"expected a record in {plural(width, 'cell')}, but found {records.ends[row]}. "
            "Quote any name that holds the separator",
            row,
        )
    notes = []
    last = next((name for column in columns[:2] if is_called_total(name := records.word(-1, column))), None)
    if last and options.totals is not False and len(records) > 1:
        records = records.only_rows(slice(-1))
        notes.append(f"Left out the last line, which is called {shown(last)}.")
    check_records(records, columns, may_be_negative=options.wants_network)
    if options.wants_network:
        return network_of_ends(records, columns, directed=options.kind == "digraph").noted(notes)
    return table_of_records(records, columns).noted(notes)


def _is_cut(records: Grid) -> np.typing.NDArray[np.bool_]:
    """Between blanks, a cell that is left out moves the later ones."""
    is_short: np.typing.NDArray[np.bool_] = records.lengths < records.body.lengths[0]
    return is_short & (records.separator == " ")
