"""Draws with the names that its file gave: as CSV, or as a line of JSON each."""

from __future__ import annotations

import json as json_text
from collections.abc import Callable, Iterator, Sequence
from typing import TypeAlias

import numpy as np

from splitcount._model.part import Draws
from splitcount._reports.spreadsheet import quoted

Encoder: TypeAlias = Callable[[Draws], Iterator[bytes]]


def of_tables(rows: Sequence[str], columns: Sequence[str], *, json: bool) -> Encoder:
    """The JSON is pandas' "split" form."""
    header, starts = ",".join(map(quoted, ["", *columns])), list(map(quoted, rows))

    def as_json(table: list[list[int]]) -> str:
        return _compact({"index": list(rows), "columns": list(columns), "data": table})

    def as_csv(table: list[list[int]]) -> str:
        lines = (",".join([start, *map(str, row)]) for start, row in zip(starts, table, strict=True))
        return "\n".join([header, *lines, ""])

    return lambda draws: (f"{(as_json if json else as_csv)(draw.tolist())}\n".encode() for draw in draws)


def of_networks(nodes: Sequence[str], *, json: bool) -> Encoder:
    names = np.array(list(map(_compact if json else quoted, nodes)), dtype=object)

    def as_json(edges: Draws) -> str:
        return f"[{','.join('[' + names[edges[:, 0]] + ',' + names[edges[:, 1]] + ']')}]"

    def as_csv(edges: Draws) -> str:
        return "".join(names[edges[:, 0]] + "," + names[edges[:, 1]] + "\n")

    return lambda draws: (f"{(as_json if json else as_csv)(draw)}\n".encode() for draw in draws)


def of_variables(names: Sequence[str | int], states: Sequence[Sequence[str | int]], *, json: bool) -> Encoder:
    """The CSV has a column for each variable. Its header comes before the first draw alone."""

    def spelt(name: str | int, state: str | int) -> str:
        if json:
            return f"{_compact(str(name))}:{_compact(state)}"
        return quoted(state) if isinstance(state, str) else _compact(state)

    cells = np.array(
        [spelt(name, state) for name, own in zip(names, states, strict=True) for state in own], dtype=object
    )
    starts = np.cumsum([0, *map(len, states)])[:-1]
    header = [] if json else [",".join(quoted(str(name)) for name in names) + "\n"]

    def lines(draws: Draws) -> Iterator[bytes]:
        if header:
            yield header.pop().encode()
        for draw in draws:
            line = ",".join(cells[starts + draw])
            yield (f"{{{line}}}\n" if json else f"{line}\n").encode()

    return lines


def _compact(value: object) -> str:
    return json_text.dumps(value, separators=(",", ":"))
