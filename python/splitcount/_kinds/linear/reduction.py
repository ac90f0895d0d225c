"""A linear system as independent parts, each on a box that starts at 0."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from typing import TYPE_CHECKING, TypeVar, cast

import numpy as np

from splitcount._core import Control, Infeasible, LinearError, Presolve
from splitcount._kinds.linear.bounds import derive_bounds
from splitcount._kinds.linear.boxed_rows import BoxedRows
from splitcount._kinds.linear.problem import LinearSystem
from splitcount._model.errors import InputError
from splitcount._model.part import Draws, Lift, Reduction

if TYPE_CHECKING:
    from numpy.typing import NDArray

SomeRows = TypeVar("SomeRows", bound=BoxedRows)


def reduce_linear(
    problem: LinearSystem, part_type: type[SomeRows], control: Control, *, sampling: bool
) -> Reduction[SomeRows]:
    try:
        system = _propagated(problem, control, sampling=sampling)
        system.solve_equations()
        parts, free, free_spans = system.split()
    except Infeasible as reason:
        return Reduction(0, notes=(f"There is no solution: {reason}.",))
    except LinearError as error:
        raise InputError(error.args[0]) from None
    return Reduction(
        factor=math.prod((span + 1) ** times for span, times in Counter(free_spans).items()),
        parts=tuple(part_type(*arrays) for _, arrays in parts),
        lift=_lift(system, [variables for variables, _ in parts], free, free_spans) if sampling else None,
    )


def bounded_box(
    problem: LinearSystem, control: Control, *, sampling: bool, keeps_binary: bool = True
) -> list[tuple[int, int]] | None:
    """Finite, tightened bounds, which `keeps_binary` leaves at 0 and 1. None if there proves to be no solution."""
    try:
        derived = _propagated(problem, control, sampling=sampling).bounds()
    except Infeasible:
        return None
    except LinearError as error:
        raise InputError(error.args[0]) from None
    return cast(
        "list[tuple[int, int]]",
        [
            given if given == (0, 1) and keeps_binary else own
            for given, own in zip(problem._bounds, derived, strict=True)
        ],
    )


def _propagated(problem: LinearSystem, control: Control, *, sampling: bool) -> Presolve:
    system = Presolve(problem._rows, problem._bounds, problem._variable_name, control)
    system.propagate()
    if not system.is_bounded():
        derive_bounds(system)
        system.propagate()
    if sampling:
        _check_draws_fit(system)
    return system


def _check_draws_fit(system: Presolve) -> None:
    for variable, limits in enumerate(system.bounds()):
        if not all(end is not None and -(2**63) <= end < 2**63 for end in limits):
            raise InputError(f"the bounds of {system.name_of(variable)} are too large: samples are limited to 64 bits")


def _wrapped(numbers: Sequence[int]) -> NDArray[np.int64]:
    return np.array([number % 2**64 for number in numbers], dtype=np.uint64).view(np.int64)


def _lift(system: Presolve, components: list[NDArray[np.int64]], free: list[int], spans: Sequence[int]) -> Lift:
    """Works modulo 2^64, which is exact because every variable's own value fits."""
    corner = _wrapped([low for low, _ in system.bounds() if low is not None])
    free_spans = np.array(spans, dtype=np.uint64)
    steps = [
        (variable, _wrapped([constant]), list(others), _wrapped(factors))
        for variable, constant, others, factors in reversed(system.substitutions())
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
