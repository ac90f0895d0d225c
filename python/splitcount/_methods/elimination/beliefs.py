"""Bucket elimination as an exact counter that gives every marginal too."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from splitcount import _core
from splitcount._methods.elimination.exact import MOST_ENTRIES_HELD, Elimination
from splitcount._methods.elimination.part import FactoredPart


class Beliefs(Elimination):
    marginals: NDArray[np.float64]
    """Once there is a count above 0: the shares of the states that each variable has left, end to end."""

    def __init__(self, part: FactoredPart) -> None:
        super().__init__(part, sampling=False)

    def advance(self, budget: float, control: _core.Control) -> None:
        super().advance(budget, control)
        if not self.count:
            return
        factors, found = self._part.factors(control), self._elimination and self._elimination.order
        assert factors is not None and found
        order, entries = found
        self.count, count = None, self.count
        self.has_given_up = entries > MOST_ENTRIES_HELD
        if not self.has_given_up:
            self.marginals, self.count = factors.marginals(order, control), count
