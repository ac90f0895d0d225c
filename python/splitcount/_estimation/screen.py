"""Screens many rare literals at once, by runs whose lanes start from them."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from splitcount import _core
from splitcount._estimation import tuning
from splitcount._estimation.opinion import holds
from splitcount._estimation.plan import Plan, Replicator
from splitcount._model.divisible import Literal

_DRAWS = 64


class Findings(NamedTuple):
    log_union: float
    """The weight of the solutions that have any of the literals."""
    heaviest: list[tuple[float, Literal]]
    """Of each group, with the logarithm of its weight, from the top down."""
    dead: list[Literal]
    """The first of each group whose run died."""


class Screen(NamedTuple):
    literals: Sequence[Literal]
    groups: list[tuple[Sequence[Literal], Plan]]

    @classmethod
    def by(cls, plan: Plan, literals: Sequence[Literal]) -> Screen | None:
        """It takes about two of the plan's replicates. None if the plan cannot start from literals."""
        size = math.ceil(len(literals) / tuning.SCREENED_GROUPS)
        groups = [literals[start : start + size] for start in range(0, len(literals), size)]
        share = 2 / len(groups)
        seeded = [(group, own) for group in groups if (own := plan.seeded([[each] for each in group], share))]
        return cls(literals, seeded) if seeded else None

    @property
    def steps(self) -> float:
        return sum(plan.steps for _, plan in self.groups)

    def run(self, index: int, replicator: Replicator, control: _core.Control) -> Findings:
        unions, heaviest, dead, indices = [-math.inf], [], [], range(index, index + 1)
        for _, plan in self.groups:
            replicator.expect(plan, indices, _DRAWS)
        for group, plan in self.groups:
            [record] = replicator.records(plan, indices, _DRAWS, control)
            if record.draws is None:
                dead.append(group[0])
                continue
            # A solution is in a sum over literals once for each that it has (Karp and Luby).
            own, every = holds(group, record.draws), holds(self.literals, record.draws)
            unions.append(record.log_count + math.log((1 / every.sum(axis=1)).mean()))
            shares = (own / own.sum(axis=1, keepdims=True)).mean(axis=0)
            heaviest.append((record.log_count + math.log(shares.max()), group[int(shares.argmax())]))
        return Findings(float(np.logaddexp.reduce(unions)), sorted(heaviest, reverse=True), dead)
