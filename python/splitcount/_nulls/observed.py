"""A table or a network in the form that the Rust core takes, with the way back to the caller's own type."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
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
from splitcount._nulls.keeps import KEEPS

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
    labels: tuple[Sequence[Hashable] | None, Sequence[Hashable] | None] = None, None
    """Of a table's rows and columns."""
    strata_side: int = 0
    """1 if the strata are groups of columns, as they are once a table is transposed."""

    def transposed(self) -> Observed:
        """For a named statistic only: the draws are not rebuilt."""
        if self.kind != "table":
            raise InputError(f"--transpose swaps the sides of a table, but this is a {self.kind}")
        entries = self.entries[np.lexsort((self.entries[:, 0], self.entries[:, 1]))][:, [1, 0, 2]]
        height, width = self.shape
        return replace(
            self,
            shape=(width, height),
            entries=entries,
            forbidden=distinct(self.forbidden[:, ::-1]),
            labels=self.labels[::-1],
            strata_side=1 - self.strata_side,
            description=self.description.replace(f"{height:,} × {width:,}", f"{width:,} × {height:,} transposed", 1),
        )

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
    if not KEEPS[keep].has_counts:
        counts, notes = np.ones(len(table.cells), dtype=np.int64), abundance_notes(table.amounts, _KEEP_COUNTS)
        content = f"table, {plural(len(counts), 'one')}"
    else:
        counts, notes = whole_amounts(table), []
        content = f"table of counts, total {counts.sum():,}"
    groups = 1 if strata is None else int(strata.max(initial=0)) + 1
    description = f"{table.shape[0]:,} × {table.shape[1]:,} {content}{_forbidding(forbidden, 'cell')}"
    description += f", {groups:,} strata" if groups > 1 else ""
    entries = np.column_stack([table.cells, counts]).astype(np.int64)
    notes += table.notes
    labels = table.row_names or None, table.column_names or None
    return Observed(
        "table", table.shape, entries, forbidden, strata, keep, rebuild, description, tuple(notes), labels=labels
    )


def of_network(network: ObservedNetwork, keep: str, forbidden: NDArray[np.int64], rebuild: Rebuild) -> Observed:
    if keep == "connected":
        _check_connected(network)
    kind, noun = ("digraph", "arc") if network.directed else ("graph", "edge")
    forbidden = simple(forbidden, directed=network.directed)
    if (pair := _first_shared(network.edges, forbidden)) is not None:
        u, v = (network.names[end] if network.names else end for end in pair)
        raise InputError(f"the {noun} ({u}, {v}) is forbidden, but is in the {kind}")
    size = f"{plural(network.nodes, 'node')}, {plural(len(network.edges), noun)}{_forbidding(forbidden, 'pair')}"
    entries = np.column_stack([network.edges, np.ones(len(network.edges))]).astype(np.int64)
    shape = network.nodes, network.nodes
    return Observed(kind, shape, entries, forbidden, None, keep, rebuild, f"{kind} with {size}", network.notes)


def _check_connected(network: ObservedNetwork) -> None:
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    adjacency = coo_array((np.ones(len(network.edges)), tuple(network.edges.T.astype(np.int32))), (network.nodes,) * 2)
    components, component_of = connected_components(adjacency, directed=False)
    if components > 1:
        raise InputError(
            f"keep='connected' needs a connected graph, but this one has {components:,} components. Pass the largest, "
            f"which has {np.bincount(component_of).max():,} of the {network.nodes:,} nodes, or keep only the degrees"
        )


def _first_shared(cells: NDArray[np.int64], others: NDArray[np.int64]) -> list[int] | None:
    if not len(others):
        return None
    shared = cells[np.isin(cells @ (limits.NODES, 1), others @ (limits.NODES, 1))]
    return list(shared[0].tolist()) if len(shared) else None


def _forbidding(forbidden: NDArray[np.int64], noun: str) -> str:
    return f", {plural(len(forbidden), f'forbidden {noun}')}" if len(forbidden) else ""
