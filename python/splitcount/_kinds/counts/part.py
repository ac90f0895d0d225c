"""A block of a table of counts: its exact count, and its proposals for importance sampling."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

import numpy as np
from numpy.typing import NDArray

from splitcount import _core
from splitcount._model.part import Part

# Whether the largest column comes first, and whether the rows' factors are fitted. The first suits even sums, and the
# second skewed ones and forbidden cells. The third stands in where the fit would take too much memory.
_RECIPES = ((True, False), (False, True), (False, False))


@dataclass(frozen=True, eq=False)
class Counts(Part):
    """Margins with equal totals. Draws are (n, rows, columns) of int64."""

    rows: NDArray[np.int64]
    columns: NDArray[np.int64]
    forbidden: NDArray[np.int64]
    good_variance = 0.01

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.rows), len(self.columns)

    @property
    def size(self) -> int:
        return (len(self.rows) - 1) * (len(self.columns) - 1) * int(self.rows.sum()).bit_length()

    def count_exactly(self, budget: int | None, control: _core.Control) -> int | None:
        return _core.count_counts(self, budget, control)

    def proposals(self, control: _core.Control) -> Iterator[_core.Proposal]:
        for (largest_first, fitted), transposed in product(_RECIPES, (False, True)):
            if proposal := _core.counts_proposal(self, transposed, largest_first, fitted, control):
                yield proposal
