"""Simplification that keeps the count: from a problem to its independent parts."""

from __future__ import annotations

import importlib

from .. import _core
from .._parts import Reduction
from .._problems import Problem

# Each kind's module is loaded only when it is needed.
_REDUCERS = {
    "cnf": ("cnf", "reduce_cnf"),
    "table": ("margins", "reduce_margins"),
    "graph": ("margins", "reduce_degrees"),
    "digraph": ("margins", "reduce_digraph"),
    "linear": ("linear", "reduce_linear"),
}


def reduce(problem: Problem, control: _core.Control, *, sampling: bool) -> Reduction:
    module, function = _REDUCERS[problem._kind]
    reducer = getattr(importlib.import_module(f".{module}", __name__), function)
    reduction: Reduction = reducer(problem, control, sampling=sampling)
    return reduction
