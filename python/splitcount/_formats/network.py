"""From the edges that a file lists to the problem that is asked for."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from splitcount._kinds.margins.degrees import DegreeSequence, DirectedDegreeSequence, indexed
from splitcount._kinds.margins.pairs import distinct, simple
from splitcount._kinds.margins.tables import Margins
from splitcount._model import limits
from splitcount._model.errors import InputError
from splitcount._model.problem import Problem

if TYPE_CHECKING:
    from numpy.typing import NDArray

NO_PAIRS = np.empty((0, 2), dtype=np.int64)


def network(nodes: int, edges: NDArray[np.int64], arcs: NDArray[np.int64], kind: str | None) -> Problem:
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
        return DirectedDegreeSequence._of_edges(nodes, both_ways)._noted(notes)
    notes = ["The directions of the arcs were ignored."] if len(arcs) else []
    return DegreeSequence._of_edges(nodes, np.concatenate([edges, arcs]))._noted(notes)


def network_of(graph: Any, kind: str | None) -> Problem:
    """The problem of a NetworkX graph."""
    nodes, pairs, _ = indexed(graph, (), directed=graph.is_directed())
    if graph.is_directed():
        return network(nodes, NO_PAIRS, pairs, kind or "digraph")
    return network(nodes, pairs, NO_PAIRS, kind)


def is_symmetric(cells: NDArray[np.int64]) -> bool:
    """Whether the mirror image of each of these cells of a square matrix is among them."""
    return np.array_equal(distinct(cells), distinct(cells[:, ::-1]))


def network_of_matrix(nodes: int, cells: NDArray[np.int64], kind: str | None) -> Problem:
    """The network whose adjacency matrix is not 0 in `cells`. With no `kind`, a symmetric one is a graph."""
    symmetric = is_symmetric(cells)
    if kind == "digraph" or (kind is None and not symmetric):
        return DirectedDegreeSequence._of_edges(nodes, cells)
    loops = cells[cells[:, 0] == cells[:, 1]]
    graph = DegreeSequence._of_edges(nodes, np.concatenate([simple(cells, directed=False), loops]))
    return graph._noted([] if symmetric else ["The matrix is not symmetric: an entry on either side makes an edge."])


def table_of_cells(shape: tuple[int, int], cells: NDArray[np.int64]) -> Margins:
    """The table with a 1 in each of `cells`, such as that of a network with two kinds of node."""
    limits.check_limit("rows or columns", max(shape), limits.NODES)
    rows, columns = distinct(cells).T
    return Margins(np.bincount(rows, minlength=shape[0]), np.bincount(columns, minlength=shape[1]))


def symmetry_notes(table: Margins, cells: NDArray[np.int64], kind: str | None) -> list[str]:
    """A remark on a table, with ones in `cells`, that may be meant as an adjacency matrix."""
    if kind is None and table.rows == table.columns and len(table.rows) > 1 and len(cells) and is_symmetric(cells):
        return ["The table is square and symmetric. If it is a network's adjacency matrix, give --kind graph."]
    return []
