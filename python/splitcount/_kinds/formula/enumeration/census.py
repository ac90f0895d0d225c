"""Looks for single models that are heavy enough to have been drawn, and were not.

Where weights are very uneven, a few models hold the count, and a lane that pays for an unlikely literal early is
dropped before it gains by that. Descents with flatter weights keep such lanes. A model's weight is known exactly.
"""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray

from splitcount import _core
from splitcount._kinds.formula.enumeration.course import Course, Descents, Effort

_POWERS = (1 / 2, 1 / 4, 1 / 8)
# Weights are flattened until no variable's odds are above this.
_EVEN_ENOUGH = 10
_DRAWS = 4096
# A model is missed if it should have been drawn this often.
_EXPECTED_DRAWS = 3


def missed_models(
    course: Course, effort: Effort, scouts: Descents, log_count: float, models: float, key: _core.Key
) -> tuple[int, float] | None:
    """A variable that tells the missed models from the drawn ones, and the logarithm of their weight over the count.

    `models` is how many the scouts had to draw from.
    """
    low, high = course.log_weights.T
    powers = [power for power in _POWERS if 2 * power * np.abs(high - low).max() > math.log(_EVEN_ENOUGH)]
    drawn = np.concatenate(scouts.draws)
    least = log_count + math.log(_EXPECTED_DRAWS / min(len(drawn), models))
    if not powers or np.maximum(low, high).sum() < least:
        return None
    seen, missed = set(map(bytes, drawn)), dict[bytes, float]()
    for index, power in enumerate(powers):
        rows = (
            course.tempered(power)
            .descend(effort, key, (index, index + 1), draws=course.affordable_draws(_DRAWS))
            .draws[0]
        )
        logs = np.einsum("ij,j->i", rows, high - low) + low.sum()
        missed |= {
            bytes(row): log
            for row, log in zip(rows[logs > least], logs[logs > least], strict=True)
            if bytes(row) not in seen
        }
    if not missed:
        return None
    log_total = float(np.logaddexp.reduce(list(missed.values())))
    heavy: NDArray[np.uint8] = np.array([np.frombuffer(row, dtype=np.uint8) for row in missed])
    truth = np.exp(np.array(list(missed.values())) - log_total) @ heavy
    return int(np.abs(truth - drawn.mean(axis=0)).argmax()), log_total - log_count
