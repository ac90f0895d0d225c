"""Tables of whole numbers with given row and column sums."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np

from splitcount._kinds.counts.observations import line_totals, whole_amounts
from splitcount._kinds.margins.degrees import totals
from splitcount._kinds.margins.observations import ObservedTable
from splitcount._kinds.margins.pairs import ProblemWithForbidden, distinct, forbidden_pairs
from splitcount._kinds.margins.table_objects import forbidden_cells, observe_table


class IntegerMargins(ProblemWithForbidden):
    """The tables of whole numbers from 0 up with these row and column sums, and with 0 in each `forbidden` cell."""

    __module__ = "splitcount"
    _kind = "counts"
    rows: tuple[int, ...]
    columns: tuple[int, ...]

    def __init__(self, rows: Iterable[int], columns: Iterable[int], forbidden: Iterable[Iterable[int]] = ()) -> None:
        row_sums, column_sums = totals("rows", rows), totals("columns", columns)
        cells = forbidden_pairs(forbidden, (len(row_sums), len(column_sums)))
        self._set(rows=row_sums, columns=column_sums, _forbidden=distinct(cells))

    @classmethod
    def of(cls, table: Any, forbidden: Iterable[Iterable[int]] = ()) -> IntegerMargins:
        """The margins of an array, a sparse matrix or a DataFrame of whole numbers. Totals are left out."""
        seen = observe_table(table, counts=True)
        return cls._of_observed(seen, list(map(tuple, forbidden_cells(table, forbidden, seen.shape))))

    @classmethod
    def _of_observed(cls, table: ObservedTable, forbidden: Iterable[Iterable[int]] = ()) -> IntegerMargins:
        whole_amounts(table)
        rows, columns = line_totals(table)
        return cls(rows, columns, forbidden)._observed([*table.notes, *table.remarks])._labelled(table.all_names())

    def _content(self) -> tuple[object, ...]:
        return np.array(self.rows, dtype=np.int64), np.array(self.columns, dtype=np.int64), self._forbidden

    def _describe(self) -> str:
        by_row, by_column = sum(self.rows), sum(self.columns)
        total = f"total {by_row:,}" + ("" if by_row == by_column else f" by row and {by_column:,} by column")
        return f"{len(self.rows):,} × {len(self.columns):,} table of counts, {total}{self._describe_forbidden('cell')}"
