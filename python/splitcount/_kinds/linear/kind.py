"""How linear systems are counted and sampled."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from splitcount import _core
from splitcount._estimation.pilot import Entry, Pilot, Request
from splitcount._kinds.formula.enumeration.pilot import pilots_on
from splitcount._kinds.formula.kind import ENUMERATION
from splitcount._kinds.kind import Kind
from splitcount._kinds.linear.as_formula import encoding_steps, formula_of
from splitcount._kinds.linear.on_clauses import EncodedSystems
from splitcount._kinds.linear.part import System
from splitcount._kinds.linear.problem import LinearSystem
from splitcount._kinds.linear.reduction import reduce_linear
from splitcount._methods import ON_CHAINS, cheapest
from splitcount._model.part import Draws, Reduction

if TYPE_CHECKING:
    from splitcount._kinds.quantities import Quantities


def systems(problem: LinearSystem) -> Kind[LinearSystem, Any]:
    is_plain = not problem._is_weighted and not problem._is_projected
    return Systems(problem) if is_plain else EncodedSystems(problem)


def _enumeration(part: System, request: Request) -> Sequence[Pilot]:
    return pilots_on(lambda: formula_of(part, request.control), encoding_steps(part), request)


class Systems(Kind[LinearSystem, System]):
    methods = ON_CHAINS | {ENUMERATION: _enumeration}
    last_resort = "An exact counter may do better on this system: try the exact method, or LattE."

    @property
    def portfolio(self) -> Sequence[Entry]:
        return (
            Entry(cheapest.pilots),
            Entry(lambda part, request: _enumeration(part, request) if part.is_binary else (), share=0.5),
        )

    def reduce(self, control: _core.Control, *, sampling: bool) -> Reduction[System]:
        return reduce_linear(self.problem, System, control, sampling=sampling)

    def quantities(self, control: _core.Control) -> Quantities[Any]:
        from splitcount._kinds.linear.quantities import Means

        return Means(self, control)

    def no_draws(self) -> Draws:
        return np.empty((0, self.problem.variables), dtype=np.int64)
