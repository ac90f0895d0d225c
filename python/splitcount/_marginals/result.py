"""What `marginals` gives back, and its JSON form."""

from __future__ import annotations

import json
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from splitcount._marginals.figures import Figures
from splitcount._model.errors import InputError, import_extra
from splitcount._model.result_json import check_version

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame

FORMAT_VERSION = 1

_NULL = type(None)
_JSON_TYPES: dict[str, tuple[type, ...]] = {
    **dict.fromkeys(("status", "method", "version"), (str,)),
    **dict.fromkeys(("values", "errors", "states"), (list, _NULL)),
    **dict.fromkeys(("names", "notes"), (list,)),
    **dict.fromkeys(("seed", "replicates"), (int,)),
    **dict.fromkeys(("confidence", "seconds"), (int, float)),
    "problem": (dict,),
}


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Marginals(Figures):
    """Means over a problem's solutions, each with its error, and how they were made. It cannot be changed."""

    def to_frame(self) -> DataFrame:
        """The columns `value` and `error`, by variable, by variable and state, or by row and column."""
        try:
            import pandas as pd
        except ImportError:
            raise InputError("to_frame needs pandas, which is not installed: pip install pandas") from None
        labels, values, errors = self._entries()
        return pd.DataFrame({**labels, "value": values, "error": errors}).set_index(list(labels))

    def plot(self, ax: Axes | None = None) -> Axes:
        """Bars for variables, of which only the highest and the lowest if there are many. A matrix is shaded."""
        from splitcount._marginals import plot

        if self.values is None:
            raise InputError("there are no values to plot")
        if ax is None:
            pyplot = import_extra("matplotlib.pyplot", "plot", "A plot")
            ax = pyplot.figure(figsize=(6, plot.height(self)), layout="constrained").add_subplot()
        plot.draw(self, ax)
        return ax

    def to_json(self) -> str:
        """One line of strict JSON. Arrays are nested lists, and NaN is null."""
        record = {name: getattr(self, name) for name in _JSON_TYPES}
        record |= {name: _with_nulls(record[name]) for name in ("values", "errors")}
        return json.dumps({"format_version": FORMAT_VERSION, **record}, allow_nan=False, separators=(",", ":"))

    @classmethod
    def from_json(cls, text: str | bytes) -> Marginals:
        """Read what `to_json` or `splitcount marginals --json` wrote."""
        try:
            check_version(record := json.loads(text), "result", FORMAT_VERSION)
            if wrong := [name for name, types in _JSON_TYPES.items() if type(record[name]) not in types]:
                raise ValueError(f"{wrong[0]} has the wrong type")
            if {*map(type, record["notes"])} - {str} or (record["values"] is None) != (record["errors"] is None):
                raise ValueError("notes or errors cannot be used")
            return cls(**{name: record[name] for name in _JSON_TYPES})
        except InputError:
            raise
        except KeyError as error:
            raise InputError(f"not splitcount's marginals: {error.args[0]} is missing") from None
        except (ValueError, TypeError, OverflowError, RecursionError) as error:
            raise InputError(f"not splitcount's marginals: {error}") from None

    def __reduce__(self) -> tuple[Any, ...]:
        """By way of JSON, so that a pickle has a format version and names nothing private."""
        return Marginals.from_json, (self.to_json(),)

    def __eq__(self, other: object) -> bool:
        return self.to_json() == other.to_json() if isinstance(other, Marginals) else NotImplemented

    def __hash__(self) -> int:
        return hash(self.to_json())

    def __repr__(self) -> str:
        return f"<Marginals {self._brief()}, {self.status}, method={self.method!r}, seed={self.seed}>"

    def __str__(self) -> str:
        from splitcount._marginals import report
        from splitcount._reports import plain

        return plain.render(report.document(self))

    def _repr_html_(self) -> str:
        from splitcount._marginals import report
        from splitcount._reports import page

        return page.fragment(report.document(self))


Marginals.__module__ = "splitcount"


def _with_nulls(figures: Any) -> Any:
    if not isinstance(figures, np.ndarray):
        return figures and [_with_nulls(each) for each in figures]
    items = figures.astype(object)
    items[np.isnan(figures)] = None
    return items.tolist()
