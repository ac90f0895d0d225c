"""Missing cells. A forbidden cell holds no observation, so it may be marked as missing."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from splitcount._kinds.margins.table_objects import is_frame


def with_missing_as_zero(table: Any) -> tuple[Any, NDArray[np.int64]]:
    """A copy if anything is missing, and those cells. Whatever else is wrong with it is left for its reader to name."""
    none = np.empty((0, 2), dtype=np.int64)
    if hasattr(table, "tocoo"):
        entries = table.tocoo(copy=True)
        gaps = np.isnan(entries.data)
        if len(table.shape) != 2 or not gaps.any():
            return table, none
        entries.data[gaps] = 0
        return entries, np.column_stack([entries.row, entries.col])[gaps].astype(np.int64)
    if is_frame(table):
        gaps = table.isna().to_numpy()
        return (table.astype(object).mask(gaps, 0).infer_objects() if gaps.any() else table), np.argwhere(gaps)
    if not isinstance(table, np.ndarray | list | tuple):
        return table, none
    try:
        cells = np.ma.getdata(table) if isinstance(table, np.ndarray) else np.array(table, dtype=object)
        gaps = np.ma.getmask(table) | (cells != cells) | (cells == None)  # noqa: E711
    except (TypeError, ValueError):
        return table, none
    return (np.where(gaps, 0, cells), np.argwhere(gaps)) if cells.ndim == 2 and gaps.any() else (table, none)
