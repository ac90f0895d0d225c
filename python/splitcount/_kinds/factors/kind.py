"""How factor graphs are counted and sampled."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from splitcount import _core
from splitcount._estimation.pilot import Entry
from splitcount._kinds.factors.part import Network, Restriction
from splitcount._kinds.factors.problem import FactorGraph
from splitcount._kinds.kind import Kind
from splitcount._methods.elimination import pilot as mini_buckets
from splitcount._model.part import Draws, Reduction

if TYPE_CHECKING:
    from splitcount._kinds.quantities import Quantities


class FactorGraphs(Kind[FactorGraph, Network]):
    last_resort = "The upper bound is proved, whatever the estimate is worth."

    def __init__(self, problem: FactorGraph) -> None:
        super().__init__(problem)
        self.methods = {mini_buckets.NAME: mini_buckets.pilots}

    @property
    def portfolio(self) -> Sequence[Entry]:
        return (Entry(mini_buckets.pilots),)

    def reduce(self, control: _core.Control, *, sampling: bool) -> Reduction[Network]:
        starts = self.problem._starts
        allowed = np.ones(starts[-1], dtype=np.bool_)
        for variable, state in self.problem._evidence:
            own = allowed[starts[variable] : starts[variable + 1]]
            own &= np.arange(len(own)) == state
        return Restriction(self.problem, allowed, sampling).reduce(control)

    def quantities(self, control: _core.Control) -> Quantities[Any]:
        from splitcount._kinds.factors.quantities import States

        return States(self, control)

    def no_draws(self) -> Draws:
        return np.empty((0, len(self.problem.names)), dtype=np.int16)
