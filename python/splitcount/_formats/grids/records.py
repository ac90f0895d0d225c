"""Tables in long form: a line for each record, with its row, its column and perhaps its count."""

from __future__ import annotations

import dataclasses
from typing import TYPE_CHECKING

import numpy as np

from splitcount._formats.grids.amounts import doubt_about_amounts
from splitcount._formats.grids.cells import EMPTY, MISSING, NUMBER
from splitcount._formats.grids.numbering import case_notes, numbered
from splitcount._kinds.margins.observations import ObservedTable
from splitcount._model.checks import shown

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from splitcount._formats.grids.grid import Grid


def table_of_records(records: Grid, columns: list[int]) -> ObservedTable:
    """`columns` are those of the row, of the column and perhaps of the count. Records of one cell add up."""
    row_names, rows = numbered(records, records.codes[:, columns[0]], "rows")
    column_names, places = numbered(records, records.codes[:, columns[1]], "columns")
    amounts = records.values[:, columns[2]] if len(columns) > 2 else np.ones(len(records))
    table = ObservedTable.of_records((len(row_names), len(column_names)), np.stack([rows, places], axis=1), amounts)
    return dataclasses.replace(
        table.named(row_names, column_names).noted(case_notes(row_names) + case_notes(column_names)),
        groups=_groups(records, rows, row_names),
        amounts_in_doubt=table.amounts_in_doubt or doubt_about_amounts(records, records.codes[:, columns[2:]]),
    )


def check_records(records: Grid, columns: list[int], *, may_be_negative: bool = False) -> None:
    """Refuse the first record that has no row, no column or no count."""
    for column in columns[:2]:
        sorts = records.sorts[:, column]
        # Among names, NA may be one. Among numbers, it is a gap.
        is_gap = (sorts == EMPTY) | ((sorts == MISSING) & np.isin(sorts, (NUMBER, MISSING)).all())
        for row in np.flatnonzero(is_gap)[:1]:
            raise records.error(
                f"expected a name in column {column + 1}, but found {_found(records, row, column)}", row
            )
    for column in columns[2:]:
        is_count = (records.sorts[:, column] >= NUMBER) | records.is_dot(records.codes[:, column])
        for row in np.flatnonzero(~is_count | ((records.values[:, column] < 0) & (not may_be_negative)))[:1]:
            raise records.error(
                f"expected a count of at least 0 in column {column + 1}, but found {_found(records, row, column)}. "
                "If every line is a presence, give --pairs ROW,COLUMN with no count",
                row,
            )


def _found(records: Grid, row: int, column: int) -> str:
    return shown(records.word(row, column)) if records.codes[row, column] else "an empty cell"


def _groups(records: Grid, rows: NDArray[np.int64], row_names: list[str]) -> list[str] | None:
    if records.groups is None:
        return None
    groups = records.groups[np.unique(rows, return_index=True)[1]]
    for record in np.flatnonzero(groups[rows] != records.groups)[:1]:
        raise records.error(f"{shown(row_names[rows[record]])} is in another group on an earlier line", record)
    records.check_groups()
    return [records.words[code] for code in groups]
