"""What a linear system can have only as a formula: weights and a projection."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from splitcount import _core
from splitcount._kinds.formula.kind import OnClauses
from splitcount._kinds.formula.part import Formula
from splitcount._kinds.linear.as_formula import from_digits
from splitcount._kinds.linear.encoding import Encoding
from splitcount._kinds.linear.problem import LinearSystem
from splitcount._kinds.linear.reduction import bounded_box
from splitcount._model.part import Draws, Reduction

if TYPE_CHECKING:
    from splitcount._kinds.quantities import Quantities


class EncodedSystems(OnClauses[LinearSystem]):
    """A system with weights or a projection."""

    last_resort = "An exact counter may do better on this system: try the exact method, or PBCount."

    def __init__(self, problem: LinearSystem) -> None:
        super().__init__(problem, problem._weights)

    def reduce(self, control: _core.Control, *, sampling: bool) -> Reduction[Formula]:
        problem = self.problem
        if (box := bounded_box(problem, control, sampling=sampling)) is None:
            return Reduction(0, notes=("There is no solution.",))
        encoding = Encoding([high - low for low, high in box], control)
        for columns, coefficients, *limits in problem._rows:
            offset = sum(factor * box[column][0] for column, factor in zip(columns, coefficients, strict=True))
            encoding.add_row(columns, coefficients, *(None if end is None else end - offset for end in limits))
        shown = None if problem.show is None else [variable - 1 for variable in problem.show]
        weights = {
            encoding.digits[abs(literal) - 1][0] * (1 if literal > 0 else -1): weight
            for literal, weight in (problem._weights or {}).items()
        }
        reduction = self._reduced(encoding.formula(shown), weights, control, sampling=sampling)
        if (lift := reduction.lift) is None:
            return reduction
        kept = range(problem.variables) if shown is None else shown
        digits, corner = [encoding.digits[variable] for variable in kept], [box[variable][0] for variable in kept]
        return replace(
            reduction,
            lift=lambda draws, n, rng: from_digits(lift(draws, n, rng), digits) + np.array(corner, dtype=np.int64),
        )

    def quantities(self, control: _core.Control) -> Quantities[Any]:
        from splitcount._kinds.linear.quantities import Means

        self._refuse_signed()
        return Means(self, control)

    def no_draws(self) -> Draws:
        problem = self.problem
        return np.empty((0, problem.variables if problem.show is None else len(problem.show)), dtype=np.int64)
