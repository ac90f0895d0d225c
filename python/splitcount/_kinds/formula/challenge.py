"""Asks the SAT solver for solutions where the chains did not go, and measures what lies there.

Replicates that agree can still all miss a narrow basin that holds most solutions. The solver has other blind spots.
"""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray

from splitcount import _core
from splitcount._estimation.averaging import Average
from splitcount._estimation.schedule import Cut, Descents, Schedule
from splitcount._estimation.settling import settle
from splitcount._kinds.formula.part import Formula
from splitcount._kinds.formula.solver import Answer, find_models
from splitcount._model import amounts

# A literal, or a conjunction of them, is rare if at most this share of the pilot's solutions has it.
_RARE = 0.004
_RARE_QUERIES = 48
_FREE_QUERIES = 16
_BASIN_SWEEPS = 48
_BASINS_MEASURED = 2
_LITERALS_MEASURED = 2
_SCOUTS = 8
# The chains have missed a region if they give it this many times less weight than it has.
_SHORTFALL = 3
# Of the scouts' counts, as a relative variance. A quarter of it applies to a variable's share of true values.
_UNSTEADY = 0.04
_LEAST_STEPS = 3e5


def challenge(schedule: Schedule, target_se: float, key: _core.Key) -> Cut | None:
    """Looks for a region that would move the estimate by half its standard error, and that the chains do not reach."""
    formula, draws = schedule.part, schedule.pilot_draws.astype(np.bool_)
    assert isinstance(formula, Formula)
    plan = schedule.plan(math.inf)
    budget = int(max(_LEAST_STEPS, schedule.steps(plan)))
    log_matters = schedule.log_count + math.log(target_se / 2)
    cubes = _suspects(formula, draws, log_matters, 2 * budget, key.child(0), schedule.control)
    sizes = [_log_size(formula, cube, budget, schedule, key.child(2 + index)) for index, cube in enumerate(cubes)]
    large = sorted(
        (pair for pair in zip(sizes, cubes, strict=True) if pair[0] > log_matters), key=lambda pair: -pair[0]
    )
    if not large and schedule.effort == 0:
        return None
    # The pilot is one small population. What counts is whether replicates get there.
    scouts = schedule.descend(plan, key.child(1), (0, _SCOUTS), len(draws))
    average = Average.of(scouts.log_counts)
    for log_size, cube in large:
        shares = [_inside(drawn.astype(np.bool_), cube).mean() if len(drawn) else 0.0 for drawn in scouts.draws]
        reached = float(np.mean(average.ratios * shares))
        if reached == 0 or average.log_mean + math.log(_SHORTFALL * reached) < log_size:
            literal = int(cube[_agreement(draws, cube).mean(axis=0).argmin()])
            size = f"about 10^{log_size / math.log(10):.1f} solutions"
            return Cut(abs(literal) - 1, f"The solver found a region with {size} that the chains do not reach.")
    return _unsteady_variable(formula, scouts, average)


def _unsteady_variable(formula: Formula, scouts: Descents, average: Average) -> Cut | None:
    """If the replicates' counts differ widely: the variable that they disagree on most, or else a lesser switch."""
    truths = np.array([drawn.mean(axis=0) for drawn in scouts.draws if len(drawn)])
    if len(truths) < 2 or average.ratios.var(ddof=1) < _UNSTEADY:
        return None
    spread = truths.var(axis=0, ddof=1)
    disputed = spread.max() > _UNSTEADY / 4
    variable = int(spread.argmax()) if disputed else formula.switch(lesser=True)
    return None if variable is None else Cut(variable, None)


def _agreement(draws: NDArray[np.bool_], cube: NDArray[np.int64]) -> NDArray[np.bool_]:
    agrees: NDArray[np.bool_] = draws[:, np.abs(cube) - 1] == (cube > 0)
    return agrees


def _inside(draws: NDArray[np.bool_], cube: NDArray[np.int64]) -> NDArray[np.bool_]:
    return np.asarray(_agreement(draws, cube).all(axis=1))


def _literals(chosen: NDArray[np.bool_], truth: NDArray[np.float64]) -> NDArray[np.int64]:
    variables = np.flatnonzero(chosen)
    return np.where(truth[variables] > 0.5, variables + 1, -variables - 1)


def _suspects(
    formula: Formula, draws: NDArray[np.bool_], log_matters: float, budget: int, key: _core.Key, control: _core.Control
) -> list[NDArray[np.int64]]:
    """Conjunctions of literals that the solver can satisfy, that the pilot did not, and that chains cannot leave."""
    truth = draws.mean(axis=0)
    rare = -_literals(np.minimum(truth, 1 - truth) <= _RARE, truth)
    # A variable that switches a large part of the formula on or off is in many clauses.
    uses = np.bincount(np.abs(formula.literals), minlength=formula.variables + 1)
    rare = rare[np.argsort(-uses[np.abs(rare)], kind="stable")]
    queries = np.concatenate([rare[:_RARE_QUERIES], np.zeros(_FREE_QUERIES, dtype=np.int64)])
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
    safe = np.clip(basins, 1e-12, 1 - 1e-12)
    entropies = -(safe * np.log(safe) + (1 - safe) * np.log1p(-safe)).sum(axis=1)
    if formula.log_weights is not None:
        entropies += (1 - basins) @ formula.log_weights[:, 0] + basins @ formula.log_weights[:, 1]
    cubes: list[NDArray[np.int64]] = []
    literals: list[NDArray[np.int64]] = []
    for index in np.argsort(-entropies, kind="stable"):
        cube = _literals((basins[index] == 0) | (basins[index] == 1), basins[index])
        is_new = not any(_inside(models[index : index + 1].astype(np.bool_), other)[0] for other in cubes)
        is_wanted = entropies[index] > log_matters and len(cubes) < _BASINS_MEASURED and is_new
        if is_wanted and _inside(draws, cube).mean() <= _RARE:
            cubes.append(cube)
    # A basin that single flips cannot cross looks small from inside, so some rare literals are measured whole.
    for query, basin in zip(queries, basins, strict=True):
        if query and basin[abs(query) - 1] == (query > 0) and len(literals) < _LITERALS_MEASURED:
            literals.append(np.array([query]))
    return cubes + literals


def _log_size(formula: Formula, cube: NDArray[np.int64], budget: int, main: Schedule, key: _core.Key) -> float:
    """The models that hold the cube: exactly if that is cheap, and else roughly, by a pilot run."""
    reduction = settle(formula.given(cube, main.control), budget // 4, main.control)
    if reduction.factor == 0:
        return -math.inf
    pilots = [Schedule(part, main.effort, key.child(i), main.control) for i, part in enumerate(reduction.parts)]
    return amounts.log(reduction.factor) + sum(pilot.log_count if pilot.complete else 0.0 for pilot in pilots)
