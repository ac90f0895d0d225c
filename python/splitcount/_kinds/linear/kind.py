"""How linear systems are counted and sampled."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np

from splitcount import _core
from splitcount._estimation.contest import Entry, contest
from splitcount._estimation.plans import count_easy_parts
from splitcount._kinds.formula.enumeration.method import NAME as ENUMERATION
from splitcount._kinds.kind import Kind
from splitcount._kinds.linear import on_clauses
from splitcount._kinds.linear.part import System
from splitcount._kinds.linear.problem import LinearSystem
from splitcount._kinds.linear.reduction import reduce_linear
from splitcount._methods import ON_CHAINS, cheapest
from splitcount._methods.descents import by_chains, exactly_or_by_descents
from splitcount._model.part import Draws, Reduction, Sampler


def systems(problem: LinearSystem) -> Kind[LinearSystem, Any]:
    is_plain = not problem._is_weighted and not problem._is_projected
    return Systems(problem) if is_plain else on_clauses.EncodedSystems(problem)


def _is_binary(part: System) -> bool:
    return bool(part.spans.max() <= 1)


class Systems(Kind[LinearSystem, System]):
    methods = ON_CHAINS | {ENUMERATION: on_clauses.estimator}
    plan = (
        count_easy_parts,
        contest(
            Entry("splitting", cheapest.estimator),
            Entry(ENUMERATION, on_clauses.estimator, share=0.5, suits=_is_binary),
        ),
    )
    last_resort = "An exact counter may do better on this system: try the exact method, or LattE."

    def reduce(self, control: _core.Control, *, sampling: bool) -> Reduction[System]:
        return reduce_linear(self.problem, System, control, sampling=sampling)

    def no_draws(self) -> Draws:
        return np.empty((0, self.problem.variables), dtype=np.int64)

    def sampler(self, part: System, key: _core.Key, control: _core.Control) -> tuple[Sampler, str | None]:
        others = [partial(on_clauses.by_encoded_enumeration, part)] * _is_binary(part)
        return exactly_or_by_descents(part, key, control, [partial(by_chains, part), *others])
