"""How tables of counts are counted and sampled."""

from __future__ import annotations

from types import MappingProxyType
from typing import TYPE_CHECKING, Any

import numpy as np

from splitcount import _core
from splitcount._estimation.pilot import Entry
from splitcount._kinds.counts.part import Counts
from splitcount._kinds.counts.problem import IntegerMargins
from splitcount._kinds.counts.reduction import reduce_counts
from splitcount._kinds.kind import Kind
from splitcount._methods.importance import method as importance
from splitcount._model.continuing import Continuing
from splitcount._model.part import Draws, Reduction, Sampler

if TYPE_CHECKING:
    from splitcount._kinds.quantities import Quantities


class CountTables(Kind[IntegerMargins, Counts]):
    methods = MappingProxyType({"importance": importance.pilots})
    portfolio = (Entry(importance.pilots),)
    steps_in_doubt = 1e9

    def reduce(self, control: _core.Control, *, sampling: bool) -> Reduction[Counts]:
        rows, columns = (np.array(sums, dtype=np.int64) for sums in (self.problem.rows, self.problem.columns))
        return reduce_counts(Counts(rows, columns, self.problem._forbidden), control)

    def quantities(self, control: _core.Control) -> Quantities[Any]:
        from splitcount._kinds.counts.quantities import CellMeans

        return CellMeans(self, control)

    def no_draws(self) -> Draws:
        return np.empty((0, len(self.problem.rows), len(self.problem.columns)), dtype=np.int64)

    def walk(self, part: Counts, key: _core.Key, control: _core.Control) -> tuple[Sampler, str | None]:
        chains = _core.space_counts(part, key, control)
        doubt = None if chains.mixes else f"The chain still remembered its past after {chains.rounds:,} rounds."
        return Continuing(lambda n: chains.counts(n, part.shape, control).reshape(n, *part.shape)), doubt
