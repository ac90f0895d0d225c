"""0/1 tables with given row and column sums."""

from __future__ import annotations

import numbers
from collections.abc import Iterable
from decimal import Decimal
from typing import TYPE_CHECKING, Any, NoReturn

import numpy as np

from splitcount._kinds.margins.degrees import totals
from splitcount._kinds.margins.pairs import ProblemWithForbidden, distinct, forbidden_pairs
from splitcount._model import limits
from splitcount._model.checks import items_of, shown
from splitcount._model.errors import InputError
from splitcount._model.wording import plural

if TYPE_CHECKING:
    from numpy.typing import NDArray


class Margins(ProblemWithForbidden):
    """The 0/1 tables with these row and column sums, and with 0 in each `forbidden` cell (row, column)."""

    __module__ = "splitcount"
    _kind = "table"
    rows: tuple[int, ...]
    columns: tuple[int, ...]

    def __init__(self, rows: Iterable[int], columns: Iterable[int], forbidden: Iterable[Iterable[int]] = ()) -> None:
        row_sums, column_sums = totals("rows", rows), totals("columns", columns)
        cells = forbidden_pairs(forbidden, (len(row_sums), len(column_sums)))
        self._set(rows=row_sums, columns=column_sums, _forbidden=distinct(cells))

    @classmethod
    def of(cls, table: Any, forbidden: Iterable[Iterable[int]] = ()) -> Margins:
        """The margins of an array, a sparse matrix or a DataFrame. Any positive entry counts as a 1."""
        if hasattr(table, "tocoo"):
            values, rows, columns = _sparse_sums(table)
        else:
            values = _dense(table)
            rows, columns = np.count_nonzero(values, axis=1), np.count_nonzero(values, axis=0)
        abundances = int(np.count_nonzero((values != 0) & (values != 1)))
        notes = [f"Abundances count as presence: {plural(abundances, 'cell')} held neither 0 nor 1."]
        return cls(rows, columns, forbidden)._noted(notes if abundances else ())

    def _content(self) -> tuple[object, ...]:
        return np.array(self.rows, dtype=np.int64), np.array(self.columns, dtype=np.int64), self._forbidden

    def _describe(self) -> str:
        by_row, by_column = sum(self.rows), sum(self.columns)
        ones = plural(by_row, "one") + ("" if by_row == by_column else f" by row and {by_column:,} by column")
        return f"{len(self.rows):,} × {len(self.columns):,} table, {ones}{self._describe_forbidden('cell')}"


def _dense(table: object) -> NDArray[Any]:
    rows = items_of("table", table, "a two-dimensional array of numbers", limits.NODES)
    if isinstance(rows, np.ndarray) and rows.ndim != 2 and (rows.ndim != 1 or rows.dtype != object):
        raise InputError(f"table must have two dimensions, not {rows.ndim}")
    values = rows if isinstance(rows, np.ndarray) and rows.ndim == 2 else _stacked(rows)
    if values.dtype.kind not in "biuf":
        cells = values.astype(object)
        if not all(map(_is_number_type, set(map(type, cells.flat)))):
            place = next(place for place, cell in np.ndenumerate(cells) if not _is_number_type(type(cell)))
            _refuse_cell(place, cells[place])
        try:
            values = cells.astype(np.float64)
        except (OverflowError, ValueError) as error:
            raise InputError(f"table holds a number that cannot be used: {error}") from None
    invalid = np.argwhere(_is_invalid(values))
    if len(invalid):
        _refuse_cell(invalid[0], values[tuple(invalid[0])])
    return values


def _stacked(rows: Iterable[object]) -> NDArray[Any]:
    lists = [items_of(f"table[{index}]", row, "a row of numbers", limits.NODES) for index, row in enumerate(rows)]
    width = len(lists[0]) if lists else 0
    limits.check_limit("cells in table", len(lists) * width, limits.CELLS)
    values = np.empty((len(lists), width), dtype=object)
    for index, row in enumerate(lists):
        if len(row) != width:
            raise InputError(f"table is ragged: row 0 has {plural(width, 'cell')}, and row {index} has {len(row):,}")
        values[index] = np.fromiter(row, dtype=object, count=width)
    return values


def _sparse_sums(table: Any) -> tuple[NDArray[Any], NDArray[np.intp], NDArray[np.intp]]:
    """The stored values, and the number that are not 0 in each row and column."""
    if len(table.shape) != 2:
        raise InputError(f"table must have two dimensions, not {len(table.shape)}")
    limits.check_limit("rows or columns in table", max(table.shape), limits.NODES)
    entries = table.tocoo(copy=True)
    entries.sum_duplicates()
    entries.eliminate_zeros()
    invalid = np.flatnonzero(_is_invalid(entries.data))
    if len(invalid):
        _refuse_cell((entries.row[invalid[0]], entries.col[invalid[0]]), entries.data[invalid[0]])
    height, width = table.shape
    return entries.data, np.bincount(entries.row, minlength=height), np.bincount(entries.col, minlength=width)


def _is_number_type(kind: type) -> bool:
    return issubclass(kind, numbers.Real | np.bool_ | Decimal)


def _is_invalid(values: NDArray[Any]) -> NDArray[np.bool_]:
    invalid: NDArray[np.bool_] = ~np.isfinite(values) | (values.real < 0) | np.iscomplex(values)
    return invalid


def _refuse_cell(place: Iterable[int], value: object) -> NoReturn:
    row, column = place
    remedy = ". Leave names out, or make them the DataFrame's index" if isinstance(value, str) else ""
    raise InputError(f"table[{row}, {column}] must be a number of at least 0, not {shown(value)}{remedy}")
