"""The cells of an array, a sparse matrix or a DataFrame, for a statistic or a count that every cell bears on."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from splitcount._kinds.margins.named_pairs import positions_of
from splitcount._kinds.margins.observations import ObservedTable
from splitcount._kinds.margins.odd_columns import odd_columns
from splitcount._kinds.margins.pairs import forbidden_pairs, is_mask
from splitcount._kinds.margins.tables import sparse_entries, without_totals
from splitcount._model.checks import shown
from splitcount._model.errors import InputError

if TYPE_CHECKING:
    from numpy.typing import NDArray


def is_frame(table: object) -> bool:
    return hasattr(table, "columns") and hasattr(table, "iloc")


def observe_table(table: Any, *, counts: bool) -> ObservedTable:
    if hasattr(table, "tocoo"):
        entries = sparse_entries(table)
        cells = np.column_stack([entries.row, entries.col]).astype(np.int64)
        return ObservedTable.of_records(table.shape, cells, entries.data.real.astype(np.float64))
    values, names, notes = without_totals(table)
    notes += _about_odd_columns(values, names, counts=counts)
    height, width = values.shape
    seen = ObservedTable((height, width), np.argwhere(values), values[values != 0].astype(np.float64))
    if is_frame(table):
        seen = seen.named(list(map(str, table.index[:height])), list(map(str, table.columns[:width])))
    elif names:
        seen = seen.named(None, names)
    return seen.noted(notes)


def forbidden_cells(table: Any, forbidden: Any, shape: tuple[int, int]) -> NDArray[np.int64]:
    """`shape` is that of the table without its totals. A DataFrame's cells may go by their labels."""
    if not is_frame(table):
        return forbidden_pairs(forbidden, shape)
    rows, columns = table.index[: shape[0]], table.columns[: shape[1]]
    if is_frame(forbidden) and is_mask(forbidden):
        forbidden = forbidden.iloc[_places(rows, forbidden.index), _places(columns, forbidden.columns)]
    return forbidden_pairs(positions_of(forbidden, rows, columns), shape)


def _places(ours: Any, theirs: Any) -> Any:
    """Of our labels among a mask's. One with other labels goes by position."""
    return theirs.get_indexer(ours) if theirs.is_unique and ours.isin(theirs).all() else slice(None)


def _about_odd_columns(values: NDArray[Any], names: list[str] | None, *, counts: bool) -> list[str]:
    """Counts of any size are to be expected, so among them only a name is reason enough to refuse a column."""
    odd = odd_columns(values, names) if values.size and values.dtype != bool else []
    said = {it: f"column {shown(names[it.column]) if names else it.column} {it.reason}" for it in odd}
    is_named = names is not None
    if refused := [said[it] for it in odd if (all if counts else any)((is_named, it.is_sure))]:
        raise InputError(
            f"in table, {', and '.join(refused[:3])}. Drop what is not data, or make it the DataFrame's index. "
            f"If all of it is data, pass {'table.to_numpy()' if counts else 'table > 0'}"
        )
    return [f"The {said[it]}, but was taken as data." for it in odd[:3] if is_named or it.is_sure]
