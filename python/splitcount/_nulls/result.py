"""What a test gives back."""

from __future__ import annotations

import json
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from splitcount._model.checks import shown
from splitcount._model.errors import InputError, import_extra
from splitcount._nulls import report
from splitcount._nulls.figure import figure_of
from splitcount._nulls.findings import Findings
from splitcount._nulls.records import fields_of, record_of
from splitcount._reports import page, plain

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class NullTest(Findings):
    """How an observed statistic stands among those of a null model's draws. It cannot be changed.

    If the statistic is an array, a Series, a DataFrame or a dict, then so is each of its figures.
    """

    def to_frame(self) -> pd.DataFrame:
        """A row for each value, with a column for each of its labels and each figure."""
        try:
            import pandas as pd
        except ImportError as error:
            raise InputError("to_frame needs pandas, which is not installed. Run pip install pandas") from error
        return pd.DataFrame(self._named_columns(), copy=True)

    def plot(self, ax: Axes | None = None) -> Axes:
        """The null's histogram for one number, a heat map for pairs or a matrix, and else an interval for each value.

        It draws on `ax`, or on a new figure of pyplot's, and returns the axes.
        """
        figure = figure_of(self)
        if ax is None:
            pyplot = import_extra("matplotlib.pyplot", "plot", "plot")
            ax = pyplot.figure(figsize=figure.inches, layout="constrained").add_subplot()
        elif not hasattr(ax, "imshow"):
            raise InputError(f"ax must be one of Matplotlib's axes, not {shown(ax)}")
        figure.draw(ax)
        return ax

    def to_json(self) -> str:
        """One line of strict JSON. Arrays are nested lists, and a figure that is not defined is null."""
        return json.dumps(record_of(self), allow_nan=False, separators=(",", ":"))

    @classmethod
    def from_json(cls, text: str | bytes) -> NullTest:
        """Read what `to_json` or `splitcount test --json` wrote."""
        try:
            return cls(**fields_of(json.loads(text)))
        except InputError:
            raise
        except KeyError as error:
            raise InputError(f"not a splitcount test: {error.args[0]} is missing") from None
        except (ValueError, TypeError, OverflowError, RecursionError) as error:
            raise InputError(f"not a splitcount test: {error}") from None

    def __reduce__(self) -> tuple[Any, ...]:
        """By way of JSON, so that a pickle has a format version and names nothing private."""
        return NullTest.from_json, (self.to_json(),)

    def __eq__(self, other: object) -> bool:
        return self.to_json() == other.to_json() if isinstance(other, NullTest) else NotImplemented

    def __hash__(self) -> int:
        return hash(self.to_json())

    def __repr__(self) -> str:
        return f"<NullTest {report.brief(self)}, {self.alternative}, n={self.n}, seed={self.seed}>"

    def __str__(self) -> str:
        return plain.render(report.document(self, with_plots=False))

    def _repr_html_(self) -> str:
        return page.fragment(report.for_a_notebook(self))


NullTest.__module__ = "splitcount"
