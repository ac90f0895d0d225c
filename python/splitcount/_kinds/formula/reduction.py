"""Simplify a formula into independent parts, and lift their models back."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from splitcount import _core
from splitcount._kinds.formula.clauses import EVEN, Clauses, Odds, Origin, Role
from splitcount._model import amounts
from splitcount._model.amounts import Amount
from splitcount._model.part import Draws, Reduction

SomeClauses = TypeVar("SomeClauses", bound=Clauses)
_UNSATISFIABLE: Reduction[Any] = Reduction(0, notes=("The formula is unsatisfiable.",))
NO_XORS = np.empty(0, dtype=np.int32)


def simplify(
    formula: SomeClauses,
    control: _core.Control,
    *,
    sampling: bool,
    xors: NDArray[np.int32] = NO_XORS,
    stage_steps: float = 2**62,
    keeps_origin: bool = False,
) -> Reduction[SomeClauses]:
    """The lift gives every variable a value, though that of a hidden one means nothing."""
    reduced = _core.reduce_formula(formula.variables, formula.literals, xors, formula.roles, int(stage_steps), control)
    if reduced is None:
        return _UNSATISFIABLE
    odds = None if formula.odds is None else merged_odds(formula.odds, reduced, control)

    def as_part(names: NDArray[np.uint32], literals: NDArray[np.int32], roles: NDArray[np.uint8]) -> SomeClauses:
        own_odds = [odds[name] for name in names.tolist()] if odds and roles.max() == Role.WEIGHTED else None
        own_roles = None if (roles == Role.SHOWN).all() else roles
        return replace(formula, variables=len(names), literals=literals, roles=own_roles, odds=own_odds, origin=None)

    pieces, factor = reduced.parts, loose_factor(odds, reduced)
    if len(reduced.small_components[0]) and sampling:
        pieces.append(reduced.small_components)
    elif len(reduced.small_components[0]):
        small_components = as_part(*reduced.small_components).count_exactly(None, control)
        assert small_components is not None, "tiny components take little memory"
        factor = amounts.product([factor, small_components])
    if not factor:
        return _UNSATISFIABLE

    def lift(draws: Sequence[Draws], n: int, rng: np.random.Generator) -> Draws:
        models = np.zeros((n, reduced.variables), dtype=np.uint8)
        if odds is None:
            models[:, reduced.free] = rng.integers(2, size=(n, len(reduced.free)), dtype=np.uint8)
        else:
            chances = [odds[variable][1] / sum(odds[variable]) for variable in reduced.free.tolist()]
            models[:, reduced.free] = rng.random((n, len(chances))) < chances
        for (names, _, _), values in zip(pieces, draws, strict=True):
            models[:, names] = values
        reduced.complete(models.reshape(-1))
        return models[:, : formula.variables]

    parts = tuple(as_part(*piece) for piece in pieces)
    if keeps_origin and parts and not len(xors) and pieces[0][0].max() < formula.variables:
        parts = (replace(parts[0], origin=Origin(formula, pieces[0][0], factor, parts[1:])), *parts[1:])
    return Reduction(factor, parts, lift=lift if sampling else None, has_solution=reduced.has_model)


def merged_odds(given: list[Odds], reduced: _core.ReducedFormula, control: _core.Control) -> list[Odds]:
    """A variable that stands for others carries their weights too."""
    odds = given + [EVEN] * (reduced.variables - len(given))
    for variable, literal in reduced.merged:
        control.check()
        (low, high), (own_low, own_high) = odds[variable - 1][:: 1 if literal > 0 else -1], odds[abs(literal) - 1]
        odds[abs(literal) - 1] = (own_low * low, own_high * high)
    return odds


def loose_factor(odds: list[Odds] | None, reduced: _core.ReducedFormula) -> Amount:
    """What the free and the forced variables weigh."""
    if odds is None:
        return 1 << len(reduced.free)
    factors = Counter(sum(odds[variable]) for variable in reduced.free.tolist())
    factors.update(odds[abs(literal) - 1][literal > 0] for literal in reduced.forced)
    return amounts.product(amounts.power(factor, times) for factor, times in factors.items())
