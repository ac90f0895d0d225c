"""Simplify tables with given margins, and graphs and digraphs with given degrees."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from splitcount._core import Control, is_impossible_graph
from splitcount._kinds.margins.blocks import Split, split
from splitcount._kinds.margins.cells import Indices, in_order, lesser_first, with_diagonal
from splitcount._kinds.margins.obstacles import Infeasible, Words
from splitcount._kinds.margins.part import Graph, Table
from splitcount._model.part import Draws, Reduction

if TYPE_CHECKING:
    from splitcount._kinds.margins.degrees import DegreeSequence, DirectedDegreeSequence
    from splitcount._kinds.margins.tables import Margins

TABLE = Words(
    solution="table has these margins",
    lines=("row", "column"),
    sums=("sum", "sum"),
    totals=("rows", "columns"),
    ones="ones",
    zeros="zeros",
    givers="the columns",
    theorem="Gale–Ryser",
)
DIGRAPH = Words(
    solution="digraph has these degrees",
    lines=("vertex", "vertex"),
    sums=("out-degree", "in-degree"),
    totals=("out-degrees", "in-degrees"),
    ones="arcs",
    zeros="missing arcs",
    givers="the in-degrees",
    theorem="Fulkerson–Chen–Anstee",
)
GRAPH = Words(
    solution="graph has these degrees",
    lines=("vertex", "vertex"),
    sums=("degree", "degree"),
    totals=("degrees", "degrees"),
    ones="edge ends",
    zeros="ends of missing edges",
    givers="all the vertices",
    theorem="Erdős–Gallai",
)


def reduce_margins(problem: Margins, control: Control, *, sampling: bool) -> Reduction[Table | Graph]:
    table = Table(_array(problem.rows), _array(problem.columns), problem._forbidden)
    return _reduce(table, _words(TABLE, problem._forbidden), Split.matrices if sampling else None, control)


def reduce_digraph(problem: DirectedDegreeSequence, control: Control, *, sampling: bool) -> Reduction[Table | Graph]:
    def lift(pieces: Split, draws: Sequence[Draws], n: int) -> Draws:
        return in_order(pieces.cells(draws, n))

    table = with_diagonal(_array(problem.out_degrees), _array(problem.in_degrees), problem._forbidden)
    return _reduce(table, _words(DIGRAPH, problem._forbidden), lift if sampling else None, control)


def reduce_degrees(problem: DegreeSequence, control: Control, *, sampling: bool) -> Reduction[Table | Graph]:
    def lift(pieces: Split, draws: Sequence[Draws], n: int) -> Draws:
        return in_order(lesser_first(pieces.cells(draws, n)))

    graph = Graph(_array(problem.degrees), problem._forbidden)
    if (total := sum(problem.degrees)) % 2:
        return _impossible(GRAPH, f"they add up to {total}, which is odd, and each edge adds two")
    table = with_diagonal(graph.degrees, graph.degrees, np.concatenate([graph.forbidden, graph.forbidden[:, ::-1]]))
    reduction = _reduce(table, _words(GRAPH, graph.forbidden), lift if sampling else None, control, graph)
    for part in reduction.parts:
        if isinstance(part, Graph) and len(part.forbidden) and is_impossible_graph(part, control):
            return _impossible(GRAPH, "however the allowed pairs are joined, some edge end is left over (Tutte)")
    return reduction


def _reduce(
    table: Table,
    words: Words,
    lift: Callable[[Split, Sequence[Draws], int], Draws] | None,
    control: Control,
    graph: Graph | None = None,
) -> Reduction[Table | Graph]:
    try:
        pieces = split(table, words, control, graph)
    except Infeasible as reason:
        return _impossible(words, str(reason))
    return Reduction(
        1, pieces.parts, has_solution=True, lift=None if lift is None else lambda draws, n, _: lift(pieces, draws, n)
    )


def _impossible(words: Words, reason: str) -> Reduction[Table | Graph]:
    return Reduction(0, notes=(f"No {words.solution}: {reason}.",))


def _words(words: Words, forbidden: Indices) -> Words:
    return replace(words, theorem="outside the forbidden pairs") if len(forbidden) else words


def _array(sums: Sequence[int]) -> Indices:
    return np.array(sums, dtype=np.int64)
