"""How tables, graphs and digraphs are counted and sampled."""

from __future__ import annotations

from types import MappingProxyType
from typing import TYPE_CHECKING, Any

import numpy as np

from splitcount import _core
from splitcount._estimation.pilot import Entry
from splitcount._kinds.kind import Kind
from splitcount._kinds.margins.degrees import DegreeSequence, DirectedDegreeSequence
from splitcount._kinds.margins.part import Graph, Table
from splitcount._kinds.margins.reduction import reduce_degrees, reduce_digraph, reduce_margins
from splitcount._kinds.margins.tables import Margins
from splitcount._kinds.margins.trades import trade_sampler
from splitcount._methods import ON_CHAINS, cheapest
from splitcount._methods.importance import method as importance
from splitcount._model.part import Draws, Reduction, Sampler
from splitcount._model.problem import SomeProblem

if TYPE_CHECKING:
    from splitcount._kinds.quantities import Quantities


class _GivenSums(Kind[SomeProblem, Table | Graph]):
    methods = MappingProxyType({**ON_CHAINS, "importance": importance.pilots})
    portfolio = (
        Entry(importance.pilots, can_draw=False),
        Entry(cheapest.pilots, share=0),
    )

    def quantities(self, control: _core.Control) -> Quantities[Any]:
        from splitcount._kinds.margins.quantities import Cells, Edges

        return Cells(self, control) if isinstance(self, Tables) else Edges(self, control)

    def walk(self, part: Table | Graph, key: _core.Key, control: _core.Control) -> tuple[Sampler, None] | None:
        trades = trade_sampler(part, key, control)
        return None if trades is None else (trades, None)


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
