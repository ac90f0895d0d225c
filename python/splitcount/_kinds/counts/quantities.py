"""The marginals of a table of counts: each cell's mean."""

from __future__ import annotations

from typing import Any

import numpy as np

from splitcount import _core
from splitcount._kinds.counts.part import Counts
from splitcount._kinds.counts.problem import IntegerMargins
from splitcount._kinds.kind import Kind
from splitcount._kinds.margins.classes import CellClasses
from splitcount._kinds.quantities import CountOf, ratio
from splitcount._model.amounts import Amount
from splitcount._model.part import Draws


class CellMeans(CellClasses[IntegerMargins]):
    spans: Draws

    def __init__(self, kind: Kind[IntegerMargins, Any], control: _core.Control) -> None:
        super().__init__(kind, control)
        problem = self.problem
        self._arrange_table(problem.rows, problem.columns, problem._forbidden)
        if self.has_solution is False:
            return
        rows, columns = (np.array(sums, dtype=np.int64) for sums in (problem.rows, problem.columns))
        self.spans = np.minimum.outer(rows[self._rows.firsts], columns[self._columns.lasts]).ravel().astype(np.float64)
        settled, blocks = _core.counts_blocks(Counts(rows, columns, problem._forbidden), control)
        values = self._at_cells(settled[:, :2], settled[:, 2])
        self._prove_outside([(block[0], block[1]) for block in blocks], values, problem._forbidden)

    def _counts_for(self, places: Draws) -> float:
        return float(self.spans[places].sum())

    def _recounted(self, place: int, total: Amount, count: CountOf) -> float:
        """The tables with at least k in a cell are as many as those with k less in its row and in its column."""
        (row, column), rows, columns = self._cell(place), list(self.problem.rows), list(self.problem.columns)
        above = 0
        while rows[row] and columns[column]:
            rows[row], columns[column] = rows[row] - 1, columns[column] - 1
            above += int(count(self.problem._changed(rows=tuple(rows), columns=tuple(columns))))
        return ratio(above, total)
