"""Integer points under linear constraints."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from types import MappingProxyType
from typing import Any

import numpy as np

from splitcount._kinds.linear.rows import (
    MOST_COEFFICIENTS,
    MOST_ROWS,
    MOST_VARIABLES,
    Exact,
    Limits,
    Row,
    exact_number,
    scaled_row,
    whole_limits,
)
from splitcount._kinds.linear.spelling import spelt_bounds, spelt_rows
from splitcount._model.checks import items_of, projection_on, shown
from splitcount._model.errors import InputError
from splitcount._model.limits import CELLS, check_limit
from splitcount._model.literal_weights import Given, Weight, Weights, as_content, completed, effective, given_in
from splitcount._model.problem import Problem
from splitcount._model.wording import plural

_Terms = dict[int, Exact]
_PAIR_UP = "For a vector of lower bounds and one of upper bounds, pass list(zip(lower, upper))"


class LinearSystem(Problem):
    """The integer vectors x within `bounds` that have lower ≤ matrix·x ≤ upper.

    `matrix` is a list of rows, an array or a SciPy sparse matrix. `lower` and `upper` are each one number, or a number
    for each row. `bounds` is one (low, high) pair, or a pair for each variable. None or an infinity means no limit.

    Numbers may be ints of any size, Decimals, Fractions, or floats, which stand for their shortest decimal form: 0.1
    is exactly one tenth. Nothing is rounded.

    `show` and `weights` are as for a `CNF`, and name 0/1 variables from 1: in `weights`, 3 is the third column at 1 and
    −3 is that column at 0.
    """

    __module__ = "splitcount"
    _kind = "linear"
    _rows: tuple[Row, ...]
    _bounds: tuple[Limits, ...]
    _names: tuple[str, ...] | None = None
    """What the file called the variables."""
    show: tuple[int, ...] | None = None
    _weights: Weights | None = None

    def __init__(
        self,
        matrix: Any,
        *,
        lower: Any = None,
        upper: Any = None,
        bounds: Any,
        show: Iterable[int] | None = None,
        weights: Mapping[int, Weight] | None = None,
    ) -> None:
        terms, variables = _sparse_terms(matrix) if hasattr(matrix, "tocoo") else _dense_terms(matrix)
        lowers = _row_limits("lower", lower, len(terms), -math.inf)
        uppers = _row_limits("upper", upper, len(terms), math.inf)
        rows = (scaled_row(f"matrix[{i}]", *row) for i, row in enumerate(zip(terms, lowers, uppers, strict=True)))
        self._set(_rows=tuple(rows), _bounds=_variable_bounds(bounds, variables))
        projection = None if show is None else projection_on(show, self.variables)
        self._direct(projection, None if weights is None else given_in(weights, self.variables))

    def _direct(self, show: tuple[int, ...] | None, given: list[Given] | None) -> None:
        """Fill in the projection and the weights."""
        for variable in [*(show or ()), *(abs(each.literal) for each in given or () if each.literal)]:
            if self._bounds[variable - 1] != (0, 1):
                name = self._variable_name(variable - 1)
                raise InputError(f"show and weights count from 1 and take only 0/1 variables, but {variable} is {name}")
        if show is not None:
            self._set(show=show)
        if given is not None:
            weights, notes = completed(given, self.variables)
            weights, dropped = effective(weights, show)
            self._set(_weights=weights, _notes=(*self._notes, *notes, *dropped))

    @classmethod
    def _of_rows(cls, rows: Sequence[Row], bounds: Sequence[Limits], names: Iterable[str]) -> LinearSystem:
        """The caller has kept to the limits on size."""
        system = cls.__new__(cls)
        system._set(_rows=tuple(rows), _bounds=tuple(bounds), _names=tuple(names))
        return system

    @property
    def variables(self) -> int:
        """How many variables there are."""
        return len(self._bounds)

    @property
    def weights(self) -> Mapping[int, Fraction] | None:
        """Of both literals of each shown variable that has a weight other than 1."""
        return None if self._weights is None else MappingProxyType(self._weights)

    @property
    def _is_weighted(self) -> bool:
        return self._weights is not None

    @property
    def _is_projected(self) -> bool:
        return self.show is not None

    def _variable_name(self, variable: int) -> str:
        return f"x[{variable}]" if self._names is None else shown(self._names[variable])

    def _content(self) -> tuple[object, ...]:
        content = spelt_rows(self._rows), spelt_bounds(self._bounds)
        return (*content, self.show, as_content(self._weights)) if self._is_weighted or self._is_projected else content

    def _describe(self) -> str:
        kind = "0/1" if set(self._bounds) == {(0, 1)} else "integer"
        equalities = sum(row.lower is not None and row.lower == row.upper for row in self._rows)
        variables, rows = plural(self.variables, f"{kind} variable"), plural(len(self._rows), "row")
        words = f"{'weighted ' * self._is_weighted}linear system, {variables}, {rows}"
        words += f" ({plural(equalities, 'equation')})" if equalities else ""
        return words if self.show is None else f"{words}, projected on {len(self.show):,}"


def _check_size(rows: int, variables: int, coefficients: int) -> None:
    check_limit("rows in the matrix", rows, MOST_ROWS)
    check_limit("variables in the matrix", variables, MOST_VARIABLES)
    check_limit("coefficients in the matrix", coefficients, MOST_COEFFICIENTS)


def _is_single(value: object) -> bool:
    return isinstance(value, str | bytes) or not isinstance(value, Iterable) or getattr(value, "ndim", 1) == 0


def _sparse_terms(matrix: Any) -> tuple[list[_Terms], int]:
    if len(matrix.shape) != 2:
        raise InputError(f"matrix must have two dimensions, not {len(matrix.shape)}")
    _check_size(matrix.shape[0], matrix.shape[1], matrix.nnz)
    entries = matrix.tocoo()
    terms: list[_Terms] = [{} for _ in range(matrix.shape[0])]
    for row, column, value in zip(entries.row.tolist(), entries.col.tolist(), entries.data, strict=True):
        terms[row][column] = terms[row].get(column, 0) + exact_number(f"matrix[{row}, {column}]", value)
    return terms, matrix.shape[1]


def _dense_terms(matrix: Any) -> tuple[list[_Terms], int | None]:
    """The width is None if nothing shows it. A flat sequence is one row."""
    rows = items_of("matrix", matrix, "a sequence of rows", max(MOST_ROWS, MOST_VARIABLES))
    if len(rows) and all(map(_is_single, rows)):
        rows = [rows]
    width = rows.shape[1] if isinstance(rows, np.ndarray) and rows.ndim == 2 else None
    terms, coefficients = [], 0
    for i, given in enumerate(rows):
        row = items_of(f"matrix[{i}]", given, "a sequence of numbers", MOST_VARIABLES)
        width = len(row) if width is None else width
        if len(row) != width:
            raise InputError(f"matrix is ragged: row {i} has {plural(len(row), 'number')} and row 0 has {width:,}")
        check_limit("cells in a dense matrix", len(rows) * width, CELLS)
        if isinstance(row, np.ndarray) and row.ndim == 1 and row.dtype.kind in "biuf":
            used = np.flatnonzero(row).tolist()
        else:
            used = [j for j, value in enumerate(row) if type(value) is not int or value]
        coefficients += len(used)
        _check_size(len(rows), width, coefficients)
        terms.append({j: exact_number(f"matrix[{i}][{j}]", row[j]) for j in used})
    return terms, width


def _limit(name: str, value: object, absent: float) -> Exact | None:
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value[()]
    infinite = value.is_infinite() if isinstance(value, Decimal) else isinstance(value, float | np.floating)
    return None if value is None or (infinite and value == absent) else exact_number(name, value)


def _row_limits(name: str, limits: object, rows: int, absent: float) -> list[Exact | None]:
    if _is_single(limits):
        return [_limit(name, limits, absent)] * rows
    items = items_of(name, limits, "a number, or a number for each row", MOST_ROWS)
    if len(items) != rows:
        raise InputError(f"{name} has {plural(len(items), 'number')}, but the matrix has {plural(rows, 'row')}")
    return [_limit(f"{name}[{i}]", item, absent) for i, item in enumerate(items)]


def _variable_bounds(bounds: object, variables: int | None) -> tuple[Limits, ...]:
    items = items_of("bounds", bounds, "one (low, high) pair, or a pair for each variable", MOST_VARIABLES)
    if len(items) and all(map(_is_single, items)):
        if variables is None:
            raise InputError("the matrix is empty, so bounds must have a pair for each variable")
        return (_pair("bounds", items),) * variables
    if variables is not None and len(items) != variables:
        given, wanted = plural(len(items), "pair"), plural(variables, "column")
        raise InputError(f"bounds has {given}, but the matrix has {wanted}. {_PAIR_UP}")
    pairs = tuple(_pair(f"bounds[{j}]", item) for j, item in enumerate(items))
    if len(pairs) == 2 and _may_be_two_sides(bounds, pairs):
        raise InputError(f"bounds may be two pairs, or (lower, upper) as in SciPy. Pass a list of tuples. {_PAIR_UP}")
    return pairs


def _may_be_two_sides(bounds: Any, pairs: Sequence[Limits]) -> bool:
    """Whether it is written as SciPy's (lower, upper) is, and makes sense as another box when read so."""
    if not isinstance(bounds, tuple | list):
        return False
    lower, upper = pairs
    gaps = [math.inf if low is None or high is None else high - low for low, high in zip(lower, upper, strict=True)]
    has_no_room = any(low is not None and high is not None and low >= high for low, high in pairs)
    is_tuple = isinstance(bounds, tuple)
    are_vectors = any(hasattr(side, "ndim") or (is_tuple and isinstance(side, list)) for side in bounds)
    makes_sense = min(gaps) >= 0 and max(gaps) > 0 if has_no_room else min(gaps) > 0
    return lower[1] != upper[0] and makes_sense and (are_vectors or (is_tuple and has_no_room))


def _pair(name: str, pair: object) -> Limits:
    ends = items_of(name, pair, "a (low, high) pair", MOST_VARIABLES)
    if len(ends) != 2:
        raise InputError(f"{name} must be a (low, high) pair, not {shown(pair)}")
    return whole_limits(_limit(f"{name}[0]", ends[0], -math.inf), _limit(f"{name}[1]", ends[1], math.inf))
