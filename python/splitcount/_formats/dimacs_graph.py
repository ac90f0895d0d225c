"""Graphs in the formats of the DIMACS and PACE challenges: a line "p edge N M", and a line for each edge."""

from __future__ import annotations

import io
from array import array

import numpy as np

from splitcount._formats.network import NO_PAIRS, network
from splitcount._formats.options import Options
from splitcount._formats.source import Source
from splitcount._kinds.margins.observations import ObservedNetwork
from splitcount._kinds.margins.pairs import simple
from splitcount._model import limits
from splitcount._model.checks import shown

_DIRECTED = ("sp", "max", "min", "asn")


def read_dimacs_graph(source: Source, options: Options) -> ObservedNetwork:
    limits.check_limit("edges", source.utf8.count(b"\ne ") + source.utf8.count(b"\na "), limits.PAIRS)
    nodes, stated, style = 0, 0, ""
    ends = {"e": array("q"), "a": array("q")}
    for number, line in enumerate(io.StringIO(source.text.lower()), 1):
        words = line.split()
        if not words or words[0][0] in "c%#" or (not style and words[0] != "p" and len(words[0]) > 1):
            continue
        if words[0] == "p":
            if style or len(words) != 4 or min(map(_whole, words[2:])) < 0:
                raise source.error("expected one line 'p edge NODES EDGES' for the one network in the file", number)
            style, nodes, stated = words[1], _whole(words[2]), _whole(words[3])
            limits.check_limit("nodes", nodes, limits.NODES)
            limits.check_limit("edges", stated, limits.PAIRS)
        elif words[0] not in ("n", "v", "d", "x"):  # weights and coordinates of nodes
            mark, pair = (words[0], words[1:3]) if words[0] in ends else ("e", words)  # PACE writes no mark
            vertices = [_whole(word) - 1 for word in pair]
            if len(vertices) != 2 or not 0 <= min(vertices) <= max(vertices) < nodes:
                expected = f"an edge between nodes from 1 to {nodes:,}" if style else "'p edge NODES EDGES'"
                raise source.error(f"expected {expected}, but found {shown(line.strip())}", number)
            ends[mark].extend(vertices)
    edges, arcs = (np.array(listed, dtype=np.int64).reshape(-1, 2) for listed in ends.values())
    found = len(edges) + len(arcs)
    notes = []
    # Some of the colouring benchmarks count each edge in both directions, and some list it so.
    if stated not in (found, len(simple(edges, directed=False)) + len(arcs)):
        mismatch = f"header states {stated:,} edges, but the file has {found:,}"
        if found < stated != 2 * found:
            raise source.error(f"the {mismatch}. Was it cut short? If not, correct the header")
        notes.append(f"The {mismatch}.")
    if options.kind == "digraph" and not len(arcs):
        edges, arcs = NO_PAIRS, edges
    kind = options.kind or ("digraph" if style in _DIRECTED and not len(edges) else None)
    return network(nodes, edges, arcs, kind).named([str(node + 1) for node in range(nodes)]).noted(notes)


def _whole(word: str) -> int:
    return int(word) if word.isascii() and word.isdigit() and len(word) < 99 else -1
