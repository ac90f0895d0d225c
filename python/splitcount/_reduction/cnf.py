"""Simplify a formula into independent parts, and lift their models back."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from .. import _core
from .._errors import InputError
from .._parts import Draws, Formula, Reduction

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray

    from .._problems import CNF

_UNSATISFIABLE = Reduction(0, notes=("The formula is unsatisfiable.",))


def reduce_cnf(problem: CNF, control: _core.Control, *, sampling: bool) -> Reduction:
    """Reduce a formula, honouring its projection and its multiplier."""
    columns = None if problem.show is None else np.array(problem.show, dtype=np.intp) - 1
    reduction = _reduce(problem.variables, problem._literals, columns, control, sampling)
    return replace(reduction, factor=reduction.factor * problem.multiplier)


def condition(formula: Formula, literals: ArrayLike, control: _core.Control, *, sampling: bool = False) -> Reduction:
    """Reduce `formula` with each of these DIMACS literals as a unit clause."""
    units = np.asarray(literals, dtype=np.int32).reshape(-1)
    clauses = np.column_stack([units, np.zeros_like(units)]).ravel()
    return _reduce(formula.variables, np.concatenate([formula.literals, clauses]), None, control, sampling)


def _reduce(
    variables: int,
    literals: NDArray[np.int32],
    columns: NDArray[np.intp] | None,
    control: _core.Control,
    sampling: bool,
) -> Reduction:
    shown = None
    if columns is not None:
        shown = np.zeros(variables, dtype=np.bool_)
        shown[columns] = True
    reduced = _core.reduce_formula(variables, literals, shown, control)
    if reduced is None:
        return _UNSATISFIABLE
    if len(reduced.projected[0]):
        raise InputError("the shown variables do not determine the rest")
    pieces = [piece for piece in (*reduced.parts, reduced.crumbs) if len(piece[0])]

    def lift(draws: Sequence[Draws], n: int, rng: np.random.Generator) -> Draws:
        models = np.zeros((n, variables), dtype=np.uint8)
        models[:, reduced.free] = rng.integers(2, size=(n, len(reduced.free)), dtype=np.uint8)
        for (names, _), values in zip(pieces, draws, strict=True):
            models[:, names] = values
        reduced.complete(models.reshape(-1))
        return models if columns is None else models.take(columns, axis=1)

    parts = tuple(Formula(len(names), clauses) for names, clauses in pieces)
    return Reduction(1 << len(reduced.free), parts, lift=lift if sampling else None)
