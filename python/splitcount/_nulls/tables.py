"""Arrays, sparse matrices and DataFrames, in and out."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from splitcount._kinds.margins.observations import ObservedTable
from splitcount._kinds.margins.table_objects import forbidden_cells, is_frame, observe_table
from splitcount._model.checks import shown
from splitcount._model.errors import InputError
from splitcount._nulls.observed import Entries, Observed, Rebuild, of_table
from splitcount._nulls.strata import is_name, numbered_groups

_LARGEST_SAFE_TOTAL = 3 * 10**9  # its square fits int64


def of_object(table: Any, keep: str, strata: Any, forbidden: Any) -> Observed:
    place = None
    if is_frame(table) and is_name(strata):
        table, strata, place = _without_groups(table, strata)
    seen = observe_table(table, counts=keep != "presence")
    if is_frame(table):
        height, width = seen.shape
        rebuild = as_frame(seen, keep, table.index[:height], table.columns[:width])
        if place is not None:
            strata = strata.iloc[:height].copy()
            rebuild = with_column(rebuild, min(place, width), strata.name, strata.array)
        groups = numbered_groups(strata, height, table.index[:height])
    else:
        rebuild = as_sparse(seen, keep, type(table)) if hasattr(table, "tocoo") else as_array(seen, keep)
        if isinstance(table, np.matrix):
            rebuild = _as_matrix(rebuild)
        groups = numbered_groups(strata, seen.shape[0], None)
    return of_table(seen, keep, forbidden_cells(table, forbidden, seen.shape), groups, rebuild)


def as_array(table: ObservedTable, keep: str) -> Rebuild:
    shape, dtype = table.shape, _number_type(table, keep)

    def rebuild(entries: Entries) -> NDArray[Any]:
        array: NDArray[Any] = np.zeros(shape, dtype)
        array[entries[:, 0], entries[:, 1]] = entries[:, 2]
        return array

    return rebuild


def as_sparse(table: ObservedTable, keep: str, sparse_type: Any) -> Rebuild:
    from scipy.sparse import csr_array

    shape, dtype, rows = table.shape, _number_type(table, keep), np.arange(table.shape[0] + 1)

    def rebuild(entries: Entries) -> Any:
        # Some of SciPy's and scikit-learn's routines take only 32-bit indices.
        columns, starts = entries[:, 1].astype(np.int32), entries[:, 0].searchsorted(rows).astype(np.int32)
        return sparse_type(csr_array((entries[:, 2].astype(dtype), columns, starts), shape=shape))

    return rebuild


def as_frame(table: ObservedTable, keep: str, index: Any, columns: Any) -> Rebuild:
    import pandas as pd

    array = as_array(table, keep)
    # Each draw has labels of its own, since their name can be changed in place.
    return lambda entries: pd.DataFrame(array(entries), index.copy(), columns.copy(), copy=False)


def with_column(frame: Rebuild, place: int, name: Any, values: Any) -> Rebuild:
    def rebuild(entries: Entries) -> Any:
        draw = frame(entries)
        draw.insert(place, name, values.copy(), allow_duplicates=True)
        return draw

    return rebuild


def _as_matrix(array: Rebuild) -> Rebuild:
    return lambda entries: array(entries).view(np.matrix)


def _number_type(table: ObservedTable, keep: str) -> type:
    """One in which the product of two draws does not wrap."""
    return np.int64 if keep == "presence" or table.amounts.sum() <= _LARGEST_SAFE_TOTAL else np.float64


def _without_groups(frame: Any, name: Any) -> tuple[Any, Any, int | None]:
    """The data, the groups, and the place of their column unless they are a level of the index."""
    places = [place for place, column in enumerate(frame.columns) if column == name]
    if len(places) == 1:
        return frame.drop(columns=frame.columns[places]), frame.iloc[:, places[0]], places[0]
    if not places and name in frame.index.names:
        return frame, list(frame.index.get_level_values(name)), None
    raise InputError(f"strata must name one of the columns {shown(list(frame.columns))}, not {shown(name)}")
