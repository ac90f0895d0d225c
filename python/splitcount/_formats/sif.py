"""Cytoscape's simple interaction format: on each line a node, a relation, and the nodes that it leads to."""

from __future__ import annotations

import io
from array import array

import numpy as np

from splitcount._formats.network import NO_PAIRS, network, relation_notes
from splitcount._formats.options import Options
from splitcount._formats.source import Source
from splitcount._formats.tallies import filled_lines
from splitcount._kinds.margins.observations import ObservedNetwork
from splitcount._model import limits

_HEADERS = ("interaction", "interaction_type", "interaction type", "relation", "relationship", "type")


def read_sif(source: Source, options: Options) -> ObservedNetwork:
    limits.check_limit("lines", filled_lines(source.utf8), limits.PAIRS)
    separator = "\t" if "\t" in source.text else None  # with a tab anywhere, names may hold blanks
    nodes: dict[str, int] = {}
    relations: set[str] = set()
    ends = array("q")
    is_first = True
    for number, line in enumerate(io.StringIO(source.text), 1):
        words = [word for word in map(str.strip, line.split(separator)) if word]
        if not words or line.startswith("# "):
            continue
        if len(words) == 2 or (len(words) == 1 and not relations.isdisjoint(words[0].split()[1:-1])):
            raise source.error("expected a node, a relation and more nodes, with tabs on every line or on none", number)
        is_header, is_first = is_first and options.header is not False and _is_header(words, options), False
        if is_header and len(words) > 3:
            raise source.error("it is an extended SIF table: give --kind graph --pairs 1,3", number)
        if is_header:
            continue
        relations.update(words[1:2])
        first, *others = (nodes.setdefault(name, len(nodes)) for name in (words[0], *words[2:]))
        for other in others:
            ends.extend((first, other))
        limits.check_limit("nodes", len(nodes), limits.NODES)
        limits.check_limit("edges", len(ends) // 2, limits.PAIRS)
    pairs = np.array(ends, dtype=np.int64).reshape(-1, 2)
    edges, arcs = (NO_PAIRS, pairs) if options.kind == "digraph" else (pairs, NO_PAIRS)
    return network(len(nodes), edges, arcs, options.kind).named(list(nodes)).noted(relation_notes(relations))


def _is_header(words: list[str], options: Options) -> bool:
    """The format has none, but files that were saved from a table do."""
    first = words[0].lower().replace("_", "").replace(" ", "")
    is_usual = first in ("source", "from", "node1", "participanta") and len(words) > 2 and words[1].lower() in _HEADERS
    return is_usual or bool(options.header)
