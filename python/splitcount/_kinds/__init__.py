"""The kinds of problem, one folder each. A kind's code loads only when a problem of that kind is worked on."""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    from splitcount._kinds.kind import Kind
    from splitcount._model.problem import Problem


class _Entry(NamedTuple):
    problem_class: str
    in_words: str
    folder: str
    kind_class: str
    """In the folder's kind.py. It may be a function that picks the class."""


KINDS = {
    "cnf": _Entry("CNF", "a formula", "formula", "Formulas"),
    "graph": _Entry("DegreeSequence", "a graph", "margins", "Graphs"),
    "digraph": _Entry("DirectedDegreeSequence", "a digraph", "margins", "Digraphs"),
    "table": _Entry("Margins", "a table", "margins", "Tables"),
    "counts": _Entry("IntegerMargins", "a table of counts", "counts", "CountTables"),
    "linear": _Entry("LinearSystem", "a linear system", "linear", "systems"),
    "factors": _Entry("FactorGraph", "a factor graph", "factors", "FactorGraphs"),
}


def kind_of(problem: Problem) -> Kind[Any, Any]:
    entry = KINDS[problem._kind]
    kind: Kind[Any, Any] = getattr(importlib.import_module(f"{__name__}.{entry.folder}.kind"), entry.kind_class)(
        problem
    )
    return kind
