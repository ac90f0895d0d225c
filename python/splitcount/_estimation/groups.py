"""Independent groups of draws from a tree of cases, each with an unbiased estimate of the count as its weight.

A group takes one fresh replicate of every estimated case. So the spread among groups shows the noise of the draws, and
also that of the shares which a split gives its sides.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

import numpy as np

from splitcount import _core
from splitcount._estimation.cases import Case, Product
from splitcount._estimation.plan import Plan, Record, Replicator
from splitcount._model import amounts
from splitcount._model.part import Draws, Lift, Sampler


class Group(NamedTuple):
    log_weight: float = -math.inf
    draws: Draws | None = None
    """None if it reached no solution."""


Source: TypeAlias = Callable[[range, _core.Key], list[Group]]
"""The groups with these indices. Each depends on its index and the key alone, unless it goes on with a chain."""


@dataclass(frozen=True)
class Sources:
    size: int
    """The draws of a group."""
    is_audited: bool
    """If the tree is, the cases that it left open are left out, and its open share bounds what they hold."""
    control: _core.Control
    replicator: Replicator
    _plans: list[tuple[Plan, int]] = field(default_factory=list)
    """Each with the index of its first group's replicate."""

    def expect(self, indices: range) -> None:
        for plan, first in self._plans:
            self.replicator.expect(plan, range(first + indices.start, first + indices.stop), self.size)

    def of_sampler(self, sampler: Sampler, log_count: float = 0.0) -> Source:
        return lambda indices, key: [Group(log_count, sampler(self.size, key.child(index))) for index in indices]

    def of_case(self, case: Case) -> Source | None:
        if case.count and "counters" in vars(case) and (winner := case.counters.winner) and winner.sampler:
            return self.of_sampler(winner.sampler, case.standing.figure)
        if sides := [source for side in case.sides if (source := self._of_side(side))]:
            return self._sum(sides)
        return self._of_replicates(case) if case.replicates and (case.is_audited or not self.is_audited) else None

    def product(self, sources: Sequence[Source], lift: Lift, log_factor: float = 0.0) -> Source:
        def joined(parts: Sequence[Group], key: _core.Key) -> Group:
            draws = [part.draws for part in parts if part.draws is not None]
            if len(draws) < len(parts):
                return Group()
            log_weight = log_factor + sum(part.log_weight for part in parts)
            return Group(log_weight, lift(draws, self.size, np.random.default_rng(key.seed())))

        return _combined(sources, joined)

    def _of_side(self, side: Product) -> Source | None:
        if side.count == 0 or side.reduction.lift is None:
            return None
        sources = [source for case in side.cases if (source := self.of_case(case))]
        log_factor = amounts.log(side.reduction.factor)
        return self.product(sources, side.reduction.lift, log_factor) if len(sources) == len(side.cases) else None

    def _sum(self, sources: Sequence[Source]) -> Source:
        def mixed(sides: Sequence[Group], key: _core.Key) -> Group:
            logs, rng = np.array([side.log_weight for side in sides]), np.random.default_rng(key.seed())
            if (log_weight := float(np.logaddexp.reduce(logs))) == -math.inf:
                return Group()
            sizes = rng.multinomial(self.size, (weights := np.exp(logs - logs.max())) / weights.sum())
            taken = [side.draws[:size] for side, size in zip(sides, sizes, strict=True) if side.draws is not None]
            return Group(log_weight, np.concatenate(taken)[rng.permutation(self.size)])

        return _combined(sources, mixed)

    def _of_replicates(self, case: Case) -> Source:
        assert case.replicates is not None
        plan, first = case.replicates.plan, len(case.replicates)
        self._plans.append((plan, first))

        def group(record: Record, key: _core.Key) -> Group:
            if record.draws is None or record.log_unbiased == -math.inf:
                return Group()
            # A small population has fewer draws than a group, and each then stands for several.
            order = np.resize(np.random.default_rng(key.seed()).permutation(len(record.draws)), self.size)
            return Group(record.log_unbiased, case.part.as_draws(record.draws[order]))

        def groups(indices: range, key: _core.Key) -> list[Group]:
            own = range(first + indices.start, first + indices.stop)
            records = self.replicator.records(plan, own, self.size, self.control)
            return [group(record, key.child(index)) for index, record in zip(indices, records, strict=True)]

        return groups


def _combined(sources: Sequence[Source], combine: Callable[[Sequence[Group], _core.Key], Group]) -> Source:
    def groups(indices: range, key: _core.Key) -> list[Group]:
        each = [source(indices, key.child(1 + place)) for place, source in enumerate(sources)]
        return [combine([own[at] for own in each], key.child(0).child(index)) for at, index in enumerate(indices)]

    return groups
