"""Simplify a formula into independent parts, and lift their models back."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from splitcount import _core
from splitcount._kinds.formula.clauses import Clauses
from splitcount._model.errors import InputError
from splitcount._model.part import Draws, Reduction

if TYPE_CHECKING:
    from numpy.typing import NDArray

# Generous, since the alternative is a refusal.
_PROJECTION_STEPS = 3 * 10**9
SomeClauses = TypeVar("SomeClauses", bound=Clauses)
_UNSATISFIABLE: Reduction[Any] = Reduction(0, notes=("The formula is unsatisfiable.",))


def simplify(
    formula: SomeClauses, columns: NDArray[np.intp] | None, control: _core.Control, *, sampling: bool
) -> Reduction[SomeClauses]:
    """`columns` are the shown variables, counted from 0."""
    variables, literals = formula.variables, formula.literals
    shown = None
    if columns is not None:
        shown = np.zeros(variables, dtype=np.bool_)
        shown[columns] = True
    reduced = _core.reduce_formula(variables, literals, shown, control)
    if reduced is None:
        return _UNSATISFIABLE
    factor = 1 << len(reduced.free)
    pieces = reduced.parts
    crumb_names, crumb_clauses = reduced.crumbs
    if len(crumb_names) and sampling:
        pieces.append(reduced.crumbs)
    elif len(crumb_names):
        crumbs = _core.count_formula_models(len(crumb_names), crumb_clauses, None, control).count
        assert crumbs is not None, "tiny components take little memory"
        factor *= crumbs
    projected_names = reduced.projected[0]
    projected = _count_projected(reduced, control, sampling) if len(projected_names) else None
    if projected is not None:
        factor *= projected.count or 0
    if not factor:
        return _UNSATISFIABLE

    def lift(draws: Sequence[Draws], n: int, rng: np.random.Generator) -> Draws:
        models = np.zeros((n, variables), dtype=np.uint8)
        models[:, reduced.free] = rng.integers(2, size=(n, len(reduced.free)), dtype=np.uint8)
        for (names, _), values in zip(pieces, draws, strict=True):
            models[:, names] = values
        if projected is not None:
            key = _core.Key(int(rng.integers(2**63)))
            models[:, projected_names] = projected.draw(n, key, control).reshape(n, len(projected_names))
        reduced.complete(models.reshape(-1))
        return models if columns is None else models.take(columns, axis=1)

    parts = tuple(replace(formula, variables=len(names), literals=clauses) for names, clauses in pieces)
    return Reduction(factor, parts, lift=lift if sampling else None)


def _count_projected(reduced: _core.ReducedFormula, control: _core.Control, sampling: bool) -> _core.CountedFormula:
    """Count the components that still have hidden variables. No estimator can: chains visit whole models."""
    (names, clauses), shown = reduced.projected, reduced.projected_shown
    counted = _core.count_formula_models(len(names), clauses, _PROJECTION_STEPS, control, shown=shown, tracing=sampling)
    if counted.count is None:
        raise InputError(
            f"the projection cannot be honoured: the shown variables were not proved to determine "
            f"{np.count_nonzero(~shown):,} of the others (variable {int(names[~shown].min()) + 1} is one), and the "
            "projected models are too many or too hard to list. Use a projected counter such as Ganak or ApproxMC, "
            "or remove the projection (show, or the 'c p show' and 'c ind' lines) to take whole models"
        )
    return counted
