"""A linear system's marginals: the mean of each variable, or of each that is shown."""

from __future__ import annotations

from typing import Any

import numpy as np

from splitcount import _core
from splitcount._kinds.kind import Kind
from splitcount._kinds.linear.problem import LinearSystem
from splitcount._kinds.linear.reduction import bounded_box
from splitcount._kinds.linear.rows import Row
from splitcount._kinds.quantities import CountOf, Quantities, ratio, share
from splitcount._model.amounts import Amount

_SIMPLIFYING_STEPS_PER_COEFFICIENT = 500


class Means(Quantities[LinearSystem]):
    def __init__(self, kind: Kind[LinearSystem, Any], control: _core.Control) -> None:
        super().__init__(kind, control)
        problem = self.problem
        self._variables = range(problem.variables) if problem.show is None else [each - 1 for each in problem.show]
        self.names = [problem._names[each] if problem._names else each for each in self._variables]
        self.simplifying_steps = _SIMPLIFYING_STEPS_PER_COEFFICIENT * sum(len(row.columns) for row in problem._rows)
        if (box := bounded_box(problem, control, sampling=True, keeps_binary=False)) is None:
            self.has_solution = False
            return
        self._box = [box[variable] for variable in self._variables]
        self.lows = np.array([low for low, _ in self._box], dtype=np.float64)
        self.spans = np.array([high - low for low, high in self._box], dtype=np.float64)
        self.proved = np.where(self.spans == 0, self.lows, np.nan)

    def _recounted(self, place: int, total: Amount, count: CountOf) -> float:
        problem, variable, (low, high) = self.problem, self._variables[place], self._box[place]
        if high - low == 1:
            at_high, at_low = (Row((variable,), (1,), *ends) for ends in ((high, None), (None, low)))
            return low + share(*(count(problem._changed(_rows=(*problem._rows, row))) for row in (at_high, at_low)))
        # A new variable from low + 1 up to this one counts each solution as often as it is above its low.
        rows = (*problem._rows, Row((variable, problem.variables), (1, -1), 0, None))
        longer = problem._changed(_rows=rows, _bounds=(*problem._bounds, (low + 1, high)), _names=None)
        return low + ratio(count(longer), total)
