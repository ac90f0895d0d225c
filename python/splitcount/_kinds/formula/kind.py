"""How formulas are counted and sampled."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from splitcount import _core
from splitcount._estimation.contest import Entry, contest
from splitcount._estimation.plans import Builder, Step, count_easy_parts, count_exactly
from splitcount._estimation.settling import settle
from splitcount._kinds.formula.challenge import challenge
from splitcount._kinds.formula.clauses import Role
from splitcount._kinds.formula.enumeration import method as enumeration
from splitcount._kinds.formula.part import Formula
from splitcount._kinds.formula.problem import CNF
from splitcount._kinds.formula.reduction import simplify
from splitcount._kinds.formula.verbatim import verbatim
from splitcount._kinds.formula.weighing import weighed
from splitcount._kinds.kind import Kind
from splitcount._methods import ON_CHAINS, cheapest
from splitcount._methods.descents import exactly_or_by_descents
from splitcount._model import amounts
from splitcount._model.errors import InputError
from splitcount._model.part import Draws, Reduction, Sampler

_WITH_WEIGHTS = ("splitting", "monte-carlo")
_SATISFIABILITY_STEPS = 10**9


class Formulas(Kind[CNF, Formula]):
    plan: Sequence[Step[Formula]] = (
        count_easy_parts,
        contest(
            Entry(enumeration.NAME, enumeration.estimator, share=0.9),
            Entry("splitting", cheapest.estimator, share=0.3, suits=lambda part: not part.is_projected),
        ),
    )
    challenge = staticmethod(challenge)
    last_resort = "An exact counter may do better on this formula: try the exact method, or Ganak."

    def __init__(self, problem: CNF) -> None:
        super().__init__(problem)
        weights = problem._weights
        methods: dict[str, Builder[Formula]] = {enumeration.NAME: enumeration.estimator}
        self.methods = {name: each for name, each in ON_CHAINS.items() if not weights or name in _WITH_WEIGHTS} | methods
        self._is_signed = problem.multiplier < 0 or any(weight.numerator < 0 for weight in (weights or {}).values())
        if self._is_signed:
            self.methods, self.plan = {}, (count_exactly,)

    def reduce(self, control: _core.Control, *, sampling: bool) -> Reduction[Formula]:
        problem = self.problem
        if sampling and self._is_signed:
            raise InputError("some weights are negative, so models cannot be drawn in proportion to them")
        formula, scale = weighed(self._unweighted(), problem._weights) if problem._weights else (self._unweighted(), 1)
        reduction = simplify(formula, control, sampling=sampling, xors=problem._xors)
        multiplier = (
            problem.multiplier if isinstance(problem.multiplier, int) else amounts.as_decimal(problem.multiplier)
        )
        if not (factor := amounts.product([reduction.factor, scale, multiplier])) and problem._is_weighted:
            return Reduction(0, notes=("The models, if there are any, weigh 0 in all.",))
        # With negative weights, one model bounds nothing.
        reduction = replace(reduction, factor=factor, has_solution=reduction.has_solution and not self._is_signed)
        if (lift := reduction.lift) is None or problem.show is None:
            return reduction
        columns = np.array(problem.show, dtype=np.intp) - 1
        return replace(reduction, lift=lambda draws, n, rng: lift(draws, n, rng).take(columns, axis=1))

    def _unweighted(self) -> Formula:
        problem, roles = self.problem, None
        if problem.show is not None:
            roles = np.full(problem.variables, Role.HIDDEN, dtype=np.uint8)
            roles[np.array(problem.show, dtype=np.intp) - 1] = Role.SHOWN
        return Formula(problem.variables, problem._literals, roles)

    def prepared_for(self, method: str, reduction: Reduction[Formula], control: _core.Control) -> Reduction[Formula]:
        problem = self.problem
        if method == "classic" and problem.show is None and not problem._is_weighted and not len(problem._xors):
            # The paper's scores and levels are those of the formula as it was given.
            return replace(verbatim(problem), has_solution=reduction.has_solution)
        return reduction

    def why_not(self, method: str) -> str:
        if method not in ON_CHAINS:
            return super().why_not(method)
        return "cannot take negative weights" if self._is_signed else "cannot take weights"

    def explain_zero(self, control: _core.Control) -> Mapping[str, Any]:
        """Weights can be 0 or cancel, so whether there are models is another question. None is unknown."""
        if not self.problem._is_weighted:
            return {}
        nothing_shown = replace(self._unweighted(), roles=np.zeros(self.problem.variables, dtype=np.uint8))
        try:
            reduction = simplify(nothing_shown, control, sampling=False, xors=self.problem._xors)
            reduction = settle(reduction, _SATISFIABILITY_STEPS, control)
        except _core.OutOfTime:
            return {"satisfiable": None}
        return {"satisfiable": None if reduction.parts else reduction.factor != 0}

    def no_draws(self) -> Draws:
        return np.empty((0, len(self.problem._literal_columns())), dtype=np.int8)

    def sampler(self, part: Formula, key: _core.Key, control: _core.Control) -> tuple[Sampler, str | None]:
        return exactly_or_by_descents(part, key, control, challenge)
