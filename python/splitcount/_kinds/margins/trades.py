"""Near-uniform tables and graphs by curveball trades."""

from __future__ import annotations

import numpy as np

from splitcount._core import Control, Key, space_trades
from splitcount._kinds.margins.part import Graph, Table
from splitcount._model.continuing import Continuing

SPARSE_CELLS = 1 << 20
SPARSE_CELLS_PER_ONE = 8


def trade_sampler(part: Table | Graph, key: Key, control: Control) -> Continuing | None:
    """None where forbidden cells may block the trades, or they mix too slowly.

    A large, sparse table is drawn as cells, (n, ones, 2) of int32, which the lifts of tables and graphs also take.
    """
    chains = space_trades(part, key, control)
    if chains is None:
        return None
    if isinstance(part, Graph):
        ones = int(part.degrees.sum()) // 2
    else:
        ones = int(part.rows.sum())
        if part.size <= max(SPARSE_CELLS, SPARSE_CELLS_PER_ONE * ones):
            return Continuing(lambda n: chains.bits(n, part.shape, control).reshape(n, *part.shape))
    return Continuing(lambda n: chains.cells(n, ones, control).view(np.int32).reshape(n, ones, 2))
