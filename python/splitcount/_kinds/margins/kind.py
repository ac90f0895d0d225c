"""How tables, graphs and digraphs are counted and sampled."""

from __future__ import annotations

from types import MappingProxyType

import numpy as np

from splitcount import _core
from splitcount._estimation import importance
from splitcount._estimation.contest import Entry, contest
from splitcount._estimation.plans import count_easy_parts, unless_doubted
from splitcount._kinds.kind import Kind
from splitcount._kinds.margins.degrees import DegreeSequence, DirectedDegreeSequence
from splitcount._kinds.margins.part import Graph, Table
from splitcount._kinds.margins.reduction import reduce_degrees, reduce_digraph, reduce_margins
from splitcount._kinds.margins.tables import Margins
from splitcount._kinds.margins.trades import trade_sampler
from splitcount._methods import ON_CHAINS, cheapest
from splitcount._methods.descents import exactly_or_by_descents
from splitcount._model.part import Draws, Reduction, Sampler
from splitcount._model.problem import SomeProblem


class _GivenSums(Kind[SomeProblem, Table | Graph]):
    methods = MappingProxyType({**ON_CHAINS, "importance": importance.estimator})
    plan = (
        count_easy_parts,
        unless_doubted("importance", importance.estimator),
        contest(Entry("splitting", cheapest.estimator)),
    )

    def sampler(self, part: Table | Graph, key: _core.Key, control: _core.Control) -> tuple[Sampler, str | None]:
        trades = trade_sampler(part, key.child(0), control)
        return exactly_or_by_descents(part, key, control) if trades is None else (trades, None)


class Tables(_GivenSums[Margins]):
    def reduce(self, control: _core.Control, *, sampling: bool) -> Reduction[Table | Graph]:
        return reduce_margins(self.problem, control, sampling=sampling)

    def no_draws(self) -> Draws:
        return np.empty((0, len(self.problem.rows), len(self.problem.columns)), dtype=np.int8)


class Graphs(_GivenSums[DegreeSequence]):
    def reduce(self, control: _core.Control, *, sampling: bool) -> Reduction[Table | Graph]:
        return reduce_degrees(self.problem, control, sampling=sampling)

    def no_draws(self) -> Draws:
        return np.empty((0, sum(self.problem.degrees) // 2, 2), dtype=np.int32)


class Digraphs(_GivenSums[DirectedDegreeSequence]):
    def reduce(self, control: _core.Control, *, sampling: bool) -> Reduction[Table | Graph]:
        return reduce_digraph(self.problem, control, sampling=sampling)

    def no_draws(self) -> Draws:
        return np.empty((0, sum(self.problem.out_degrees), 2), dtype=np.int32)
