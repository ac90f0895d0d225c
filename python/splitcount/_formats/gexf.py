"""GEXF, Gephi's format, through NetworkX."""

from __future__ import annotations

import io
from xml.etree import ElementTree

import networkx as nx

from splitcount._formats.markup import tag_of, xml_root
from splitcount._formats.network import network_of, relation_notes
from splitcount._formats.options import Options
from splitcount._formats.source import Source
from splitcount._kinds.margins.observations import ObservedNetwork
from splitcount._model.checks import shown
from splitcount._model.errors import InputError

_NAMESPACE = "http://www.gexf.net/1.2draft"


def read_gexf(source: Source, options: Options) -> ObservedNetwork:
    graphs = [child for child in xml_root(source) if tag_of(child) == "graph"]
    if len(graphs) != 1:
        raise InputError(f"expected one <graph> in a GEXF file, but it holds {len(graphs)}")
    nodes, edges = (
        [_attributes(element) for element in graphs[0].iter() if tag_of(element) == tag] for tag in ("node", "edge")
    )
    settings = _attributes(graphs[0])
    default = settings.get("defaultedgetype", "undirected").lower()
    types = [edge.get("type", default).lower() for edge in edges]
    for word in {default, *types} - {"directed", "undirected", "mutual"}:
        raise InputError(f"the type {shown(word)} does not say whether edges are directed")
    if {"directed", "undirected"} <= {*types} and not options.wants_network:
        raise InputError("it has both undirected and directed edges. Give --kind graph or digraph")
    directed = "directed" in (types or [default])
    graph = nx.read_gexf(io.BytesIO(_plain_document(nodes, edges, types, directed=directed)))
    notes = relation_notes({edge["kind"] for edge in edges if "kind" in edge})
    if settings.get("mode") == "dynamic":
        notes.append("The network changes over time. The edges of all times were merged.")
    return network_of(graph, options.kind).noted(notes)


def _attributes(element: ElementTree.Element) -> dict[str, str]:
    return {key.lower(): value for key, value in element.attrib.items()}


def _plain_document(
    nodes: list[dict[str, str]], edges: list[dict[str, str]], types: list[str], *, directed: bool
) -> bytes:
    """Only the structure, for NetworkX refuses some versions, attributes and colours that are in use."""
    root = ElementTree.Element("gexf", xmlns=_NAMESPACE, version="1.2")
    graph = ElementTree.SubElement(root, "graph", defaultedgetype="directed" if directed else "undirected")
    node_list, edge_list = ElementTree.SubElement(graph, "nodes"), ElementTree.SubElement(graph, "edges")
    for node in nodes:
        if "id" not in node:
            raise InputError("<node> needs the attribute 'id'")
        ElementTree.SubElement(node_list, "node", id=node["id"], label=node.get("label", ""))
    ids = {node["id"] for node in nodes}
    for edge, direction in zip(edges, types, strict=True):
        if "source" not in edge or "target" not in edge:
            raise InputError("<edge> needs the attributes 'source' and 'target'")
        ends = edge["source"], edge["target"]
        if ids and not ids.issuperset(ends):
            raise InputError(f"the edge {shown(ends)} has an end that is not among the nodes")
        for tail, head in (ends, ends[::-1])[: 1 + (directed and direction != "directed")]:
            ElementTree.SubElement(edge_list, "edge", id=str(len(edge_list)), source=tail, target=head)
    return bytes(ElementTree.tostring(root))
