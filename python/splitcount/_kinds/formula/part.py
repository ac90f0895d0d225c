"""A part of a formula: its exact count, its chains and its cuts. Draws are (n, variables) of uint8."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike, NDArray

from splitcount import _core
from splitcount._estimation.chain_part import ChainPart
from splitcount._estimation.errands import Errands
from splitcount._estimation.switches import switch_among
from splitcount._kinds.formula.clauses import Clauses
from splitcount._kinds.formula.reduction import simplify
from splitcount._model.errors import SamplingError
from splitcount._model.part import Draws, Reduction, Sampler


class Formula(Clauses, ChainPart):
    keeps_pilot_draws = True  # for the solver's challenge

    @property
    def is_weighted(self) -> bool:
        return self.odds is not None

    @property
    def fewest_levels(self) -> float:
        if self.odds is not None:
            return 1.0
        lengths = np.diff(np.flatnonzero(self.literals == 0), prepend=-1) - 1
        return min(float((0.5**lengths).sum()), self.variables) / 5

    def exact_sampler(self, budget: int | None, control: _core.Control) -> Sampler | None:
        counter = self._counter(control, tracing=True)
        if (counted := counter.count(budget, control)) is None:
            return None
        if counted[0] == 0:
            raise SamplingError("the formula is unsatisfiable, so there is no model to draw")
        return lambda n, key: counter.draw(n, key, control).reshape(n, self.variables)

    def chains(self, control: _core.Control) -> _core.Chains:
        return _core.formula_chains(self.variables, self.literals, self.log_weights, control)

    @property
    def steps_per_move(self) -> float:
        return (0.01 if self.odds is None else 0.018) + 0.001 * len(self.literals) / self.variables

    def as_draws(self, coordinates: NDArray[np.int64]) -> Draws:
        return coordinates.astype(np.uint8)

    def capped(self, caps: Mapping[int, int]) -> Formula:
        return self.with_units(-1 - np.fromiter(caps, dtype=np.int64))

    def score(self, violation: int, max_violation: int) -> int:
        """The true clauses."""
        return max_violation - violation

    def switch(self, *, lesser: bool = False) -> int | None:
        return switch_among(self.uses, self.is_shown, self.size - int(self.uses.sum()), lesser=lesser)

    def sides(self, coordinate: int, control: _core.Control) -> list[Reduction[Formula]]:
        with Errands(control) as errands:
            sides = [errands.start(self.given, [sign * (coordinate + 1)], control) for sign in (1, -1)]
            return [side() for side in sides]

    def given(self, literals: ArrayLike, control: _core.Control, *, sampling: bool = False) -> Reduction[Formula]:
        """What is left where these DIMACS literals hold."""
        return simplify(self.with_units(literals), control, sampling=sampling)

    def with_units(self, literals: ArrayLike) -> Formula:
        units = np.asarray(literals, dtype=np.int32).reshape(-1)
        clauses = np.column_stack([units, np.zeros_like(units)]).ravel()
        return replace(self, literals=np.concatenate([self.literals, clauses]))
