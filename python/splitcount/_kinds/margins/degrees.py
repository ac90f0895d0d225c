"""Labelled graphs and digraphs with given degrees."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np

from splitcount._kinds.margins.named_pairs import positions_of
from splitcount._kinds.margins.pairs import ProblemWithForbidden, forbidden_pairs, is_mask, listed_pairs, simple
from splitcount._model import limits
from splitcount._model.checks import shown, whole_numbers
from splitcount._model.errors import InputError
from splitcount._model.wording import plural

if TYPE_CHECKING:
    from numpy.typing import NDArray


class DegreeSequence(ProblemWithForbidden):
    """The labelled simple graphs in which node i has degree `degrees[i]`, and no edge is in `forbidden`."""

    __module__ = "splitcount"
    _kind = "graph"
    degrees: tuple[int, ...]

    def __init__(self, degrees: Iterable[int], forbidden: Iterable[Iterable[int]] = ()) -> None:
        checked = totals("degrees", degrees)
        pairs = forbidden_pairs(forbidden, (len(checked), len(checked)))
        self._set(degrees=checked, _forbidden=simple(pairs, directed=False))

    @classmethod
    def of(cls, graph: Any, forbidden: Iterable[Iterable[Any]] = ()) -> DegreeSequence:
        """The degrees of a NetworkX or igraph graph, in its nodes' order. `forbidden` is pairs of them or a mask."""
        nodes, edges, pairs = indexed(graph, forbidden, directed=False)
        return cls._of_edges(nodes, edges, pairs)._labelled(_node_names(graph))

    @classmethod
    def _of_edges(cls, nodes: int, edges: NDArray[np.int64], forbidden: Iterable[Iterable[int]] = ()) -> DegreeSequence:
        kept, notes = without_loops_and_repeats(nodes, edges, directed=False)
        return cls(np.bincount(kept.ravel(), minlength=nodes), forbidden)._observed(notes)

    def _content(self) -> tuple[object, ...]:
        return np.array(self.degrees, dtype=np.int64), self._forbidden

    def _describe(self) -> str:
        edges, odd = divmod(sum(self.degrees), 2)
        size = f"degrees adding up to {2 * edges + 1:,}" if odd else plural(edges, "edge")
        return f"graph with {plural(len(self.degrees), 'node')}, {size}{self._describe_forbidden('pair')}"


class DirectedDegreeSequence(ProblemWithForbidden):
    """The labelled digraphs without loops that have these degrees, and no arc (from, to) in `forbidden`."""

    __module__ = "splitcount"
    _kind = "digraph"
    out_degrees: tuple[int, ...]
    in_degrees: tuple[int, ...]

    def __init__(
        self, out_degrees: Iterable[int], in_degrees: Iterable[int], forbidden: Iterable[Iterable[int]] = ()
    ) -> None:
        outs, ins = totals("out_degrees", out_degrees), totals("in_degrees", in_degrees)
        if len(outs) != len(ins):
            raise InputError(
                f"out_degrees and in_degrees must each have one entry a node, but they have {len(outs)} and {len(ins)}"
            )
        pairs = forbidden_pairs(forbidden, (len(outs), len(outs)))
        self._set(out_degrees=outs, in_degrees=ins, _forbidden=simple(pairs, directed=True))

    @classmethod
    def of(cls, graph: Any, forbidden: Iterable[Iterable[Any]] = ()) -> DirectedDegreeSequence:
        """The degrees of a NetworkX or igraph digraph, in its nodes' order. `forbidden` is pairs of them or a mask."""
        nodes, arcs, pairs = indexed(graph, forbidden, directed=True)
        return cls._of_edges(nodes, arcs, pairs)._labelled(_node_names(graph))

    @classmethod
    def _of_edges(
        cls, nodes: int, arcs: NDArray[np.int64], forbidden: Iterable[Iterable[int]] = ()
    ) -> DirectedDegreeSequence:
        kept, notes = without_loops_and_repeats(nodes, arcs, directed=True)
        outs, ins = (np.bincount(ends, minlength=nodes) for ends in kept.T)
        return cls(outs, ins, forbidden)._observed(notes)

    def _content(self) -> tuple[object, ...]:
        return np.array([self.out_degrees, self.in_degrees], dtype=np.int64), self._forbidden

    def _describe(self) -> str:
        outs, ins = sum(self.out_degrees), sum(self.in_degrees)
        size = plural(outs, "arc") if outs == ins else f"{plural(outs, 'arc')} out and {ins:,} in"
        return f"digraph with {plural(len(self.out_degrees), 'node')}, {size}{self._describe_forbidden('arc')}"


