"""Regions that a method's solutions lack, and in which the SAT solver finds models."""

from __future__ import annotations

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from splitcount import _core
from splitcount._kinds.formula.clauses import Clauses
from splitcount._kinds.formula.solver import Answer, find_models

Cube: TypeAlias = NDArray[np.int64]
"""A conjunction of DIMACS literals."""

# A literal, or a conjunction of them, is rare if at most this share of the pilot's solutions has it.
_RARE = 0.004
_RARE_QUERIES = 48
# One that has up to this share may still have far too little, so the largest such basin is measured too.
_UNCOMMON = 0.25
# A small formula affords more queries that assume nothing.
_FREE_QUERIES = (16, 64)
_FREE_QUERY_LITERALS = 500_000
_BASIN_SWEEPS = 48
_BASINS_MEASURED = 2
_LITERALS_MEASURED = 2


def agreement(draws: NDArray[np.bool_], cube: Cube) -> NDArray[np.bool_]:
    agrees: NDArray[np.bool_] = draws[:, np.abs(cube) - 1] == (cube > 0)
    return agrees


def inside(draws: NDArray[np.bool_], cube: Cube) -> NDArray[np.bool_]:
    return np.asarray(agreement(draws, cube).all(axis=1))


def _literals(chosen: NDArray[np.bool_], truth: NDArray[np.float64]) -> NDArray[np.int64]:
    variables = np.flatnonzero(chosen)
    return np.where(truth[variables] > 0.5, variables + 1, -variables - 1)


def binary_entropy(shares: NDArray[np.float64]) -> NDArray[np.float64]:
    safe = np.clip(shares, 1e-12, 1 - 1e-12)
    return np.asarray(-(safe * np.log(safe) + (1 - safe) * np.log1p(-safe)))


def rare_literals(formula: Clauses, draws: NDArray[np.bool_]) -> NDArray[np.int64]:
    """Those in most clauses come first, as a variable that switches much of the formula on or off is."""
    truth = draws.mean(axis=0)
    rare = -_literals((np.minimum(truth, 1 - truth) <= _RARE) & formula.is_shown, truth)
    return rare[np.argsort(-formula.uses[np.abs(rare) - 1], kind="stable")]


def rarest_variable(draws: NDArray[np.bool_], cube: Cube) -> int:
    """Counted from 0."""
    return abs(int(cube[agreement(draws, cube).mean(axis=0).argmin()])) - 1


def suspects(
    formula: Clauses, draws: NDArray[np.bool_], log_matters: float, budget: int, key: _core.Key, control: _core.Control
) -> list[Cube]:
    """Conjunctions of literals that the solver can satisfy, that the pilot seldom did, and that chains cannot leave."""
    rare = rare_literals(formula, draws)
    free = np.zeros(np.clip(_FREE_QUERY_LITERALS // formula.size, *_FREE_QUERIES), dtype=np.int64)
    queries = np.concatenate([rare[:_RARE_QUERIES], free])
    answers, models = find_models(formula, queries, key.child(0), budget, control)
    found = answers == Answer.FOUND
    if not found.any():
        return []
    models, queries = np.ascontiguousarray(models[found]), queries[found]
    basins = _core.basin_marginals(
        formula.variables, formula.literals, formula.log_weights, models, _BASIN_SWEEPS, key.child(1), control
    )
    basins = basins.reshape(models.shape)
    # The entropy of the marginals is an upper bound on the logarithm of the size of what the chains explored.
    entropies = binary_entropy(basins) @ formula.is_shown
    if formula.log_weights is not None:
        entropies += (1 - basins) @ formula.log_weights[:, 0] + basins @ formula.log_weights[:, 1]
    cubes: list[Cube] = []
    uncommon: list[Cube] = []
    literals: list[Cube] = []
    for index in np.argsort(-entropies, kind="stable"):
        cube = _literals(((basins[index] == 0) | (basins[index] == 1)) & formula.is_shown, basins[index])
        is_new = not any(inside(models[index : index + 1].astype(np.bool_), other)[0] for other in cubes)
        if entropies[index] <= log_matters or not is_new:
            continue
        if (share := inside(draws, cube).mean()) <= _RARE:
            cubes += [cube] * (len(cubes) < _BASINS_MEASURED)
        elif share <= _UNCOMMON and not uncommon:
            uncommon.append(cube)
    # A basin that single flips cannot cross looks small from inside, so some rare literals are measured whole.
    for query, basin in zip(queries, basins, strict=True):
        if query and basin[abs(query) - 1] == (query > 0) and len(literals) < _LITERALS_MEASURED:
            literals.append(np.array([query]))
    return cubes + literals + uncommon
