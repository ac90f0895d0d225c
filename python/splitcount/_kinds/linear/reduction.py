"""A linear system as independent parts, each on a box that starts at 0."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from splitcount._core import Control
from splitcount._kinds.linear.bounds import derive_bounds
from splitcount._kinds.linear.boxed_rows import BoxedRows
from splitcount._kinds.linear.presolve import Presolve
from splitcount._kinds.linear.problem import LinearSystem
from splitcount._kinds.linear.working_row import Infeasible, finite, intersection, reach, scaled
from splitcount._model.errors import InputError
from splitcount._model.part import Draws, Lift, Reduction

if TYPE_CHECKING:
    from numpy.typing import NDArray

_SPAN_BITS = 62
_SUM_BITS = 100

SomeRows = TypeVar("SomeRows", bound=BoxedRows)


def reduce_linear(
    problem: LinearSystem, part_type: type[SomeRows], control: Control, *, sampling: bool
) -> Reduction[SomeRows]:
    try:
        system = Presolve(problem, control)
        system.propagate()
        if any(None in limits for limits in system.box):
            derive_bounds(system)
            system.propagate()
        if sampling:
            _check_draws_fit(system)
        system.solve_equations()
    except Infeasible as reason:
        return Reduction(0, notes=(f"There is no solution: {reason}.",))
    components = list(_components(system))
    free = [variable for variable, rows in enumerate(system.rows_of) if not rows]
    sizes = Counter(system.span(variable) + 1 for variable in free)
    return Reduction(
        factor=math.prod(size**times for size, times in sizes.items()),
        parts=tuple(_part(system, variables, part_type) for variables in components),
        lift=_lift(system, components, free) if sampling else None,
    )


def _check_draws_fit(system: Presolve) -> None:
    for variable, limits in enumerate(system.box):
        if not all(-(2**63) <= end < 2**63 for end in finite(limits)):
            raise InputError(f"the bounds of {system.name_of(variable)} are too large: samples are limited to 64 bits")


def _components(system: Presolve) -> Iterator[list[int]]:
    unseen_rows, seen = set(system.rows), set()
    for first, rows in enumerate(system.rows_of):
        if rows and first not in seen:
            seen.add(first)
            variables = [first]
            for variable in variables:
                system.control.check()
                for number in system.rows_of[variable] & unseen_rows:
                    unseen_rows.remove(number)
                    fresh = [other for other in system.rows[number].terms if other not in seen]
                    seen.update(fresh)
                    variables += fresh
            yield sorted(variables)


def _part(system: Presolve, variables: list[int], part_type: type[SomeRows]) -> SomeRows:
    places = {variable: place for place, variable in enumerate(variables)}
    for variable in variables:
        if system.span(variable) >> _SPAN_BITS:
            name = system.name_of(variable)
            raise InputError(f"the bounds of {name} are too far apart: the limit is 2^{_SPAN_BITS} values")
    rows = [system.rows[number] for number in sorted({number for j in variables for number in system.rows_of[j]})]
    terms, limits = [], []
    for row in rows:
        system.control.check()
        least, most = finite(reach(row.terms.items(), system.box))
        if (most - least) >> _SUM_BITS:
            raise InputError(
                f"the sums in row {row.number} are too large: in whole numbers they span more than the limit "
                f"of 2^{_SUM_BITS}. Round its coefficients, or narrow the bounds"
            )
        at_corner = sum(factor * finite(system.box[variable])[0] for variable, factor in row.terms.items())
        limits.append(finite(scaled(intersection(row.limits, (least, most)), 1, -at_corner)))
        terms += sorted(row.terms.items())
    return part_type(
        row_starts=_array(list(accumulate((len(row.terms) for row in rows), initial=0))),
        columns=_array([places[variable] for variable, _ in terms]),
        coefficients=_array([factor for _, factor in terms]),
        lower=_array([lower for lower, _ in limits]),
        upper=_array([upper for _, upper in limits]),
        spans=_array([system.span(variable) for variable in variables]),
    )


def _array(numbers: list[int]) -> NDArray[Any]:
    """Of Python's integers where 64 bits are too few."""
    return np.array(numbers, dtype=object if max(map(abs, numbers)) >> 63 else np.int64)


def _wrapped(numbers: Sequence[int]) -> NDArray[np.int64]:
    return np.array([number % 2**64 for number in numbers], dtype=np.uint64).view(np.int64)


def _lift(system: Presolve, components: list[list[int]], free: list[int]) -> Lift:
    """Works modulo 2^64, which is exact because every variable's own value fits."""
    corner = _wrapped([finite(limits)[0] for limits in system.box])
    free_spans = np.array([system.span(variable) for variable in free], dtype=np.uint64)
    steps = [
        (variable, _wrapped([constant]), list(terms), _wrapped(list(terms.values())))
        for variable, constant, terms in reversed(system.substitutions)
    ]

    def lift(draws: Sequence[Draws], n: int, rng: np.random.Generator) -> Draws:
        points = np.empty((n, len(corner)), dtype=np.int64)
        points[:, free] = rng.integers(0, free_spans, (n, len(free)), dtype=np.uint64, endpoint=True).view(np.int64)
        for variables, part_draws in zip(components, draws, strict=True):
            points[:, variables] = part_draws
        points += corner
        for variable, constant, others, factors in steps:
            points[:, variable] = points[:, others] @ factors + constant
        return points

    return lift
