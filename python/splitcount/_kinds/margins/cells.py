"""Tables and graphs as lists of cells, (row, column) or (u, v), and their complements."""

from __future__ import annotations

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from splitcount._kinds.margins.part import Graph, Table
from splitcount._model.part import Draws

Indices: TypeAlias = NDArray[np.int64]


def with_diagonal(rows: Indices, columns: Indices, forbidden: Indices) -> Table:
    """The adjacency matrices of the digraphs with these degrees."""
    loops = np.repeat(np.arange(len(rows)), 2).reshape(-1, 2)
    return Table(rows, columns, np.concatenate([loops, forbidden[forbidden[:, 0] != forbidden[:, 1]]]))


def complement(table: Table) -> Table:
    """The margins of the zeros in the allowed cells."""
    height, width = len(table.rows), len(table.columns)
    return Table(
        width - np.bincount(table.forbidden[:, 0], minlength=height) - table.rows,
        height - np.bincount(table.forbidden[:, 1], minlength=width) - table.columns,
        table.forbidden,
    )


def is_dense(table: Table) -> bool:
    return 2 * int(table.rows.sum()) > len(table.rows) * len(table.columns) - len(table.forbidden)


def allowed_cells(part: Table | Graph) -> NDArray[np.bool_]:
    if isinstance(part, Graph):
        allowed = ~np.tri(len(part.degrees), dtype=np.bool_)
    else:
        allowed = np.ones((len(part.rows), len(part.columns)), dtype=np.bool_)
    allowed[part.forbidden[:, 0], part.forbidden[:, 1]] = False
    return allowed


def cells_of(matrices: Draws) -> Draws:
    """(n, rows, columns) to (n, ones, 2)."""
    n, height, width = matrices.shape
    places = np.flatnonzero(matrices).reshape(n, -1 if n else 0) % max(height * width, 1)
    return np.stack(np.divmod(places, max(width, 1)), axis=-1).astype(np.int32)


def matrices_of(cells: Draws, shape: tuple[int, ...]) -> Draws:
    """(n, ones, 2) to (n, rows, columns)."""
    matrices = np.zeros((len(cells), *shape), dtype=np.uint8)
    matrices[np.arange(len(cells))[:, None], cells[..., 0], cells[..., 1]] = 1
    return matrices


def other_cells(cells: Draws, part: Table | Graph) -> Draws:
    """The allowed cells that each draw leaves out."""
    allowed = allowed_cells(part)
    return cells_of(allowed > matrices_of(lesser_first(cells) if isinstance(part, Graph) else cells, allowed.shape))


def lesser_first(edges: Draws) -> Draws:
    """As `np.sort`, which is slow along so short an axis."""
    return np.stack([pick(edges[..., 0], edges[..., 1]) for pick in (np.minimum, np.maximum)], axis=-1)


def in_order(cells: Draws) -> Draws:
    """Sort each draw's cells, so that equal solutions are equal arrays."""
    keys = np.sort(cells[..., 0].astype(np.int64) << 32 | cells[..., 1])
    return np.stack([keys >> 32, keys & 0xFFFFFFFF], axis=-1).astype(np.int32)
