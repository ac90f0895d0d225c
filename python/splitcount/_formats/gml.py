"""GML, through NetworkX."""

from __future__ import annotations

import html
import re
from collections.abc import Iterator

import networkx as nx

from splitcount._formats.markup import TOO_DEEP, check_nodes, check_size
from splitcount._formats.network import network_of
from splitcount._formats.options import Options
from splitcount._formats.source import Source
from splitcount._kinds.margins.observations import ObservedNetwork
from splitcount._model import limits
from splitcount._model.checks import shown

_COMMENT = r"#[^\n]*(?![^\n])"
_ENTRY = re.compile(
    rf'\s*(?:{_COMMENT}|(?P<close>\])|(?P<key>[^\s\[\]"#]+)(?![^\s\["])\s*(?P<value>\[|"[^"]*"|[^\s\[\]"]+)|(?P<other>\S+)|\Z)'
)
# The keys that give a graph its structure and its names, by the list that they are in.
_STRUCTURE = {
    (): {"graph"},
    ("graph",): {"directed", "node", "edge"},
    ("graph", "node"): {"id", "label"},
    ("graph", "edge"): {"source", "target"},
}
_GRAPH = re.compile(r"^[ \t]*graph\s{0,99}\[", re.IGNORECASE | re.MULTILINE)


def read_gml(source: Source, options: Options) -> ObservedNetwork:
    check_size(source)
    check_nodes(source, rb"node\s*\[")
    lines = list(_structure(source))
    try:
        graph = nx.parse_gml(lines, label="id")
    except (nx.NetworkXError, TypeError, AttributeError, ValueError) as error:
        raise source.error(f"this is not valid GML: {str(error)[:200]}") from None
    return network_of(graph, options.kind)


def _structure(source: Source) -> Iterator[str]:
    """The file as a multigraph without attributes, for NetworkX refuses many of the labels and numbers in use."""
    text = source.text
    start = found.start() if (found := _GRAPH.search(text)) else 0
    path: list[str] = []
    for entry in _ENTRY.finditer(text, start):
        key, value = (entry["key"] or "").lower(), entry["value"]
        if entry["other"] or (entry["close"] and not path):
            line = text.count("\n", 0, entry.end()) + 1
            raise source.error(f"expected a key and its value, but found {shown(entry[0].strip())}", line)
        if entry["close"]:
            if tuple(path) in _STRUCTURE:
                yield "]"
            path.pop()
        elif value == "[":
            path.append(key)
            if len(path) > limits.NESTING:
                raise source.error(TOO_DEEP)
            if tuple(path) in _STRUCTURE:
                yield "graph [ multigraph 1" if key == "graph" else f"{key} ["
        elif key in _STRUCTURE.get(tuple(path), ()):
            if key in ("graph", "node", "edge"):
                raise source.error(f"expected '[' after {key}", text.count("\n", 0, entry.end()) + 1)
            yield f"{key} {_plain(key, value, source)}"
    if path:
        raise source.error(f"the list {shown(path[-1])} is never closed with ']'. Was the file cut short?")


def _plain(key: str, value: str, source: Source) -> str:
    """A value as a string on one line, so that 7 and "7" name the same node."""
    name = html.unescape(value.strip('"'))
    if key != "directed":
        return f'"{html.escape(" ".join(name.split()))}"'
    if name.lower() not in ("0", "1", "false", "true"):
        raise source.error(f"directed must be 0 or 1, not {shown(name)}")
    return "1" if name.lower() in ("1", "true") else "0"
