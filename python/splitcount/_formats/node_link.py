"""Networks in JSON, as NetworkX, D3, Cytoscape and others write them: a list of nodes and a list of links."""

from __future__ import annotations

import warnings
from decimal import Decimal
from typing import Any

from splitcount._formats.network import network_of, relation_notes
from splitcount._formats.options import Options
from splitcount._kinds.margins.observations import ObservedNetwork
from splitcount._model import limits
from splitcount._model.checks import shown
from splitcount._model.errors import InputError

_ENDS = (("source", "target"), ("from", "to"))


def read_node_link(fields: dict[str, Any], options: Options) -> ObservedNetwork:
    import networkx as nx

    fields = _unwrapped(fields)
    lists = [key for key in ("links", "edges") if key in fields]
    if len(lists) != 1:
        raise InputError('a network needs "nodes", and either "links" or "edges", as nx.node_link_data writes them')
    nodes, links = _objects(fields, "nodes"), _objects(fields, lists[0])
    directed = _is_directed(fields, links)
    ids, ends = _resolved(nodes, [_ends(link) for link in links])
    plain_links = [{"source": tail, "target": head} for tail, head in ends]
    plain_nodes = [
        {"id": name, "label": node.get("label", node.get("name"))} for name, node in zip(ids, nodes, strict=True)
    ]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", FutureWarning)  # that the key of the links changes, so both are given
        graph = nx.node_link_graph({"nodes": plain_nodes, "links": plain_links, "edges": plain_links}, directed)
    relations = {str(link[key]) for link in links for key in ("relation", "interaction", "layer") if key in link}
    return network_of(graph, options.kind).noted(relation_notes(relations))


def _unwrapped(fields: dict[str, Any]) -> dict[str, Any]:
    """Cytoscape keeps the lists under "elements", and the JSON Graph Format under "graph"."""
    if "graphs" in fields:
        raise InputError('it holds a list of networks under "graphs": save each in a file of its own')
    inner = fields.get("elements", fields.get("graph"))
    if "nodes" in fields or not isinstance(inner, dict):
        return fields
    return {"directed": "elements" not in fields, **fields, **inner}


def _objects(fields: dict[str, Any], key: str) -> list[dict[str, Any]]:
    items = fields.get(key)
    if key == "nodes" and isinstance(items, dict):
        items = list(items)
    if not isinstance(items, list):
        raise InputError(f'"{key}" must be a list, not {shown(items)}')
    limits.check_limit(key, len(items), limits.NODES if key == "nodes" else limits.PAIRS)
    return [_object(item, key) for item in items]


def _object(item: Any, key: str) -> dict[str, Any]:
    if isinstance(item, dict):
        inner = item["data"] if isinstance(item.get("data"), dict) else {}
        return {name.lower(): value for name, value in (inner | item).items()}
    if key == "nodes":
        return {"id": item}
    if not isinstance(item, list) or len(item) < 2:
        raise InputError(f'each of "{key}" must have a source and a target, but one is {shown(item)}')
    return {"source": item[0], "target": item[1]}


def _is_directed(fields: dict[str, Any], links: list[dict[str, Any]]) -> bool:
    settings = fields.get("options")  # Graphology's
    directed = fields.get("directed", isinstance(settings, dict) and settings.get("type") == "directed")
    if not isinstance(directed, bool):
        raise InputError(f'"directed" must be true or false, not {shown(directed)}')
    own = {bool(link.get("directed", directed and not link.get("undirected"))) for link in links}
    if len(own) > 1:
        raise InputError("it has both undirected and directed edges: save each sort in a file of its own")
    return own.pop() if own else directed


def _ends(link: dict[str, Any]) -> list[Any]:
    for keys in _ENDS:
        if all(key in link for key in keys):
            # D3 puts the node itself in the place of its id.
            return [link[key].get("id") if isinstance(link[key], dict) else link[key] for key in keys]
    raise InputError(f'a link needs "source" and "target", but one is {shown(link)}')


def _resolved(nodes: list[dict[str, Any]], ends: list[list[Any]]) -> tuple[list[str], list[list[str]]]:
    """The nodes' ids, and the links in those ids. A link names its ends by id, or else by their place in the list."""
    named = [[_id(end) for end in pair] for pair in ends]
    used = {name for pair in named for name in pair}
    for key in ("id", "key", "name", "label"):
        ids = [_id(node[key]) for node in nodes if key in node]
        if len(ids) == len(nodes) and used <= set(ids):
            if len(set(ids)) < len(ids):
                raise InputError(f'two nodes have the same "{key}"')
            return ids, named
    places = [str(place) for place in range(len(nodes))]
    has_numbers = any(type(node.get("id")) is int for node in nodes)
    if has_numbers or not all(type(end) is int for pair in ends for end in pair) or not used <= set(places):
        stray = min(used - {_id(node.get("id")) for node in nodes}, default="")
        raise InputError(f"a link ends in {shown(stray)}, which is not among the nodes")
    return places, named


def _id(value: object) -> str:
    """So that 7, 7.0 and "7" name the same node."""
    return str(value).removesuffix(".0") if isinstance(value, Decimal) else str(value)
