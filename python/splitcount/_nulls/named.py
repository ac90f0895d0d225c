"""The statistics that have names, and the data that each fits. They are computed in Rust."""

from __future__ import annotations

import itertools
import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from splitcount import _core
from splitcount._model.checks import shown
from splitcount._model.errors import InputError
from splitcount._nulls.among import rows_among
from splitcount._nulls.keeps import KEEPS
from splitcount._nulls.labels import Labels
from splitcount._nulls.observed import Observed


class _Traits(NamedTuple):
    kinds: tuple[str, ...]
    needs: str = ""
    """Of the data, for it to have a value."""
    alternative: str = "two-sided"
    is_whole: bool = False


NAMES = {
    "c-score": _Traits(("table",), "two rows"),
    "nodf": _Traits(("table",), "two rows or two columns"),
    "exclusivity": _Traits(("table",), alternative="greater", is_whole=True),
    "co-occurrence": _Traits(("table",), "two rows", is_whole=True),
    "chi-square": _Traits(("table",), "a count above 0", "greater"),
    "fisher": _Traits(("table",), alternative="greater"),
    "triangles": _Traits(("graph",), is_whole=True),
    "assortativity": _Traits(("graph", "digraph"), "edges whose ends do not all have one degree"),
    "reciprocity": _Traits(("digraph",), "an arc"),
    "triads": _Traits(("digraph",), is_whole=True),
}
_OF_COUNTS = ("chi-square", "fisher")
_OF_SOME_ROWS = ("exclusivity", "co-occurrence")
_TRIADS = "003 012 102 021D 021U 021C 111D 111U 030T 030C 201 120D 120U 120C 210 300"
_MOST_ROWS_TO_PAIR = 2000
_BOTH_WAYS = (
    "{} is high whichever way a table departs from independence, so the usual two-sided test is the alternative "
    '"greater". This one also counts a table that is too near to independence as extreme.'
)
_UNSCALED = "The probability in fisher ignores the forbidden cells. That shifts every value alike, and no p-value."
# By the kind of the data and the first kind that the statistic fits: what to do with an object, and with a file.
_REMEDIES = {
    ("table", "graph"): ("pass nx.from_numpy_array(table)", "give --kind graph"),
    ("table", "digraph"): ("pass nx.from_numpy_array(table, create_using=nx.DiGraph)", "give --kind digraph"),
    ("graph", "table"): ("pass its biadjacency matrix", "give --kind table"),
    ("digraph", "table"): ("pass its adjacency matrix", "give --kind table"),
    ("graph", "digraph"): ("pass a directed graph", "give --kind digraph"),
    ("digraph", "graph"): ("pass it without its directions", "give --kind graph"),
}


def spelling(name: str) -> str:
    return name.lower().replace("_", "-")


class Named:
    def __init__(self, name: str, observed: Observed, among: Any, control: _core.Control) -> None:
        _check_fits(name, observed)
        rows = _rows_read(name, observed, among)
        self.name, self.core = name, _core.Statistic(name, observed, rows, control)
        self.named = name, rows
        self.labels = _labels(name, observed, rows)
        values = self.core.observed
        # What makes a statistic undefined lies in the sums, so no draw has a NaN if the data have none.
        if not (len(values) and np.isfinite(values).all()):
            raise InputError(f"{name} is not defined for this {observed.description}: it needs {NAMES[name].needs}")
        self._shape = values.shape if self.labels.axes else ()
        self.observed = self.shaped(values)[0, ...]
        self.slack = _slack(name, observed, float(values[0]))
        self._is_unscaled = name == "fisher" and len(observed.forbidden) > 0

    def shaped(self, flat: NDArray[np.float64]) -> NDArray[Any]:
        """With the draws along the first axis."""
        return flat.reshape(-1, *self._shape).astype(np.int64 if NAMES[self.name].is_whole else np.float64)

    def notes(self, alternative: str) -> list[str]:
        is_doubled = self.name in _OF_COUNTS and alternative == "two-sided"
        return [_BOTH_WAYS.format(self.name)] * is_doubled + [_UNSCALED] * self._is_unscaled


def refuse_among(name: str, among: Any) -> None:
    if among is not None:
        raise InputError(f"among is for {' and '.join(_OF_SOME_ROWS)}, and not for {name}")


def _check_fits(name: str, observed: Observed) -> None:
    fitting = ", ".join(other for other, named in NAMES.items() if observed.kind in named.kinds)
    if name not in NAMES:
        raise InputError(f"no statistic is called {shown(name)}. Those for a {observed.kind} are {fitting}")
    if observed.kind not in (kinds := NAMES[name].kinds):
        remedy = _REMEDIES[observed.kind, kinds[0]][observed.source is not None]
        raise InputError(
            f"{name} is for {' and '.join(f'{kind}s' for kind in kinds)}, but this is a {observed.kind}. "
            f"To take it as a {kinds[0]}, {remedy}. The statistics for a {observed.kind} are {fitting}"
        )
    if name in _OF_COUNTS and not KEEPS[observed.keep].has_counts:
        raise InputError(
            f'{name} is for tables of counts, so keep must be "individuals" (as in Fisher\'s test) '
            'or "counts" (all tables equally likely)'
        )


def _rows_read(name: str, observed: Observed, among: Any) -> list[int]:
    if name not in _OF_SOME_ROWS:
        refuse_among(name, among)
        return []
    if among is None and name == "exclusivity":
        raise InputError("exclusivity needs the rows to compare. Name them in among, as in --among A,B")
    height = observed.shape[0]
    rows = list(range(height)) if among is None else rows_among(among, height, observed.labels[0])
    if name == "co-occurrence" and len(rows) > _MOST_ROWS_TO_PAIR:
        raise InputError(
            f"{len(rows):,} rows make {math.comb(len(rows), 2):,} pairs, which are too many. "
            f"Name up to {_MOST_ROWS_TO_PAIR:,} rows in among"
        )
    return rows


def _labels(name: str, observed: Observed, rows: list[int]) -> Labels:
    if name == "co-occurrence":
        names = rows if observed.labels[0] is None else [observed.labels[0][row] for row in rows]
        return Labels("pandas", (list(itertools.combinations(names, 2)),), (("first", "second"),))
    return Labels("dict", (_TRIADS.split(),)) if name == "triads" else Labels()


def _slack(name: str, observed: Observed, value: float) -> float:
    """How far apart equal values may come out, where they are small differences of large sums."""
    total = float(observed.entries[:, 2].sum())
    if name == "fisher":
        return max(1e-7, 2e-15 * math.lgamma(total + 1))  # R's fisher.test allows 1e-7 too
    is_fitted = name == "chi-square" and (observed.strata is not None or len(observed.forbidden) > 0)
    return 1e-9 * (1 + value) + 1e-12 * math.sqrt(total * (1 + value)) + 1e-15 * total if is_fitted else 0.0