def totals(name: str, values: object) -> tuple[int, ...]:
    """The argument `name` as degrees or margins."""
    if len(getattr(values, "shape", ())) == 2:
        raise InputError(f"{name}[0] must be a whole number, not a row. For a table's sums, use .of(table)")
    return tuple(whole_numbers(name, values, 0, limits.DEGREE, limit=limits.NODES).tolist())


def without_loops_and_repeats(
    nodes: int, edges: NDArray[np.int64], *, directed: bool
) -> tuple[NDArray[np.int64], list[str]]:
    limits.check_limit("nodes", nodes, limits.NODES)
    kept = simple(edges, directed=directed)
    loops = int(np.count_nonzero(edges[:, 0] == edges[:, 1]))
    dropped = {"loop": loops, "repeated arc" if directed else "repeated edge": len(edges) - loops - len(kept)}
    what = " and ".join(plural(number, noun) for noun, number in dropped.items() if number)
    return kept, [f"Dropped {what}: only simple graphs are counted."] if what else []


def is_igraph(graph: object) -> bool:
    return hasattr(graph, "get_edgelist")


def _node_names(graph: Any) -> tuple[list[str], ...]:
    """There are none if the nodes are just numbered in order."""
    nodes = (graph.vs["name"] if "name" in graph.vs.attributes() else []) if is_igraph(graph) else list(graph)
    return () if nodes == list(range(len(nodes))) else (list(map(str, nodes)),)


def indexed(graph: Any, forbidden: object, *, directed: bool) -> tuple[int, NDArray[np.int64], Any]:
    """The number of nodes, and the edges and the forbidden pairs by position."""
    if (
        not hasattr(graph, "is_directed")
        or not (hasattr(graph, "edges") or is_igraph(graph))
        or isinstance(graph, type)
    ):
        raise InputError(
            f"graph must be an igraph graph or a NetworkX {'DiGraph' if directed else 'Graph'}, not {shown(graph)}"
        )
    if graph.is_directed() and not directed:
        raise InputError("graph is directed: use DirectedDegreeSequence.of(graph), or pass graph.to_undirected()")
    if directed and not graph.is_directed():
        raise InputError("graph is undirected: use DegreeSequence.of(graph), or pass graph.to_directed()")
    if is_igraph(graph):
        names = graph.vs["name"] if "name" in graph.vs.attributes() else None
        # Whole numbers are always vertex ids in igraph, whatever the names are.
        names = names and [name if isinstance(name, str) and not name.isdigit() else None for name in names]
        edges = np.array(graph.get_edgelist(), dtype=np.int64).reshape(-1, 2)
        return graph.vcount(), edges, positions_of(forbidden, names, names)
    position = {node: index for index, node in enumerate(graph)}
    edges = np.array([(position[u], position[v]) for u, v in graph.edges()], dtype=np.int64).reshape(-1, 2)
    if is_mask(forbidden):
        return len(position), edges, forbidden
    pairs = []
    for index, pair in enumerate(listed_pairs(forbidden)):
        if not all(node in graph for node in pair):
            raise InputError(f"forbidden[{index}] must be a pair of the graph's nodes, not {shown(pair)}")
        pairs.append([position[node] for node in pair])
    return len(position), edges, pairs
