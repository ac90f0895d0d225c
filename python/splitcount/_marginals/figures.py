"""The attributes of a result of `marginals`, and its values as a list with names."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from splitcount._core import VERSION
from splitcount._model.errors import InputError
from splitcount._model.plain_data import freeze
from splitcount._model.result import STATUS_WORDS
from splitcount._model.wording import plural


class Entries(NamedTuple):
    """A value each. An undirected graph has each pair once, and no graph has loops."""

    labels: dict[str, NDArray[np.object_]]
    values: NDArray[np.float64]
    errors: NDArray[np.float64]

    def label(self, place: int) -> str:
        return (" = " if "state" in self.labels else ", ").join(str(each[place]) for each in self.labels.values())


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Figures:
    status: str
    """exact, converged, imprecise, unreliable or no-solution-found."""
    values: Any = None
    """A read-only array, or for a factor graph a tuple with one for each variable. None without a solution."""
    errors: Any = None
    """The half-width of each value's interval. It is 0 only where that is proved, and NaN where nothing is known."""
    names: Sequence[Any] = ()
    """Of the variables. For a table or a graph, those of the rows and those of the columns."""
    states: Sequence[Sequence[str | int]] | None = None
    """Of each variable of a factor graph."""
    confidence: float
    method: str
    seed: int
    seconds: float
    replicates: int = 0
    problem: Mapping[str, Any]
    """What was read: its kind, description, hash and source."""
    notes: Sequence[str] = ()
    version: str = VERSION

    def __post_init__(self) -> None:
        if self.status not in STATUS_WORDS:
            raise InputError(f"status must be one of {', '.join(STATUS_WORDS)}, not {self.status!r}")
        own = vars(self)
        own.update({name: freeze(own[name]) for name in ("names", "states", "problem", "notes")})
        if self.values is not None:
            own.update({name: self._frozen(own[name]) for name in ("values", "errors")})

    def _frozen(self, figures: Any) -> Any:
        """A factor graph's may come end to end."""
        sizes = [len(each) for each in self.states or ()]
        if self.states is not None and not isinstance(figures, np.ndarray):
            if [len(each) for each in figures] != sizes:
                raise ValueError("its values do not match its states")
            figures = [figure for each in figures for figure in each]
        array = np.array(figures, dtype=np.float64)
        shape = tuple(map(len, self.names)) if self._is_matrix else (sum(sizes) if sizes else len(self.names),)
        if array.shape != shape and (array.size or 0 not in shape):
            raise ValueError("its values do not match its names")
        array.flags.writeable = False
        return array.reshape(shape) if self.states is None else tuple(np.split(array, np.cumsum(sizes, dtype=int))[:-1])

    @property
    def _is_matrix(self) -> bool:
        return bool(self.names) and isinstance(self.names[0], tuple)

    @property
    def _are_chances(self) -> bool:
        return self.problem.get("kind") not in ("counts", "linear")

    def _flat(self, figures: Any) -> NDArray[np.float64]:
        return np.ravel(figures) if isinstance(figures, np.ndarray) else np.concatenate([*(figures or ()), []])

    def _entries(self) -> Entries:
        values, errors = self._flat(self.values), self._flat(self.errors)
        if not self._is_matrix:
            sizes = 1 if self.states is None else np.array([len(each) for each in self.states], dtype=np.intp)
            labels = {"variable": np.repeat(_objects(self.names), sizes)}
            if self.states is not None:
                labels["state"] = _objects([state for each in self.states for state in each])
            return Entries({name: each[: len(values)] for name, each in labels.items()}, values, errors)
        rows, columns = np.divmod(np.arange(len(values)), max(1, len(self.names[1])))
        kind = self.problem.get("kind")
        kept = (rows <= columns) | (kind != "graph")
        # By degree, the diagonal is of two nodes with the same one.
        if kind in ("graph", "digraph") and not values[rows == columns].any():
            kept &= rows != columns
        labels = {"row": _objects(self.names[0])[rows[kept]], "column": _objects(self.names[1])[columns[kept]]}
        return Entries(labels, values[kept], errors[kept])

    def _brief(self) -> str:
        if self.values is None:
            return "no values"
        errors = self._flat(self.errors)
        largest = errors.max(initial=0)
        return plural(len(errors), "value") + (f" ± {largest:.2g} at most" if largest > 0 else "")


def _objects(names: Sequence[Any]) -> NDArray[np.object_]:
    return np.array(names, dtype=object)
