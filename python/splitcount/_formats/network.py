"""From the edges that a file lists to the network that is asked for."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from splitcount._kinds.margins.degrees import indexed
from splitcount._kinds.margins.observations import ObservedNetwork, ObservedTable
from splitcount._kinds.margins.pairs import distinct, simple
from splitcount._model import limits
from splitcount._model.checks import shown
from splitcount._model.errors import InputError

if TYPE_CHECKING:
    from numpy.typing import NDArray

NO_PAIRS = np.empty((0, 2), dtype=np.int64)


def network(nodes: int, edges: NDArray[np.int64], arcs: NDArray[np.int64], kind: str | None) -> ObservedNetwork:
    """`edges` are undirected by the file's word and `arcs` directed, but `kind` has the last word."""
    limits.check_limit("edges", len(edges) + len(arcs), limits.PAIRS)
    if kind is None and len(edges) and len(arcs):
        raise InputError(
            "it has both undirected edges and arcs. Give --kind graph to ignore the directions, "
            "or --kind digraph to take each edge as two opposite arcs"
        )
    if kind == "digraph" or (kind != "graph" and len(arcs)):
        both_ways = np.concatenate([arcs, edges, edges[edges[:, 0] != edges[:, 1], ::-1]])
        notes = ["Each undirected edge counts as two opposite arcs."] if len(edges) else []
        return ObservedNetwork.of_edges(nodes, both_ways, directed=True).noted(notes)
    notes = ["The directions of the arcs were ignored."] if len(arcs) else []
    return ObservedNetwork.of_edges(nodes, np.concatenate([edges, arcs]), directed=False).noted(notes)


def network_of(graph: Any, kind: str | None) -> ObservedNetwork:
    """The network of a NetworkX graph, whose nodes may have the attribute "label"."""
    nodes, pairs, _ = indexed(graph, (), directed=graph.is_directed())
    names = node_names(list(map(str, graph)), [label for _, label in graph.nodes(data="label")])
    if graph.is_directed():
        return network(nodes, NO_PAIRS, pairs, kind or "digraph").named(names)
    return network(nodes, pairs, NO_PAIRS, kind).named(names)


def is_symmetric(cells: NDArray[np.int64]) -> bool:
    """Whether the mirror image of each of these cells of a square matrix is among them."""
    return np.array_equal(distinct(cells), distinct(cells[:, ::-1]))


def network_of_matrix(nodes: int, cells: NDArray[np.int64], kind: str | None) -> ObservedNetwork:
    """The network whose adjacency matrix is not 0 in `cells`. With no `kind`, a symmetric one is a graph."""
    symmetric = is_symmetric(cells)
    if kind == "digraph" or (kind is None and not symmetric):
        return ObservedNetwork.of_edges(nodes, cells, directed=True)
    loops = cells[cells[:, 0] == cells[:, 1]]
    graph = ObservedNetwork.of_edges(nodes, np.concatenate([simple(cells, directed=False), loops]), directed=False)
    return graph.noted([] if symmetric else ["The matrix is not symmetric: an entry on either side makes an edge."])


def symmetry_notes(table: ObservedTable, kind: str | None) -> list[str]:
    """A remark on a table that may be meant as an adjacency matrix."""
    could_be = kind is None and table.shape[0] > 1 and len(table.cells) and np.array_equal(*table.sums())
    if could_be and is_symmetric(table.cells):
        return ["The table is square and symmetric. If it is a network's adjacency matrix, give --kind graph."]
    return []


def relation_notes(relations: Collection[str]) -> list[str]:
    """A remark on edges of several sorts, such as friendship and advice."""
    if len(relations) < 2:
        return []
    some = ", ".join(map(shown, sorted(relations)[:3])) + (", …" if len(relations) > 3 else "")
    return [
        f"The file has {len(relations):,} relations ({some}), which were merged into one network. "
        "To count one, save it in a file of its own."
    ]


def node_names(ids: Sequence[str], labels: Sequence[object]) -> list[str]:
    """The labels, if they tell the nodes apart."""
    names = [label for label in labels if isinstance(label, str) and label]
    return names if len(set(names)) == len(ids) else list(ids)
