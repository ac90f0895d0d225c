"""Pajek networks.

NetworkX's reader is not used: it merges vertices that share a label, needs a line for each vertex, and misreads
*Edgeslist, *Arcslist and any section after the first, all without a word.
"""

from __future__ import annotations

import io
import re
from array import array
from typing import TYPE_CHECKING

import numpy as np

from splitcount._formats.grids.cells import number_in
from splitcount._formats.markup import check_size
from splitcount._formats.network import network, network_of_matrix, node_names, relation_notes
from splitcount._formats.options import Options
from splitcount._formats.source import Source
from splitcount._formats.tallies import filled_lines, words_in
from splitcount._kinds.margins.observations import Observation, ObservedTable
from splitcount._model import limits
from splitcount._model.checks import shown
from splitcount._model.errors import InputError

if TYPE_CHECKING:
    from numpy.typing import NDArray

_LINKS = ("*edges", "*arcs", "*edgeslist", "*arcslist", "*matrix")
# A project file goes on to these, and each has a *Vertices line of its own.
_OTHER_OBJECTS = ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy")
_RELATION = re.compile(r"\d+:")
_SECTION_RELATION = re.compile(r':\s*(\d+)\s*(?:"([^"]*)")?')
_LABEL = re.compile(r'"([^"]*)"|(\S+)')


def read_pajek(source: Source, options: Options) -> Observation:
    check_size(source)
    _check_links(source.utf8)
    reader = _Reader()
    for number, line in enumerate(io.StringIO(source.text), 1):
        words = line.split()
        try:
            if words and not words[0].startswith(("%", "#")):
                reader.read_line(words)
        except InputError as error:
            raise source.error(str(error), number) from None
    return reader.observation(options.kind).noted(relation_notes(reader.relations_in_words()))


def _check_links(text: bytes) -> None:
    """Count them before they are parsed, which takes a hundred times as long."""
    if len(text) < 2 * limits.PAIRS:
        return
    links = 0
    for section in text.split(b"\n*"):
        heading, _, body = section.partition(b"\n")
        name = heading.lower()
        if name.startswith((b"edgeslist", b"arcslist")):
            links += words_in(body) - body.count(b":") - filled_lines(body)
        elif name.startswith((b"edges", b"arcs")):
            links += filled_lines(body)
        elif name.startswith(b"matrix"):
            links += words_in(body.translate(None, b"0."))
    limits.check_limit("edges", links, limits.PAIRS)


