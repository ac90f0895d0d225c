"""GraphML, through NetworkX."""

from __future__ import annotations

from xml.etree import ElementTree

import networkx as nx

from splitcount._formats.markup import tag_of, xml_root
from splitcount._formats.network import network_of
from splitcount._formats.options import Options
from splitcount._formats.source import Source
from splitcount._kinds.margins.observations import ObservedNetwork
from splitcount._model.checks import shown
from splitcount._model.errors import InputError

_NAMESPACE = "http://graphml.graphdrawing.org/xmlns"
_CHILDREN = {"graphml": ("graph",), "graph": ("node", "edge"), "node": ("graph",), "edge": ()}
_DIRECTED = {"directed": True, "true": True, "1": True, "undirected": False, "false": False, "0": False}


def read_graphml(source: Source, options: Options) -> ObservedNetwork:
    root = xml_root(source)
    if tag_of(root) != "graphml":
        raise InputError(
            f"it is XML, but its root is {shown(tag_of(root))} and not 'graphml' or 'gexf'. Export it as one"
        )
    labels = _labels(root)
    directions: set[bool] = set()
    _prune(root, False, directions)
    if len(root) != 1:
        raise InputError(f"expected one <graph>, but it holds {len(root)}")
    if len(directions) > 1 and options.kind != "graph":
        raise InputError("it has both undirected and directed edges. Give --kind graph to ignore the directions")
    directed = all(directions) if directions else _direction(root[0], "edgedefault", False)
    root[0].set("edgedefault", "directed" if directed else "undirected")
    root.set("xmlns", _NAMESPACE)
    graph = nx.parse_graphml(ElementTree.tostring(root, "unicode"), force_multigraph=True)
    nx.set_node_attributes(graph, labels, "label")
    return network_of(graph, options.kind)


def _labels(root: ElementTree.Element) -> dict[str | None, str | None]:
    """By id. igraph and Gephi number the nodes, and keep their names as data."""
    keys = {key.get("id") for key in root if tag_of(key) == "key" and key.get("attr.name") in ("name", "label")}
    nodes = (element for element in root.iter() if tag_of(element) == "node")
    return {node.get("id"): data.text for node in nodes for data in node if data.get("key", "") in keys}


def _prune(element: ElementTree.Element, directed: bool, directions: set[bool]) -> None:
    """Leave only the structure, and gather the edges' directions.

    NetworkX stops at data of the wrong type, and passes over a nested graph unless it is marked as yEd marks it.
    """
    name = tag_of(element)
    element.attrib = {key.lower(): value for key, value in element.attrib.items()}
    if name == "graph":
        directed = _direction(element, "edgedefault", directed)
    if name == "edge":
        directions.add(_direction(element, "directed", directed))
    children = [child for child in element if tag_of(child) in ("graph", "node", "edge", "hyperedge", "locator")]
    for child in children:
        if tag_of(child) not in _CHILDREN[name] or (name == "node" and len(children) > 1):
            raise InputError(f"a <{tag_of(child)}> in a <{name}> is not supported")
        _prune(child, directed, directions)
    needed = {"node": ("id",), "edge": ("source", "target")}.get(name, ())
    if missing := [key for key in needed if key not in element.attrib]:
        raise InputError(f"<{name}> needs the attribute '{missing[0]}'")
    attributes = {key: element.attrib[key] for key in needed}
    if name == "node" and children:
        attributes["yfiles.foldertype"] = "group"
    if name == "graph" and "edgedefault" in element.attrib:
        attributes["edgedefault"] = element.attrib["edgedefault"]
    element.clear()
    element.tag = name
    element.attrib.update(attributes)
    element.extend(children)


def _direction(element: ElementTree.Element, attribute: str, default: bool) -> bool:
    word = element.get(attribute)
    if word is not None and word.strip().lower() not in _DIRECTED:
        raise InputError(f"{attribute}={shown(word)} does not say whether edges are directed")
    return default if word is None else _DIRECTED[word.strip().lower()]
