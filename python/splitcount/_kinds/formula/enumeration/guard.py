"""Looks for solutions that the descents have lost, by descents that are made to start where they did not go.

A lane that is light on its way down is dropped, however much it would have been worth in the end. Replicates can all
lose the same basin, or the same unlikely literals, and still agree.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from splitcount import _core
from splitcount._estimation.averaging import Average
from splitcount._estimation.errands import Errands
from splitcount._estimation.schedule import Cut
from splitcount._kinds.formula.enumeration.census import missed_models
from splitcount._kinds.formula.enumeration.course import Course, Descents, Effort
from splitcount._kinds.formula.enumeration.orders import by_role
from splitcount._kinds.formula.suspects import Cube, agreement, inside, rare_literals, rarest_variable, suspects

SCOUTS = 8
SCOUT_DRAWS = 256

# The descents have missed a region if they give it this many times less weight than it has.
_SHORTFALL = 3
_LITERALS_MEASURED = 2
_DRAWS = 128
_RIVALS = 3
# As ratios of two descents' estimates.
_AGREEMENT = 1.1
_OUTLIER = 1.8
_RIVAL_EFFORT = Effort(blocks=1, calls=2, steps_per_call=500_000)
# In a variable's share of true values.
_DISAGREEMENT = 0.75
_LEAST_SOLVER_STEPS = 600_000


def send_scouts(course: Course, effort: Effort, key: _core.Key) -> Descents:
    """The first descents of this key, with the draws that `missed_region` needs."""
    return course.descend(effort, key, (0, SCOUTS), draws=course.affordable_draws(SCOUT_DRAWS))


def missed_region(course: Course, effort: Effort, scouts: Descents, target_se: float, key: _core.Key) -> Cut | None:
    """`scouts` are ordinary descents, with draws. A region matters if it would move the estimate by `target_se`."""
    average = Average.of(scouts.logs)
    alive = [
        (ratio, rows.astype(np.bool_)) for ratio, rows in zip(average.ratios, scouts.draws, strict=True) if len(rows)
    ]
    if len(alive) < 2:
        return None
    # One half names the regions and the other weighs them, or any that happened to be missed would count against it.
    draws, judges = np.concatenate([rows for _, rows in alive[::2]]), alive[1::2]
    # Where the solver vouches for only a few lanes, the draws are copies of those.
    models = sum(models_seen(run, effort) for run in scouts.runs[1::2])
    effort = effort._replace(blocks=math.ceil(effort.blocks / 2), calls=math.ceil(effort.calls / 2))

    def log_allowed(shares: Sequence[float]) -> float:
        reached = np.average(shares, weights=[ratio + 1e-300 for ratio, _ in judges])
        return average.log_mean + math.log(_SHORTFALL * (reached + 1 / max(models, 1)) + target_se)

    def log_allowed_in(cube: Cube) -> float:
        return log_allowed([inside(rows, cube).mean() for _, rows in judges])

    rare = rare_literals(course.formula, draws)
    budget = max(_LEAST_SOLVER_STEPS, scouts.steps // len(scouts.runs))
    log_matters = average.log_mean + math.log(target_se)
    with Errands(course.control) as errands:
        census = errands.start(
            missed_models, course, effort, scouts, max(models / len(judges), 1), key.child(0).child(2)
        )
        searches = [errands.start(suspects, course.formula, draws, log_matters, budget, key.child(0), course.control)]
        searches += [
            errands.start(_rival_cubes, course, order, draws, log_matters, key.child(2).child(index))
            for index, order in enumerate(_rival_orders(course, key.child(2)))
        ]
        if (missed := census()) is not None and missed[1] > math.log(target_se):
            return _cut(*missed)
        cubes = [cube for search in searches for cube in search()]
        if len(rare):
            sizes, leading = _sizes_among(rare, course, effort, key.child(1))
            if min(sizes) > log_allowed([agreement(rows, rare).any(axis=1).mean() for _, rows in judges]):
                return _cut(abs(int(rare[leading.argmax()])) - 1, min(sizes) - average.log_mean)
            ranked = np.argsort(-leading, kind="stable")[:_LITERALS_MEASURED]
            cubes += [rare[[at]] for at in ranked if leading[at] > log_allowed_in(rare[[at]])]
        measures = [
            errands.start(_size_if_above, log_allowed_in(cube), cube, course, effort, key.child(3 + index))
            for index, cube in enumerate(cubes)
        ]
        for cube, measure in zip(cubes, measures, strict=True):
            if (size := measure()) is not None:
                return _cut(rarest_variable(draws, cube), size - average.log_mean)
    return _outlier(scouts, average, course.formula.is_shown)


def _outlier(scouts: Descents, average: Average, is_shown: NDArray[np.bool_]) -> Cut | None:
    """Where most descents agree and one is far above them, it has been where they seldom go."""
    ranked = np.argsort(average.ratios)
    bulk = ranked[: len(ranked) // 2 + 1]
    least, middle, most = average.ratios[[bulk[0], bulk[-1], ranked[-1]]]
    if least * _AGREEMENT <= middle or most < _OUTLIER * middle:
        return None
    draws = scouts.draws
    excess = np.abs(draws[ranked[-1]].mean(axis=0) - np.concatenate([draws[run] for run in bulk]).mean(axis=0))
    return _cut(int((excess + is_shown).argmax()), math.log(most / middle - 1))


def models_seen(run: _core.TreeDescent, effort: Effort) -> float:
    witnessed = run.kept - run.rescued if run.stuck else run.kept or 1
    return witnessed * effort.blocks * _core.LANES + run.calls * run.rescued / (run.stuck or 1)


def _rival_orders(course: Course, key: _core.Key) -> list[NDArray[np.uint32]]:
    rng = np.random.default_rng(key.seed())
    return [course.order[::-1], *(rng.permutation(course.order) for _ in range(_RIVALS - 1))]


def _rival_cubes(
    course: Course, order: NDArray[np.uint32], draws: NDArray[np.bool_], log_matters: float, key: _core.Key
) -> list[Cube]:
    """A descent in another order, which has learned nothing, loses other things. This is where it went instead."""
    formula = course.formula
    rival = Course.unlearned(formula, by_role(order, formula), formula.literals[:0], course.control)
    found = rival.descend(_RIVAL_EFFORT, key, (0, 1), draws=course.affordable_draws(_DRAWS))
    if found.logs[0] <= log_matters:
        return []
    excess = found.draws[0].mean(axis=0) - draws.mean(axis=0)
    variables = np.flatnonzero(np.abs(excess) > _DISAGREEMENT)
    return [np.where(excess[variables] > 0, variables + 1, -variables - 1)] if len(variables) else []


def _cut(variable: int, log_ratio: float) -> Cut:
    size = f"{math.exp(log_ratio):.0%} of" if log_ratio < 1 else f"10^{log_ratio / math.log(10):.1f} times"
    return Cut(variable, f"The descents do not reach a region that holds about {size} their estimate.")


def _sizes_among(
    literals: NDArray[np.int64], course: Course, effort: Effort, key: _core.Key
) -> tuple[list[float], NDArray[np.float64]]:
    """Two estimates of the solutions that have any of the literals, and one of those that have each. All logarithms."""
    seeded = course.descend(effort, key, (0, 2), draws=course.affordable_draws(_DRAWS), cubes=list(literals[:, None]))
    sizes, each = [], np.full(len(literals), -math.inf)
    for log_sum, rows in zip(seeded.logs, seeded.draws, strict=True):
        if not len(rows):
            sizes.append(-math.inf)
            continue
        holds = agreement(rows.astype(np.bool_), literals)
        # A solution is in the sum once for each literal that it has.
        shares = 1 / holds.sum(axis=1) / len(rows)
        sizes.append(log_sum + math.log(shares.sum()))
        with np.errstate(divide="ignore"):
            each = np.logaddexp(each, log_sum + np.log(shares @ holds / 2))
    return sizes, each


def _size_if_above(log_allowed: float, cube: Cube, course: Course, effort: Effort, key: _core.Key) -> float | None:
    """The lesser of two estimates. The worths are learned afresh, since those from elsewhere may be far off here."""
    first = course.descend(effort._replace(blocks=1), key, (0, 1), surveys=True, cubes=[cube])
    course, sizes = course.taught(first.survey, by_marginals=False), []
    for index in (1, 2):
        sizes.append(float(course.descend(effort, key, (index, index + 1), cubes=[cube]).logs[0]))
        if sizes[-1] <= log_allowed:
            return None
    return min(sizes)
