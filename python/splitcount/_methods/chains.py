"""The chains of each kind of part, and constraints on their coordinates.

A draw's coordinates are its variables, or its table or adjacency matrix (upper triangle) row by row.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._memory import require_memory
from .._parts import Draws, Formula, Graph, Part, System, Table

# The layout, and the live and the kept planes of one block.
_BYTES_PER_CELL = 40 + 2 * _core.LANES // 8


def chains_of(part: Part, control: _core.Control) -> _core.Chains:
    if isinstance(part, Formula):
        return _core.formula_chains(part.variables, part.literals, control)
    if isinstance(part, System):
        return _core.system_chains(part, control)
    cells = len(part.rows) * len(part.columns) if isinstance(part, Table) else len(part.degrees) ** 2 // 2
    require_memory(4 * cells * _BYTES_PER_CELL, f"Chains over {cells:,} cells", "Use the importance method.")
    if isinstance(part, Table):
        return _core.table_chains(part.rows.tolist(), part.columns.tolist(), part.forbidden)
    return _core.graph_chains(part.degrees.tolist(), part.forbidden)


def steps_per_move(part: Part) -> float:
    """The rough cost of a move in one lane."""
    if isinstance(part, Formula):
        return 0.005 + 0.001 * len(part.literals) / part.variables
    if isinstance(part, System):
        return 0.2 if part.spans.max() <= 1 else 2.0
    return 0.015


def as_draws(part: Part, coordinates: NDArray[np.int64]) -> Draws:
    """Rows of coordinates in the shape of the part's draws."""
    if isinstance(part, Formula):
        return coordinates.astype(np.uint8)
    if isinstance(part, Table):
        return coordinates.astype(np.uint8).reshape(-1, len(part.rows), len(part.columns))
    if isinstance(part, Graph):
        edges = _cells(part, np.nonzero(coordinates)[1]).astype(np.int32)
        return edges.reshape(len(coordinates), int(part.degrees.sum()) // 2, 2)
    return coordinates


def capped(part: Part, caps: Mapping[int, int]) -> Part:
    """The part with each of these coordinates at most its cap, which is below its largest value."""
    coordinates = np.fromiter(caps, dtype=np.int64)
    if isinstance(part, Formula):
        units = np.column_stack([-1 - coordinates, np.zeros_like(coordinates)]).astype(np.int32)
        return replace(part, literals=np.concatenate([part.literals, units.ravel()]))
    if isinstance(part, System):
        spans = part.spans.copy()
        spans[coordinates] = list(caps.values())
        return replace(part, spans=spans)
    return replace(part, forbidden=np.concatenate([part.forbidden, _cells(part, coordinates)]))


def _cells(part: Table | Graph, coordinates: NDArray[np.int64]) -> NDArray[np.int64]:
    return np.column_stack(np.divmod(coordinates, len(part.columns if isinstance(part, Table) else part.degrees)))
