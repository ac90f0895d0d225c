"""Refuses delimited text that is past a limit before it is parsed, which takes ten times as long."""

from __future__ import annotations

import re
from collections.abc import Callable

from splitcount._formats.separators import BLANK, choose_separator, split_at_blanks
from splitcount._formats.source import Source
from splitcount._formats.tallies import columns_in, filled_lines
from splitcount._kinds.margins.observations import Observation, ObservedNetwork
from splitcount._model import limits
from splitcount._model.errors import InputError

_HEADING_LINES = 100
_SAMPLE_BYTES = 1 << 16


def check_long_text(source: Source, read: Callable[[Source], Observation]) -> None:
    """`read` is tried on the first lines, to learn whether they are edges."""
    if len(source.utf8) < limits.NODES:
        return
    lines = source.utf8.count(b"\n")
    _check_lines(source, lines)
    top = source.utf8[: source.utf8.find(b"\n", _SAMPLE_BYTES) + 1]
    sample = [line for line in top.decode().split("\n") if line.strip() and line.lstrip()[0] not in "#%"]
    sample = sample[len(sample) // 2 :]
    if len(sample) < 3:
        return
    separator = choose_separator(sample, [])
    rows = [split_at_blanks(line) if separator == BLANK else line.split(separator) for line in sample]
    width = min(map(len, rows))
    if width * (lines + 1) > limits.CELLS:
        limits.check_limit("cells", width * filled_lines(source.utf8), limits.CELLS)
    if 2 * (lines + 1) > limits.NODES:
        try:
            network = read(Source(source.name, top))
        except InputError:
            return
        if isinstance(network, ObservedNetwork) and network.names:
            _check_nodes(source.utf8, len(top), separator, rows, set(network.names))


def _check_lines(source: Source, lines: int) -> None:
    """Lines that have letters where the last has none are headings."""
    if lines < limits.PAIRS:
        return
    top = [line for line in source.head.split("\n")[:_HEADING_LINES] if line[:1] not in "#%"]
    worded = sum(re.search("[a-zA-Z]", line) is not None for line in top)
    limits.check_limit("lines", filled_lines(source.utf8) - (1 if worded == len(top) else worded), limits.PAIRS)
    limits.check_limit("lines, with the empty ones,", lines, 2 * limits.PAIRS + _HEADING_LINES)


def _check_nodes(text: bytes, start: int, separator: str, rows: list[list[str]], names: set[str]) -> None:
    """`names` are the nodes before `start`, and show which columns of `rows` hold the ends."""
    columns = list(zip(*rows, strict=False))
    ends = [place for place, words in enumerate(columns) if names >= {word.strip(' "') for word in words}]
    nodes = {name.replace(" ", "").encode() for name in names}
    for cells in columns_in(text, start, None if separator == BLANK else separator, len(columns)):
        for end in ends[:2]:
            nodes.update(cells[end :: len(columns)])
        if len(nodes) > limits.NODES:
            raise InputError(f"it has more nodes than the limit of {limits.NODES:,}")
