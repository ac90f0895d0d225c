"""Split a table into forced cells and independent blocks, by the residual graph of one solution.

This covers full and empty lines and tight Gale–Ryser cuts. On an adjacency matrix it covers tight Erdős–Gallai
cuts too: a block on the diagonal is a smaller graph, and a block off it is a table that its mirror image repeats.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from splitcount._core import Control, table_blocks
from splitcount._kinds.margins.cells import (
    Indices,
    allowed_cells,
    cells_of,
    complement,
    is_dense,
    matrices_of,
    other_cells,
)
from splitcount._kinds.margins.obstacles import Infeasible, Words, check_lines, describe_shortage
from splitcount._kinds.margins.part import Graph, Table
from splitcount._model.limits import CELLS, check_limit
from splitcount._model.part import Draws


@dataclass(frozen=True)
class Block:
    """A part and the lines that it stands for. If `flipped`, the part's ones are the block's zeros."""

    part: Table | Graph
    rows: Indices
    columns: Indices
    flipped: bool

    def cells(self, draws: Draws) -> Draws:
        """Draws of the part, as matrices (uint8) or as cells, turned into cells of the whole."""
        cells = cells_of(draws) if draws.dtype.itemsize == 1 else draws
        if self.flipped:
            cells = other_cells(cells, self.part)
        return np.stack([self.rows[cells[..., 0]], self.columns[cells[..., 1]]], axis=-1)

    def full_rows(self, draws: Draws, width: int) -> Draws:
        """Draws of the part as the block's rows of the whole matrix."""
        shape = len(self.rows), len(self.columns)
        matrices = draws.view(np.uint8) if draws.dtype.itemsize == 1 else matrices_of(draws, shape)
        if self.flipped:
            matrices = matrices ^ allowed_cells(self.part)
        if len(self.columns) == width:
            return matrices
        # Gathering is several times as fast as scattering.
        inside = np.zeros(width, dtype=np.uint8)
        inside[self.columns] = 1
        return matrices.take(self.columns.searchsorted(np.arange(width)), axis=2, mode="clip") & inside


@dataclass(frozen=True)
class Split:
    """If `flipped`, the forced cells and the blocks describe the zeros of the whole."""

    whole: Table | Graph
    forced: Indices
    blocks: tuple[Block, ...]
    flipped: bool

    @property
    def parts(self) -> tuple[Table | Graph, ...]:
        return tuple(block.part for block in self.blocks)

    def cells(self, draws: Sequence[Draws], n: int) -> Draws:
        """The ones of the whole, as (n, ones, 2)."""
        forced = np.broadcast_to(self.forced, (n, *self.forced.shape))
        cells = np.concatenate([forced, *(b.cells(d) for b, d in zip(self.blocks, draws, strict=True))], axis=1)
        return other_cells(cells, self.whole) if self.flipped else cells

    def matrices(self, draws: Sequence[Draws], n: int) -> Draws:
        """The whole, as (n, rows, columns)."""
        allowed = allowed_cells(self.whole)
        fixed = matrices_of(self.forced[None], allowed.shape)
        matrices = np.repeat(fixed ^ allowed if self.flipped else fixed, n, axis=0)
        for block, drawn in zip(self.blocks, draws, strict=True):
            matrices[:, block.rows] ^= block.full_rows(drawn, allowed.shape[1])
        return matrices


def split(table: Table, words: Words, control: Control, graph: Graph | None = None) -> Split:
    """Split `table`, which may be the adjacency matrix of `graph`. Raises Infeasible."""
    check_lines(table, words)
    flipped = is_dense(table)
    sparse = complement(table) if flipped else table
    units = words.zeros if flipped else words.ones
    check_limit(units, int(sparse.rows.sum()), CELLS)
    flow = table_blocks(sparse, control)
    if not isinstance(flow, tuple):
        raise Infeasible(describe_shortage(sparse, flow.astype(np.int64), units, words))
    ones, row_labels, column_labels = flow[0].reshape(-1, 2), flow[1], flow[2]
    forced = ones[row_labels[ones[:, 0]] != column_labels[ones[:, 1]]].astype(np.int64)
    row_sums = sparse.rows - np.bincount(forced[:, 0], minlength=len(row_labels))
    column_sums = sparse.columns - np.bincount(forced[:, 1], minlength=len(column_labels))
    forbidden = table.forbidden[row_labels[table.forbidden[:, 0]] == column_labels[table.forbidden[:, 1]]]

    labels = np.flatnonzero(np.bincount(row_labels[row_sums > 0]))
    members = (_members(of, labels) for of in (row_labels, column_labels, row_labels[forbidden[:, 0]]))
    blocks = []
    for rows, columns, banned in zip(*members, strict=True):
        control.check()
        if graph is not None and rows[0] > columns[0]:
            continue
        local = np.stack([rows.searchsorted(forbidden[banned, 0]), columns.searchsorted(forbidden[banned, 1])], axis=1)
        block = Table(row_sums[rows], column_sums[columns], local)
        blocks.append(_sparser(block, rows, columns, on_diagonal=graph is not None and rows[0] == columns[0]))
    if graph is not None:
        forced = forced[forced[:, 0] < forced[:, 1]]
    return Split(graph or table, forced, tuple(blocks), flipped)


def _members(values: Draws, labels: Draws) -> list[Indices]:
    """For each label, the ascending places where it occurs."""
    order = np.argsort(values, kind="stable")
    starts, ends = (values[order].searchsorted(labels, side) for side in ("left", "right"))
    return [order[start:end] for start, end in zip(starts, ends, strict=True)]


def _sparser(table: Table, rows: Indices, columns: Indices, *, on_diagonal: bool) -> Block:
    flipped = is_dense(table)
    if flipped:
        table = complement(table)
    if not on_diagonal:
        return Block(table, rows, columns, flipped)
    if table.rows.sum() % 2:
        raise Infeasible(f"{len(rows)} of the vertices must share an odd number of edge ends among themselves")
    return Block(
        Graph(table.rows, table.forbidden[table.forbidden[:, 0] < table.forbidden[:, 1]]), rows, columns, flipped
    )
