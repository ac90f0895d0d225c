"""A test's JSON form."""

from __future__ import annotations

from typing import Any

import numpy as np

from splitcount._model.result_json import check_version
from splitcount._nulls.corrections import benjamini_hochberg
from splitcount._nulls.findings import STATUSES, Findings, Precision
from splitcount._nulls.labels import Labels
from splitcount._nulls.tally import ALTERNATIVES, Figures, Tally, Values

FORMAT_VERSION = 2
"""It has estimated p-values, or some that are missing. Other tests are still written in version 1."""

FIRST_FIGURES = Figures._fields[:5]
"""All that the first tests of version 1 have."""
_JSON_TYPES = {
    **dict.fromkeys(("statistic_name", "alternative", "keep", "version"), str),
    **dict.fromkeys(("n", "seed", "rounds"), int),
    "problem": dict,
    "notes": list,
}


def record_of(test: Findings) -> dict[str, Any]:
    precision, names = test._precision, FIRST_FIGURES if test._has_only_first_keys else Figures._fields
    record = {
        "format_version": 2 if precision or np.isnan(test._figures.pvalue).any() else 1,
        **{name: _with_nulls(getattr(test._figures, name)) for name in names},
        **{name: getattr(test, name) for name in _JSON_TYPES},
        "labels": test._labels.to_record(),
        "null_distribution": None if test.null_distribution is None else test.null_distribution.tolist(),
    }
    if precision is None:
        return record
    ends = [_with_nulls(precision.log10_low), _with_nulls(precision.log10_high)]
    record |= {"status": test.status, "rel_error": _with_nulls(precision.rel_error)}
    record["log10_interval"] = None if ends[1] is None else ends
    return record | ({"statuses": precision.status.tolist()} if precision.status.ndim else {})


def fields_of(record: Any) -> dict[str, Any]:
    """Raises a KeyError, a TypeError or a ValueError if it is no test."""
    _check(record)
    is_first = "log10_pvalue" not in record and record["format_version"] == 1
    figures = {
        name: np.array(record[name], dtype=np.float64) for name in (FIRST_FIGURES if is_first else Figures._fields)
    }
    shape, precision = figures["statistic"].shape, _precision(record, figures["statistic"].shape)
    values = None if shape else np.array(record["null_distribution"], dtype=np.float64).reshape(record["n"])
    if any(figure.shape != shape for figure in (*figures.values(), *(precision or ()))):
        raise ValueError("its figures differ in shape")
    needed = () if shape and record["format_version"] > 1 else (figures["statistic"], figures["pvalue"], values)
    if not all(it is None or np.isfinite(it).all() for it in needed):
        raise ValueError("a number is missing")
    return {
        "_figures": _completed(figures, values) if is_first else Figures(**figures),
        "_labels": Labels.from_record(record["labels"], shape),
        "_precision": precision,
        "_has_only_first_keys": is_first,
        "null_distribution": values,
        **{name: record[name] for name in _JSON_TYPES},
    }


def _completed(first: dict[str, Values], values: Values | None) -> Figures:
    """The later figures, as far as they follow from what was stored."""
    pvalue = first["pvalue"]
    if not (pvalue > 0).all():
        raise ValueError("a p-value is not above 0")
    low = high = familywise = np.full(pvalue.shape, np.nan)
    if values is not None:
        tally = Tally(first["statistic"], "greater", len(values))
        tally.add(values)
        (*_, low, high), familywise = tally.figures(tally.sums()), pvalue
    corrected = {"log10_pvalue": np.array(np.log10(pvalue)), "qvalue": benjamini_hochberg(pvalue)}
    return Figures(**first, **corrected, familywise_pvalue=familywise, null_low=low, null_high=high)


def _precision(record: Any, shape: tuple[int, ...]) -> Precision | None:
    if record.get("status") is None:
        return None
    low, high = record["log10_interval"] or (None, None)
    statuses = np.array(record["statuses" if shape else "status"], dtype=object)
    if not set(statuses.flat) <= {*STATUSES, None}:
        raise ValueError("a status is unknown")
    error, low, high = (np.array(it, dtype=np.float64) for it in (record["rel_error"], low, high))
    return Precision(error, low, high, statuses)


def _with_nulls(figure: Values) -> Any:
    items = figure.astype(object)
    items[np.isnan(figure)] = None
    return items.tolist()


def _check(record: Any) -> None:
    check_version(record, "test", FORMAT_VERSION)
    for name, kind in _JSON_TYPES.items():
        if type(record[name]) is not kind:
            raise ValueError(f"{name} has the wrong type")
    if record["n"] < 1 or record["alternative"] not in ALTERNATIVES or {*map(type, record["notes"])} - {str}:
        raise ValueError("n, alternative or notes cannot be used")
