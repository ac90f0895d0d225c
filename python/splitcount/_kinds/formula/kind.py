"""How formulas are counted and sampled."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from splitcount import _core
from splitcount._estimation.plans import beside_exact, count_easy_parts
from splitcount._kinds.formula.challenge import challenge
from splitcount._kinds.formula.part import Formula
from splitcount._kinds.formula.problem import CNF
from splitcount._kinds.formula.reduction import simplify
from splitcount._kinds.formula.verbatim import verbatim
from splitcount._kinds.kind import Kind
from splitcount._methods import ON_CHAINS, cheapest
from splitcount._methods.descents import exactly_or_by_descents
from splitcount._model.part import Draws, Reduction, Sampler


class Formulas(Kind[CNF, Formula]):
    methods = ON_CHAINS
    plan = (
        count_easy_parts,
        beside_exact("splitting", cheapest.estimator, share=1 / 3, growth=6, growth_if_lost=16),
    )
    challenge = staticmethod(challenge)
    last_resort = "An exact counter may do better on this formula: try the exact method, or Ganak."

    def reduce(self, control: _core.Control, *, sampling: bool) -> Reduction[Formula]:
        problem = self.problem
        columns = None if problem.show is None else np.array(problem.show, dtype=np.intp) - 1
        reduction = simplify(Formula(problem.variables, problem._literals), columns, control, sampling=sampling)
        return replace(reduction, factor=reduction.factor * problem.multiplier)

    def as_given(self, method: str) -> Reduction[Formula] | None:
        # The paper's scores and levels are those of the formula as it was given.
        return verbatim(self.problem) if method == "classic" and self.problem.show is None else None

    def no_draws(self) -> Draws:
        return np.empty((0, len(self.problem._literal_columns())), dtype=np.int8)

    def sampler(self, part: Formula, key: _core.Key, control: _core.Control) -> tuple[Sampler, str | None]:
        return exactly_or_by_descents(part, key, control, challenge)
