"""NetworkX and igraph graphs, in and out. A draw has the nodes with their attributes, and edges with none."""

from __future__ import annotations

import dataclasses
from collections.abc import Sequence
from typing import Any

from splitcount._kinds.margins.degrees import indexed, is_igraph
from splitcount._kinds.margins.observations import ObservedNetwork
from splitcount._kinds.margins.pairs import forbidden_pairs
from splitcount._model.errors import InputError
from splitcount._nulls.keeps import check_fits
from splitcount._nulls.observed import Entries, Observed, Rebuild, of_network

_BARE_EDGES = "The edges' attributes, such as weights, are left out of the draws and of the observed statistic."
_TWO_SIDES = (
    "The nodes are marked as two sides, but the draws may join any two of them. "
    "To keep the sides apart, pass the biadjacency matrix."
)


def check_options(keep: str, strata: object, directed: bool, is_file: bool = False) -> None:
    check_fits(keep, "digraph" if directed else "graph", is_file)
    remedy = ". If the file holds a table, give --kind table" * is_file
    if strata is not None:
        raise InputError(f"strata are groups of a table's rows, but this is a network{remedy}")


def of_object(graph: Any, keep: str, strata: object, forbidden: Any) -> Observed:
    directed = graph.is_directed()
    check_options(keep, strata, directed)
    nodes, edges, pairs = indexed(graph, forbidden, directed=directed)
    if is_igraph(graph):
        names, sides = (graph.vs[key] if key in graph.vs.attributes() else None for key in ("name", "type"))
        rebuild, has_attributes = _as_igraph(graph), bool(graph.es.attributes())
    else:
        names, sides = list(graph), [side for _, side in graph.nodes(data="bipartite")]
        rebuild, has_attributes = as_networkx(graph), any(data for _, _, data in graph.edges(data=True))
    network = ObservedNetwork.of_edges(nodes, edges, directed=directed).named(names)
    banned = forbidden_pairs(pairs, (nodes, nodes))
    if not len(banned) and _is_split(network, sides):
        network = network.noted([_TWO_SIDES])
    return dataclasses.replace(of_network(network, keep, banned, rebuild), remarks=(_BARE_EDGES,) * has_attributes)


def as_networkx(graph: Any) -> Rebuild:
    import networkx as nx

    bare, nodes = nx.create_empty_copy(graph), list(graph)

    def rebuild(entries: Entries) -> Any:
        draw = bare.copy()
        tails, heads = (map(nodes.__getitem__, entries[:, side].tolist()) for side in (0, 1))
        draw.add_edges_from(zip(tails, heads, strict=True))
        return draw

    return rebuild


def _as_igraph(graph: Any) -> Rebuild:
    bare = graph.copy()
    bare.delete_edges(bare.es)
    for name in bare.es.attributes():
        del bare.es[name]

    def rebuild(entries: Entries) -> Any:
        draw = bare.copy()
        draw.add_edges(zip(entries[:, 0].tolist(), entries[:, 1].tolist(), strict=True))
        return draw

    return rebuild


def _is_split(network: ObservedNetwork, sides: Sequence[Any] | None) -> bool:
    if not sides or not len(network.edges) or not all(isinstance(side, int | str) for side in sides):
        return False
    return len(set(sides)) == 2 and all(sides[u] != sides[v] for u, v in network.edges.tolist())
