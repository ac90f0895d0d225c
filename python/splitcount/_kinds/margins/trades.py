"""Near-uniform tables and graphs by curveball trades."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from splitcount._core import Control, Key, prepare_trader
from splitcount._kinds.margins.part import Graph, Table
from splitcount._model.part import Draws

SPARSE_CELLS = 1 << 20
SPARSE_CELLS_PER_ONE = 8


def trade_sampler(part: Table | Graph, key: Key, control: Control) -> Callable[[int, Key], Draws] | None:
    """A function that makes n more draws. None where trades are not known to connect the solutions, or mix too slowly.

    A large, sparse table is drawn as cells, (n, ones, 2) of int32, which the lifts of tables and graphs also take.
    """
    trader = prepare_trader(part, key, control)
    if trader is None:
        return None
    if isinstance(part, Graph):
        ones = int(part.degrees.sum()) // 2
    else:
        ones, shape = int(part.rows.sum()), (len(part.rows), len(part.columns))
        if shape[0] * shape[1] <= max(SPARSE_CELLS, SPARSE_CELLS_PER_ONE * ones):
            return lambda n, batch: trader.matrices(n, batch, control).reshape(n, *shape)
    return lambda n, batch: trader.cells(n, batch, control).view(np.int32).reshape(n, ones, 2)
