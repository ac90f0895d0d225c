"""Split a table of counts into settled cells and independent blocks, by the residual graph of one solution."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from splitcount import _core
from splitcount._kinds.counts.part import Counts
from splitcount._kinds.margins.obstacles import first_few
from splitcount._model.part import Draws, Reduction


def reduce_counts(whole: Counts, control: _core.Control) -> Reduction[Counts]:
    across, down = int(whole.rows.sum()), int(whole.columns.sum())
    if across != down:
        return _impossible(f"the rows add up to {across} and the columns to {down}")
    flow = _core.counts_blocks(whole, control)
    if not isinstance(flow, tuple):
        return _impossible(_shortage(whole, flow))
    settled, blocks = flow

    def lift(draws: Sequence[Draws], n: int, _: np.random.Generator) -> Draws:
        tables = np.zeros((n, *whole.shape), dtype=np.int64)
        tables[:, settled[:, 0], settled[:, 1]] = settled[:, 2]
        for (rows, columns, _banned), drawn in zip(blocks, draws, strict=True):
            tables[:, rows[:, None], columns] = drawn
        return tables

    parts = (
        Counts(whole.rows[rows], whole.columns[columns], banned.reshape(-1, 2).astype(np.int64))
        for rows, columns, banned in blocks
    )
    return Reduction(1, tuple(parts), lift=lift, has_solution=True)


def _shortage(whole: Counts, starved: NDArray[np.uint32]) -> str:
    """The rows in `starved` need more than the columns that they may use hold: a cut that stops the flow."""
    bans = np.bincount(whole.forbidden[np.isin(whole.forbidden[:, 0], starved), 1], minlength=len(whole.columns))
    return (
        f"the rows at {first_few(starved)} (counting from 0) call for {whole.rows[starved].sum()}, but the columns "
        f"that they may use hold only {whole.columns[bans < len(starved)].sum()}"
    )


def _impossible(reason: str) -> Reduction[Counts]:
    return Reduction(0, notes=(f"No table has these margins: {reason}.",))
