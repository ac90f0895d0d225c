"""A table or a network in the form that the Rust core takes, with the way back to the caller's own type."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from splitcount._kinds.counts.observations import whole_amounts
from splitcount._kinds.margins.observations import ObservedNetwork, ObservedTable
from splitcount._kinds.margins.pairs import distinct, simple
from splitcount._kinds.margins.tables import abundance_notes
from splitcount._model import limits
from splitcount._model.errors import InputError
from splitcount._model.wording import plural

Entries: TypeAlias = NDArray[np.int64]
"""As (k, 3) and in order: the row, the column and the count of each cell that is not 0."""
Rebuild: TypeAlias = Callable[[Entries], Any]

_KEEP_COUNTS = 'set keep to "counts" or "individuals"'


@dataclass(frozen=True, eq=False)
class Observed:
    kind: str
    """table, graph or digraph."""
    shape: tuple[int, int]
    entries: Entries
    forbidden: NDArray[np.int64]
    strata: NDArray[np.int64] | None
    """The number of each row's group."""
    keep: str
    rebuild: Rebuild
    description: str
    notes: tuple[str, ...]
    """Where the draws are less like the data than the caller may think."""
    remarks: tuple[str, ...] = ()
    """What goes without saying to one who holds the draws."""
    source: str | None = None

    @property
    def draw_bytes(self) -> int:
        """The most that the entries of a draw take."""
        return self.entries.itemsize * 3 * min(int(self.entries[:, 2].sum()), self.shape[0] * self.shape[1])


def of_table(
    table: ObservedTable, keep: str, forbidden: NDArray[np.int64], strata: NDArray[np.int64] | None, rebuild: Rebuild
) -> Observed:
    forbidden = distinct(forbidden)
    if (cell := _first_shared(table.cells, forbidden)) is not None:
        raise InputError(f"{table.cell_in_words(*cell)} is forbidden, but is not 0 in the table")
    if keep == "presence":
        counts, notes = np.ones(len(table.cells), dtype=np.int64), abundance_notes(table.amounts, _KEEP_COUNTS)
        content = f"table, {plural(len(counts), 'one')}"
    else:
        counts, notes = whole_amounts(table), []
        content = f"table of counts, total {counts.sum():,}"
    groups = 1 if strata is None else int(strata.max(initial=0)) + 1
    description = f"{table.shape[0]:,} × {table.shape[1]:,} {content}{_forbidding(forbidden, 'cell')}"
    description += f", {groups:,} strata" if groups > 1 else ""
    entries = np.column_stack([table.cells, counts]).astype(np.int64)
    return Observed(
        "table", table.shape, entries, forbidden, strata, keep, rebuild, description, (*notes, *table.notes)
    )


def of_network(network: ObservedNetwork, forbidden: NDArray[np.int64], rebuild: Rebuild) -> Observed:
    kind, noun = ("digraph", "arc") if network.directed else ("graph", "edge")
    forbidden = simple(forbidden, directed=network.directed)
    if (pair := _first_shared(network.edges, forbidden)) is not None:
        u, v = (network.names[end] if network.names else end for end in pair)
        raise InputError(f"the {noun} ({u}, {v}) is forbidden, but is in the {kind}")
    size = f"{plural(network.nodes, 'node')}, {plural(len(network.edges), noun)}{_forbidding(forbidden, 'pair')}"
    entries = np.column_stack([network.edges, np.ones(len(network.edges))]).astype(np.int64)
    shape = network.nodes, network.nodes
    return Observed(kind, shape, entries, forbidden, None, "presence", rebuild, f"{kind} with {size}", network.notes)


def _first_shared(cells: NDArray[np.int64], others: NDArray[np.int64]) -> list[int] | None:
    if not len(others):
        return None
    shared = cells[np.isin(cells @ (limits.NODES, 1), others @ (limits.NODES, 1))]
    return list(shared[0].tolist()) if len(shared) else None


def _forbidding(forbidden: NDArray[np.int64], noun: str) -> str:
    return f", {plural(len(forbidden), f'forbidden {noun}')}" if len(forbidden) else ""
