"""Problems in JSON: an object whose keys are the arguments of the problem's class."""

from __future__ import annotations

import difflib
import json
from collections import Counter
from decimal import Decimal, InvalidOperation
from functools import lru_cache
from typing import Any

from splitcount._formats.markup import check_brackets, check_size
from splitcount._formats.node_link import read_node_link
from splitcount._formats.options import Options
from splitcount._formats.source import Source
from splitcount._kinds.counts.problem import IntegerMargins
from splitcount._kinds.linear.problem import LinearSystem
from splitcount._kinds.linear.rows import MOST_COEFFICIENTS
from splitcount._kinds.margins.degrees import DegreeSequence, DirectedDegreeSequence
from splitcount._kinds.margins.observations import ObservedNetwork
from splitcount._kinds.margins.tables import Margins
from splitcount._model import limits
from splitcount._model.checks import shown
from splitcount._model.errors import InputError
from splitcount._model.problem import Problem

# The keys that each kind needs, and those that it may have.
_KEYS = {
    "graph": (("degrees",), ("forbidden",)),
    "digraph": (("out_degrees", "in_degrees"), ("forbidden",)),
    "table": (("rows", "columns"), ("forbidden",)),
    "linear": (("matrix",), ("lower", "upper", "bounds")),
}
_EXPECTED = '"degrees", "out_degrees" and "in_degrees", "rows" and "columns", "matrix", or "nodes" and "links"'


def read_json(source: Source, options: Options) -> Problem | ObservedNetwork:
    fields = _parse(source)
    if "nodes" in fields or "elements" in fields or "graph" in fields or "graphs" in fields:
        return read_node_link(fields, options)
    kind = _kind_of(fields)
    if kind == "linear":
        if "bounds" not in fields:
            raise InputError('"bounds" is missing: give one [low, high] pair, or one for each variable')
        _check_matrix(fields["matrix"])
        return LinearSystem(**fields)
    if fields.get("forbidden") is None:
        fields.pop("forbidden", None)
    table = IntegerMargins if options.kind == "counts" else Margins
    problem: Problem = {"graph": DegreeSequence, "digraph": DirectedDegreeSequence, "table": table}[kind](**fields)
    return problem


def _parse(source: Source) -> dict[str, Any]:
    check_size(source)
    # A problem has at most three lists beside its forbidden pairs.
    limits.check_limit("pairs", source.utf8.count(b"[") - 2 - (b'"degrees"' not in source.utf8), limits.PAIRS)
    check_brackets(source.utf8)
    try:
        fields = json.loads(source.text, parse_float=lru_cache(Decimal), object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        raise source.error(f"this is not valid JSON at column {error.colno}: {error.msg}", error.lineno) from None
    except InputError:
        raise
    except (ValueError, InvalidOperation):
        raise InputError("a number has more digits than the limit of 4,300, or too large an exponent") from None
    if not isinstance(fields, dict):
        raise InputError(f"expected a JSON object with {_EXPECTED}")
    return _without_repeats([(key.lower(), value) for key, value in fields.items()])


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields = dict(pairs)
    if len(fields) < len(pairs):
        raise InputError(f"the key {shown(Counter(key for key, _ in pairs).most_common(1)[0][0])} is given twice")
    return fields


def _check_matrix(matrix: object) -> None:
    """Count the coefficients before each is made exact."""
    rows = [row for row in matrix if isinstance(row, list)] if isinstance(matrix, list) else []
    limits.check_limit("cells in a dense matrix", sum(map(len, rows)), limits.CELLS)
    limits.check_limit("coefficients", sum(sum(map(bool, row)) for row in rows), MOST_COEFFICIENTS)


def _kind_of(fields: dict[str, Any]) -> str:
    known = [key for needed, optional in _KEYS.values() for key in needed + optional]
    for key in fields:
        if key not in known:
            close = difflib.get_close_matches(key[:100], known, n=1)
            remedy = f'did you mean "{close[0]}"?' if close else f"expected {_EXPECTED}"
            raise InputError(f"unknown key {shown(key)}: {remedy}")
    for kind, (needed, optional) in _KEYS.items():
        if present := next((key for key in needed if key in fields), None):
            if stray := next((key for key in fields if key not in needed + optional), None):
                raise InputError(f'the key "{stray}" does not go with "{present}"')
            if missing := next((key for key in needed if key not in fields), None):
                raise InputError(f'the key "{present}" needs "{missing}" too')
            return kind
    raise InputError(f"expected {_EXPECTED}")
