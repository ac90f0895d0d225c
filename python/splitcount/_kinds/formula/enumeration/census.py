"""Holds the heaviest models' shares of the draws against their weights, which are known exactly.

Where weights are very uneven, a few models hold the count, and a lane that pays for an unlikely literal early is
dropped before it gains by that. Tempered descents keep such lanes, and so name the models to look for.
"""

from __future__ import annotations

import math
from collections import Counter

import numpy as np

from splitcount import _core
from splitcount._kinds.formula.enumeration.course import Course, Descents, Effort, tempering_caps

_DRAWS = 2048
# A model is looked for if it should have been drawn this often.
_EXPECTED_DRAWS = 6
# It is missed if most descents draw it this many times too seldom.
_SHORTFALL = 3


def missed_models(
    course: Course, effort: Effort, scouts: Descents, models: float, key: _core.Key
) -> tuple[int, float] | None:
    """A variable that tells the missed models from the drawn ones, and the logarithm of their weight over the estimate.

    `models` is how many each scout had to draw from.
    """
    formula, log_count = course.formula, float(np.median(scouts.logs))
    drawn = [rows for rows in scouts.draws if len(rows)]
    if formula.log_weights is None or log_count == -math.inf:
        return None
    low, high = formula.log_weights.T
    least = math.log(_EXPECTED_DRAWS / min(len(drawn[0]), models))
    if np.maximum(low, high).sum() - log_count < least:
        return None
    heavy = dict[bytes, float]()
    for index, cap in enumerate(tempering_caps(formula)):
        tempered = course.tempered(cap)
        survey = tempered.descend(effort._replace(blocks=1), key.child(index), (0, 1), surveys=True).survey
        tempered = tempered.taught(survey, by_marginals=False)
        rows = tempered.descend(effort, key.child(index), (1, 2), draws=course.affordable_draws(_DRAWS)).draws[0]
        shares = np.einsum("ij,j->i", rows, high - low) + low.sum() - log_count
        heavy.update(zip(map(bytes, rows[shares > least]), shares[shares > least], strict=True))
    tallies = [Counter(map(bytes, rows)) for rows in drawn]
    missed = {
        model: share
        for model, share in heavy.items()
        if _SHORTFALL * np.median([tally[model] for tally in tallies]) < math.exp(min(share, 0)) * len(drawn[0])
    }
    if not missed:
        return None
    log_total = float(np.logaddexp.reduce(list(missed.values())))
    truth = np.exp(np.array(list(missed.values())) - log_total) @ [
        np.frombuffer(model, dtype=np.uint8) for model in missed
    ]
    return int((np.abs(truth - np.concatenate(drawn).mean(axis=0)) + formula.is_shown).argmax()), log_total
