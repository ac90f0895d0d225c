"""An observed table's amounts, taken as counts."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from splitcount._model import limits
from splitcount._model.checks import shown
from splitcount._model.errors import InputError

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from splitcount._kinds.margins.observations import ObservedTable


def whole_amounts(table: ObservedTable) -> NDArray[np.int64]:
    if table.amounts_in_doubt:
        raise InputError(f"its numbers cannot be taken as counts: {table.amounts_in_doubt}. Write plain whole numbers")
    for place in np.flatnonzero(table.amounts % 1)[:1]:
        cell = table.cell_in_words(*table.cells[place].tolist())
        raise InputError(f"{cell} is {shown(table.amounts[place])}, but a count must be a whole number")
    if max(side.max(initial=0) for side in line_totals(table)) > limits.DEGREE:
        raise InputError(f"a row or a column adds up to more than the limit of {limits.DEGREE:,}")
    return table.amounts.astype(np.int64)


def line_totals(table: ObservedTable) -> list[NDArray[np.intp]]:
    return [np.bincount(table.cells[:, side], table.amounts, table.shape[side]) for side in (0, 1)]
