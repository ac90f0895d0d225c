"""The statistics that have names, and the data that each fits. They are computed in Rust."""

from __future__ import annotations

import math
from typing import NamedTuple

from splitcount import _core
from splitcount._model.checks import shown
from splitcount._model.errors import InputError
from splitcount._nulls.observed import Observed


class _Named(NamedTuple):
    kinds: tuple[str, ...]
    needs: str = ""
    """Of the data, for it to have a value."""


NAMES = {
    "c-score": _Named(("table",), "two rows"),
    "nodf": _Named(("table",), "two rows or two columns"),
    "chi-square": _Named(("table",), "a count above 0"),
    "triangles": _Named(("graph",)),
    "assortativity": _Named(("graph", "digraph"), "edges whose ends do not all have one degree"),
    "reciprocity": _Named(("digraph",), "an arc"),
}
# By the kind of the data and the first kind that the statistic fits: what to do with an object, and with a file.
_REMEDIES = {
    ("table", "graph"): ("pass nx.from_numpy_array(table)", "give --kind graph"),
    ("table", "digraph"): ("pass nx.from_numpy_array(table, create_using=nx.DiGraph)", "give --kind digraph"),
    ("graph", "table"): ("pass its biadjacency matrix", "give --kind table"),
    ("digraph", "table"): ("pass its adjacency matrix", "give --kind table"),
    ("graph", "digraph"): ("pass a directed graph", "give --kind digraph"),
    ("digraph", "graph"): ("pass it without its directions", "give --kind graph"),
}


def named_statistic(name: str, observed: Observed) -> _core.Statistic:
    fitting = ", ".join(other for other, named in NAMES.items() if observed.kind in named.kinds)
    if name not in NAMES:
        raise InputError(f"no statistic is called {shown(name)}. Those for a {observed.kind} are {fitting}")
    if observed.kind not in (kinds := NAMES[name].kinds):
        remedy = _REMEDIES[observed.kind, kinds[0]][observed.source is not None]
        raise InputError(
            f"{name} is for {' and '.join(f'{kind}s' for kind in kinds)}, but this is a {observed.kind}. "
            f"To take it as a {kinds[0]}, {remedy}. The statistics for a {observed.kind} are {fitting}"
        )
    if name == "chi-square" and observed.keep == "presence":
        raise InputError(
            'chi-square is for tables of counts, so keep must be "individuals" (as in Fisher\'s test) '
            'or "counts" (all tables equally likely)'
        )
    return _core.Statistic(name, observed.kind == "digraph")


def observed_value(name: str, statistic: _core.Statistic, observed: Observed, control: _core.Control) -> float:
    """What makes a statistic undefined lies in the sums, so no draw has a NaN if the data have none."""
    value = statistic.of(observed, control)
    if not math.isfinite(value):
        raise InputError(f"{name} is not defined for this {observed.description}: it needs {NAMES[name].needs}")
    return value
