"""0/1 tables with given row and column sums."""

from __future__ import annotations

import numbers
from collections.abc import Iterable
from decimal import Decimal
from typing import TYPE_CHECKING, Any, NoReturn

import numpy as np

from splitcount._kinds.margins.degrees import totals
from splitcount._kinds.margins.odd_columns import changes_count, odd_columns, place_of_totals
from splitcount._kinds.margins.pairs import ProblemWithForbidden, distinct, forbidden_pairs
from splitcount._model import limits
from splitcount._model.checks import items_of, shown
from splitcount._model.errors import InputError
from splitcount._model.wording import plural

if TYPE_CHECKING:
    from numpy.typing import NDArray


class Margins(ProblemWithForbidden):
    """The 0/1 tables with these row and column sums, and with 0 in each `forbidden` cell.

    `forbidden` holds pairs (row, column), or is a boolean mask of the table's shape.
    """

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
        """The margins of an array, a sparse matrix or a DataFrame. Any positive entry counts as a 1.

        Totals are left out. So is a column of ids or measurements, which is refused if it would change the count.
        """
        if hasattr(table, "tocoo"):
            entries, (height, width) = sparse_entries(table), table.shape
            rows, columns = np.bincount(entries.row, minlength=height), np.bincount(entries.col, minlength=width)
            return cls(rows, columns, forbidden)._observed(abundance_notes(entries.data))
        _check_same_labels(table, forbidden)
        values, names, notes = data_of(table, may_shrink=isinstance(forbidden, list | tuple | set) and not forbidden)
        rows, columns = np.count_nonzero(values, axis=1), np.count_nonzero(values, axis=0)
        return cls(rows, columns, forbidden)._observed(abundance_notes(values) + notes)._labelled(names)

    def _content(self) -> tuple[object, ...]:
        return np.array(self.rows, dtype=np.int64), np.array(self.columns, dtype=np.int64), self._forbidden

    def _describe(self) -> str:
        by_row, by_column = sum(self.rows), sum(self.columns)
        ones = plural(by_row, "one") + ("" if by_row == by_column else f" by row and {by_column:,} by column")
        return f"{len(self.rows):,} × {len(self.columns):,} table, {ones}{self._describe_forbidden('cell')}"


def abundance_notes(values: NDArray[Any], how_to_keep: str = "use --kind counts or IntegerMargins") -> list[str]:
    cells = int(np.count_nonzero((values != 0) & (values != 1)))
    remedy = "" if not cells or (values % 1).any() else f" To keep them, {how_to_keep}."
    return [f"Abundances count as presence: {plural(cells, 'cell')} held neither 0 nor 1.{remedy}"] if cells else []


def without_totals(table: Any) -> tuple[NDArray[Any], list[str] | None, list[str]]:
    """The values of a dense table, the names of their columns if it is a DataFrame, and notes."""
    values = _dense(table)
    notes: list[str] = []
    names = list(map(_label, table.columns)) if hasattr(table, "columns") else None  # Polars has no index
    if not names or not values.size or values.dtype == bool:
        return values, names, notes
    if _ends_in_totals(values, names, "column"):
        values, names, notes = values[:, :-1], names[:-1], ["Left out the last column, which holds totals."]
    if hasattr(table, "iloc") and _ends_in_totals(values.T, list(map(_label, table.index)), "row"):
        values, notes = values[:-1], [*notes, "Left out the last row, which holds totals."]
    return values, names, notes


def data_of(table: Any, *, may_shrink: bool) -> tuple[NDArray[Any], tuple[list[str], ...], list[str]]:
    """The values of a dense table without its totals, a DataFrame's names for their rows and columns, and notes.

    Another column that is not data is refused, unless `may_shrink` and the count of 0/1 tables does not depend on it.
    """
    values, names, notes = without_totals(table)
    if not values.size or values.dtype == bool:
        return values, _names_of(table, values.shape, []), notes
    odd = [oddity for oddity in odd_columns(values, names) if names or oddity.is_sure]
    sure = [oddity.column for oddity in odd if oddity.is_sure]
    called = [f"column {shown(names[oddity.column]) if names else oddity.column} {oddity.reason}" for oddity in odd]
    in_the_way = len(sure) == values.shape[1] or (sure and not may_shrink)
    if odd and (in_the_way or changes_count(values, [oddity.column for oddity in odd])):
        raise InputError(
            f"in table, {', and '.join(called[:3])}. Drop what is not data, or make it the DataFrame's index. "
            "If all of it is data, pass table > 0"
        )
    notes += [f"The {said}, and was left out." for said, oddity in zip(called, odd, strict=True) if oddity.is_sure]
    return np.delete(values, sure, axis=1) if sure else values, _names_of(table, values.shape, sure), notes


def _names_of(table: Any, shape: tuple[int, ...], dropped: list[int]) -> tuple[list[str], ...]:
    if not hasattr(table, "columns"):
        return ()
    rows = table.index[: shape[0]] if hasattr(table, "iloc") else range(shape[0])
    return list(map(str, rows)), [str(name) for at, name in enumerate(table.columns[: shape[1]]) if at not in dropped]


def _label(name: object) -> str:
    """A label of several levels goes by its first, which is where pandas writes "All"."""
    return str(name[0] if isinstance(name, tuple) and name else name)


def _ends_in_totals(values: NDArray[Any], names: list[str], line: str) -> bool:
    """Totals elsewhere are refused, because leaving them out would move the cells that go by position."""
    place = place_of_totals(values, names)
    if place is not None and place < len(names) - 1:
        raise InputError(f"in table, {line} {shown(names[place])} holds totals. Drop it, or put it last")
    return place is not None


def _check_same_labels(table: Any, mask: Any) -> None:
    """A mask is taken by position, where pandas would match it by label."""
    if hasattr(table, "iloc") and hasattr(mask, "iloc") and table.shape == mask.shape:
        for ours, theirs in zip(table.axes, mask.axes, strict=True):
            if set(ours) == set(theirs) and list(ours) != list(theirs):
                raise InputError(
                    "forbidden has the table's labels in another order: pass forbidden.reindex_like(table)"
                )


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


def sparse_entries(table: Any) -> Any:
    """A COO matrix of the cells that are not 0."""
    if len(table.shape) != 2:
        raise InputError(f"table must have two dimensions, not {len(table.shape)}")
    limits.check_limit("rows or columns in table", max(table.shape), limits.NODES)
    entries = table.tocoo(copy=True)
    entries.sum_duplicates()
    entries.eliminate_zeros()
    invalid = np.flatnonzero(_is_invalid(entries.data))
    if len(invalid):
        _refuse_cell((entries.row[invalid[0]], entries.col[invalid[0]]), entries.data[invalid[0]])
    return entries


def _is_number_type(kind: type) -> bool:
    return issubclass(kind, numbers.Real | np.bool_ | Decimal)


def _is_invalid(values: NDArray[Any]) -> NDArray[np.bool_]:
    invalid: NDArray[np.bool_] = ~np.isfinite(values) | (values.real < 0) | np.iscomplex(values)
    return invalid


def _refuse_cell(place: Iterable[int], value: object) -> NoReturn:
    row, column = place
    remedy = ". Leave names out, or make them the DataFrame's index" if isinstance(value, str) else ""
    raise InputError(f"table[{row}, {column}] must be a number of at least 0, not {shown(value)}{remedy}")
