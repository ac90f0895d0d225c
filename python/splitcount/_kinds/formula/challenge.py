"""Asks the SAT solver for solutions where the chains did not go, and measures what lies there.

Replicates that agree can still all miss a narrow basin that holds most solutions. The solver has other blind spots.
"""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray

from splitcount import _core
from splitcount._estimation.averaging import Average
from splitcount._estimation.pilot import Pilot
from splitcount._estimation.schedule import Cut, Descents, Schedule
from splitcount._estimation.settling import settle
from splitcount._kinds.formula.part import Formula
from splitcount._kinds.formula.suspects import inside, rarest_variable, suspects
from splitcount._model import amounts

_SCOUTS = 8
# The chains have missed a region if they give it this many times less weight than it has.
_SHORTFALL = 3
# Of the scouts' counts, as a relative variance. A quarter of it applies to a variable's share of true values.
_UNSTEADY = 0.04
# A scout that finds this many times as much as most has been where all the replicates may fail to go.
_STRAYED = 10
_LEAST_STEPS = 3e5


def challenge(schedule: Schedule, target_se: float, key: _core.Key) -> Cut | None:
    """Looks for a region that would move the estimate by half its standard error, and that the chains do not reach."""
    formula, draws = schedule.part, schedule.pilot_draws.astype(np.bool_)
    assert isinstance(formula, Formula)
    plan = schedule.plan(math.inf)
    budget = int(max(_LEAST_STEPS, schedule.steps(plan)))
    log_matters = schedule.log_count + math.log(target_se / 2)
    cubes = suspects(formula, draws, log_matters, 2 * budget, key.child(0), schedule.control)
    large = []
    for index, cube in enumerate(cubes):
        log_size = _log_size(formula, cube, budget, schedule, key.child(2 + index))
        allowed = max(target_se / 2, _SHORTFALL * inside(draws, cube).mean())
        if log_size > schedule.log_count + math.log(allowed):
            large.append((log_size, cube))
    if not large and schedule.effort == 0:
        return None
    # The pilot is one small population. What counts is whether replicates get there.
    scouts = schedule.descend(plan, key.child(1), (0, _SCOUTS), len(draws))
    average = Average.of(scouts.log_counts)
    for log_size, cube in sorted(large, key=lambda pair: -pair[0]):
        shares = [inside(drawn.astype(np.bool_), cube).mean() if len(drawn) else 0.0 for drawn in scouts.draws]
        reached = float(np.mean(average.ratios * shares))
        if reached == 0 or average.log_mean + math.log(_SHORTFALL * reached) < log_size:
            size = f"about 10^{log_size / math.log(10):.1f} solutions"
            return Cut(
                rarest_variable(draws, cube), f"The solver found a region with {size} that the chains do not reach."
            )
    return _unsteady_variable(formula, scouts, average)


def _unsteady_variable(formula: Formula, scouts: Descents, average: Average) -> Cut | None:
    """If the replicates' counts differ widely: the variable that they disagree on most, or else a lesser switch."""
    truths = np.array([drawn.mean(axis=0) for drawn in scouts.draws if len(drawn)])
    if len(truths) < 2 or average.ratios.var(ddof=1) < _UNSTEADY:
        return None
    spread = truths.var(axis=0, ddof=1)
    disputed = spread.max() > _UNSTEADY / 4
    variable = int(spread.argmax()) if disputed else formula.switch(lesser=True)
    has_strayed = average.ratios.max() > _STRAYED * np.median(average.ratios)
    doubt = "A few runs find far more solutions than the rest." if has_strayed else None
    return None if variable is None else Cut(variable, doubt)


def _log_size(formula: Formula, cube: NDArray[np.int64], budget: int, main: Schedule, key: _core.Key) -> float:
    """The models that hold the cube: exactly if that is cheap, and else roughly, by a pilot run."""
    reduction = settle(formula.given(cube, main.control), budget // 4, main.control)
    if reduction.factor == 0:
        return -math.inf
    pilots = [
        Schedule(Pilot(part, main.effort, key.child(i), main.control), main.allowance)
        for i, part in enumerate(reduction.parts)
    ]
    return amounts.log(reduction.factor) + sum(pilot.log_count if pilot.complete else 0.0 for pilot in pilots)
