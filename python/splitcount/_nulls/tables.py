"""Arrays, sparse matrices and DataFrames, in and out."""

from __future__ import annotations

import dataclasses
from typing import Any

import numpy as np
from numpy.typing import NDArray

from splitcount._kinds.margins.observations import ObservedTable
from splitcount._kinds.margins.table_objects import forbidden_cells, is_frame, observe_table
from splitcount._model.checks import shown
from splitcount._model.errors import InputError
from splitcount._nulls.keeps import KEEPS, check_fits
from splitcount._nulls.missing import with_missing_as_zero
from splitcount._nulls.observed import Entries, Observed, Rebuild, of_table
from splitcount._nulls.strata import is_name, numbered_groups

_LARGEST_SAFE_TOTAL = 3 * 10**9  # its square fits int64


def of_object(table: Any, keep: str, strata: Any, forbidden: Any) -> Observed:
    check_fits(keep, "table", is_file=False)
    place = None
    if is_frame(table) and is_name(strata):
        table, strata, place = _without_groups(table, strata)
    filled, missing = with_missing_as_zero(table)
    seen = observe_table(filled, counts=KEEPS[keep].has_counts)
    cells = forbidden_cells(table, forbidden, seen.shape)
    _check_forbidden(missing, cells, seen)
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
    observed = of_table(seen, keep, cells, groups, rebuild)
    if not is_frame(table):
        return observed
    return dataclasses.replace(observed, labels=(list(table.index[:height]), list(table.columns[:width])))


def _check_forbidden(missing: NDArray[np.int64], forbidden: NDArray[np.int64], table: ObservedTable) -> None:
    missing, codes = missing[(missing < table.shape).all(axis=1)], (table.shape[1], 1)  # totals may be missing
    for cell in missing[~np.isin(missing @ codes, forbidden @ codes)][:1].tolist():
        raise InputError(
            f"{table.cell_in_words(*cell)} must be a number of at least 0, not nan or missing. "
            "If such cells cannot hold anything, name them in forbidden, as in forbidden=table.isna()"
        )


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
    return np.int64 if not KEEPS[keep].has_counts or table.amounts.sum() <= _LARGEST_SAFE_TOTAL else np.float64


def _without_groups(frame: Any, name: Any) -> tuple[Any, Any, int | None]:
    """The data, the groups, and the place of their column unless they are a level of the index."""
    places = [place for place, column in enumerate(frame.columns) if column == name]
    if len(places) == 1:
        return frame.drop(columns=frame.columns[places]), frame.iloc[:, places[0]], places[0]
    if not places and name in frame.index.names:
        return frame, list(frame.index.get_level_values(name)), None
    raise InputError(f"strata must name one of the columns {shown(list(frame.columns))}, not {shown(name)}")
