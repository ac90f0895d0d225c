"""What a linear system can have only as a formula: weights, a projection and stochastic enumeration."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from itertools import pairwise

import numpy as np

from splitcount import _core
from splitcount._estimation.allowance import Allowance
from splitcount._estimation.escalation import Recipe, escalating
from splitcount._estimation.estimator import Estimator, Request
from splitcount._kinds.formula.enumeration import method as enumeration
from splitcount._kinds.formula.enumeration.drawing import by_enumeration
from splitcount._kinds.formula.kind import OnClauses
from splitcount._kinds.formula.part import Formula
from splitcount._kinds.linear.encoding import MOST_NODES, Encoding
from splitcount._kinds.linear.part import System
from splitcount._kinds.linear.problem import LinearSystem
from splitcount._kinds.linear.reduction import bounded_box
from splitcount._methods.descents import Runs, Way
from splitcount._model.part import Draws, Reduction

_STEPS_PER_NODE = 1000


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
            lift=lambda draws, n, rng: _decoded(lift(draws, n, rng), digits) + np.array(corner, dtype=np.int64),
        )

    def no_draws(self) -> Draws:
        problem = self.problem
        return np.empty((0, problem.variables if problem.show is None else len(problem.show)), dtype=np.int64)


def estimator(parts: Sequence[System], request: Request) -> Estimator:
    def start(part: System, effort: int, request: Request, key: _core.Key, cuts_left: int) -> Estimator:
        formula = _encoded(part, request.allowance, request.control).formula()
        return enumeration.estimator([formula], request._replace(key=key))

    return escalating(parts, Recipe(request._replace(method=enumeration.NAME), start, most_effort=0))


def by_encoded_enumeration(part: System, key: _core.Key, control: _core.Control, allowance: Allowance) -> Way:
    @cache
    def prepared() -> tuple[Encoding, Way]:
        encoding = _encoded(part, allowance, control)
        return encoding, by_enumeration(encoding.formula(), key, control, allowance)

    def way(effort: int) -> Runs | None:
        encoding, on_clauses = prepared()
        runs = on_clauses(effort)
        return runs and runs._replace(as_draws=lambda bits: _decoded(bits, encoding.digits))

    return way


def _encoded(part: System, allowance: Allowance, control: _core.Control) -> Encoding:
    rows = list(zip(pairwise(part.row_starts.tolist()), part.lower.tolist(), part.upper.tolist(), strict=True))
    columns, coefficients = part.columns.tolist(), part.coefficients.tolist()
    nodes = sum(
        min(MOST_NODES, end - start + (end - start) * min(abs(lower), abs(upper)))
        for (start, end), lower, upper in rows
    )
    allowance.require(_STEPS_PER_NODE * nodes)
    allowance.spent += _STEPS_PER_NODE * nodes
    encoding = Encoding(part.spans.tolist(), control)
    for (start, end), lower, upper in rows:
        encoding.add_row(columns[start:end], coefficients[start:end], lower, upper)
    return encoding


def _decoded(bits: Draws, digits: Sequence[range]) -> Draws:
    """Modulo 2^64."""
    values = np.zeros((len(bits), len(digits)), dtype=np.int64)
    for place in range(max(map(len, digits), default=0)):
        wide = [variable for variable, own in enumerate(digits) if len(own) > place]
        values[:, wide] |= bits[:, [digits[variable][place] - 1 for variable in wide]].astype(np.int64) << place
    return values