class _Reader:
    def __init__(self) -> None:
        self.nodes: int | None = None
        self.first_mode = 0  # in a two-mode network, how many vertices are of the first kind
        self.section = ""
        self.matrix_position = 0
        self.ends = {name: array("q") for name in ("*edges", "*arcs", "*matrix")}
        self.values = {name: array("d") for name in self.ends}  # kept only for a two-mode network
        self.labels: dict[int, str] = {}
        self.relation = ""  # the number of the section's
        self.relation_names: dict[str, str] = {}
        self.relations: set[str] = set()  # that have a link
        self.matrices = 0

    def read_line(self, words: list[str]) -> None:
        if words[0].startswith("*"):
            self._start_section(words[0].lower().partition(":")[0], words[1:])
            self._start_relation(" ".join(words))
        elif self.section == "*vertices":
            label = _LABEL.match(" ".join(words[1:]))
            self.labels[self._vertex(words[0])] = (label[1] or label[2] or "") if label else ""
        elif self.section == "*matrix":
            self.relations.add(self.relation)
            self._matrix_entries(words)
        elif self.section in _LINKS:
            is_marked = _RELATION.fullmatch(words[0]) is not None
            self.relations.add(words[0][:-1] if is_marked else self.relation)
            self._links(words[is_marked:])

    def relations_in_words(self) -> list[str]:
        return [self.relation_names.get(number) or number or "unnamed" for number in self.relations]

    def observation(self, kind: str | None) -> Observation:
        if self.nodes is None:
            raise InputError("expected a line '*Vertices N'")
        self._end_section()
        edges, arcs, cells = (np.array(ends, dtype=np.int64).reshape(-1, 2) for ends in self.ends.values())
        numbers = [str(vertex) for vertex in range(1, self.nodes + 1)]
        names = node_names(numbers, [self.labels.get(vertex) for vertex in range(self.nodes)])
        if self.first_mode and kind not in ("graph", "digraph"):
            table = self._two_mode_table(np.concatenate([edges, arcs, cells]))
            return table.named(names[: self.first_mode], names[self.first_mode :])
        if len(cells) and not len(edges) + len(arcs):
            return network_of_matrix(self.nodes, cells, kind).named(names)
        return network(self.nodes, edges, np.concatenate([arcs, cells]), kind).named(names)

    def _start_relation(self, heading: str) -> None:
        self.matrices += self.section == "*matrix"
        if numbered := _SECTION_RELATION.search(heading):
            self.relation = numbered[1]
            self.relation_names[self.relation] = numbered[2] or self.relation_names.get(self.relation, "")
        else:
            self.relation = f"matrix {self.matrices}" if self.section == "*matrix" else ""

    def _start_section(self, name: str, arguments: list[str]) -> None:
        self._end_section()
        if name == "*vertices" and self.section in _OTHER_OBJECTS:
            return
        if name == "*vertices":
            self._count_vertices(arguments)
        elif name not in (*_LINKS, *_OTHER_OBJECTS, "*network"):
            raise InputError(f"expected *Vertices, *Edges, *Arcs, their lists or *Matrix, but found {shown(name)}")
        elif name in _LINKS and self.nodes is None:
            raise InputError(f"expected '*Vertices N' before {name}")
        self.section, self.matrix_position = name, 0

    def _end_section(self) -> None:
        height, width = self._matrix_shape()
        if self.section == "*matrix" and self.matrix_position != height * width:
            raise InputError(f"the matrix has {self.matrix_position:,} entries, but needs {height:,} × {width:,}")

    def _count_vertices(self, arguments: list[str]) -> None:
        if self.nodes is not None:
            raise InputError("a second network starts here: save each in a file of its own")
        sizes = [_whole(word) for word in arguments]
        if not 1 <= len(sizes) <= 2 or not 0 <= sizes[-1] <= sizes[0]:
            raise InputError("expected '*Vertices N', or '*Vertices N M' with the first M of them in one mode")
        limits.check_limit("vertices", sizes[0], limits.NODES)
        self.nodes, self.first_mode = sizes[0], sizes[1] % max(sizes[0], 1) if len(sizes) == 2 else 0

    def _vertex(self, word: str) -> int:
        vertex = _whole(word)
        if not 1 <= vertex <= (self.nodes or 0):
            raise InputError(f"expected a vertex from 1 to {self.nodes}, but found {shown(word)}")
        return vertex - 1

    def _links(self, words: list[str]) -> None:
        if self.section.endswith("list"):
            # A minus sign there gives a link the value −1.
            vertices = [self._vertex(word.removeprefix("-")) for word in words]
        elif len(words) < 2:
            raise InputError("expected the two ends of a link")
        else:
            vertices = [self._vertex(word) for word in words[:2]]
        for other in vertices[1:]:
            self.ends[self.section.removesuffix("list")].extend((vertices[0], other))
        if self.first_mode:
            value = number_in(words[2]) if len(words) > 2 and not self.section.endswith("list") else None
            # A link of value 0 is still a link. As a negative amount, it is not taken for a count.
            self.values[self.section.removesuffix("list")].extend(
                [1 if value is None else value or -1] * (len(vertices) - 1)
            )

    def _matrix_shape(self) -> tuple[int, int]:
        nodes = self.nodes or 0
        return self.first_mode or nodes, nodes - self.first_mode

    def _matrix_entries(self, words: list[str]) -> None:
        width = max(self._matrix_shape()[1], 1)
        for position, word in enumerate(words, self.matrix_position):
            value = 0 if word == "0" else number_in(word)
            if value is None:
                raise InputError(f"expected a number, but found {shown(word)}")
            if value:
                self.ends["*matrix"].extend((position // width, self.first_mode + position % width))
                self.values["*matrix"].append(value)
        self.matrix_position += len(words)

    def _two_mode_table(self, links: NDArray[np.int64]) -> ObservedTable:
        cells = np.sort(links, axis=1) - np.array([0, self.first_mode], dtype=np.int64)
        if (cells[:, 0] >= self.first_mode).any() or (cells[:, 1] < 0).any():
            raise InputError("it has two modes, but a link joins two vertices of one mode. Give --kind graph")
        note = "The network has two modes, so it was read as a table. Give --kind graph to ignore them."
        amounts = np.concatenate([np.array(values) for values in self.values.values()])
        return ObservedTable.of_records(self._matrix_shape(), cells, amounts).noted([note])


def _whole(word: str) -> int:
    """The number, cut to a size that is still past every limit, or −1 if it is none."""
    return int(word.lstrip("0")[:40] or "0") if word.isascii() and word.isdigit() else -1
