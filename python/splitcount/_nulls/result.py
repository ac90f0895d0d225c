"""What a test gives back, and its JSON form."""

from __future__ import annotations

import json
from dataclasses import dataclass
from typing import Any

import numpy as np

from splitcount._model.errors import InputError
from splitcount._model.result_json import check_version
from splitcount._nulls import report
from splitcount._nulls.findings import Findings
from splitcount._nulls.labels import Labels
from splitcount._nulls.tally import ALTERNATIVES, Figures, Values
from splitcount._reports import page, plain

FORMAT_VERSION = 1

_JSON_TYPES = {
    **dict.fromkeys(("statistic_name", "alternative", "keep", "version"), str),
    **dict.fromkeys(("n", "seed", "rounds"), int),
    "problem": dict,
    "notes": list,
}


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class NullTest(Findings):
    """How an observed statistic stands among those of a null model's draws. It cannot be changed.

    If the statistic is an array, a Series, a DataFrame or a dict, then so is each of the five figures.
    """

    def to_json(self) -> str:
        """One line of strict JSON. Arrays are nested lists, and a figure that is not defined is null."""
        record = {
            "format_version": FORMAT_VERSION,
            **{name: _with_nulls(figure) for name, figure in self._figures._asdict().items()},
            **{name: getattr(self, name) for name in _JSON_TYPES},
            "labels": self._labels.to_record(),
            "null_distribution": None if self.null_distribution is None else self.null_distribution.tolist(),
        }
        return json.dumps(record, allow_nan=False, separators=(",", ":"))

    @classmethod
    def from_json(cls, text: str | bytes) -> NullTest:
        """Read what `to_json` or `splitcount test --json` wrote."""
        try:
            record = _checked(json.loads(text))
            figures = Figures(*(np.array(record[name], dtype=np.float64) for name in Figures._fields))
            shape, values = figures.statistic.shape, record["null_distribution"]
            values = None if shape else np.array(values, dtype=np.float64).reshape(record["n"])
            if any(figure.shape != shape for figure in figures):
                raise ValueError("its figures differ in shape")
            if not all(np.isfinite(it).all() for it in (figures.statistic, figures.pvalue, 0 if shape else values)):  # type: ignore[arg-type]
                raise ValueError("a number is missing")
            labels, rest = Labels.from_record(record["labels"], shape), {name: record[name] for name in _JSON_TYPES}
            return cls(_figures=figures, _labels=labels, null_distribution=values, **rest)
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


def _with_nulls(figure: Values) -> Any:
    items = figure.astype(object)
    items[np.isnan(figure)] = None
    return items.tolist()


def _checked(record: Any) -> Any:
    check_version(record, "test", FORMAT_VERSION)
    for name, kind in _JSON_TYPES.items():
        if type(record[name]) is not kind:
            raise ValueError(f"{name} has the wrong type")
    if record["n"] < 1 or record["alternative"] not in ALTERNATIVES or {*map(type, record["notes"])} - {str}:
        raise ValueError("n, alternative or notes cannot be used")
    return record
