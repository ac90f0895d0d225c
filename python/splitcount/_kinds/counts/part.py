"""A block of a table of counts: its exact count, and its proposals for importance sampling."""

from __future__ import annotations

from dataclasses import dataclass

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
    proposals = 2 * len(_RECIPES)

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.rows), len(self.columns)

    @property
    def size(self) -> int:
        return (len(self.rows) - 1) * (len(self.columns) - 1) * int(self.rows.sum()).bit_length()

    def count_exactly(self, budget: int | None, control: _core.Control) -> int | None:
        return _core.count_counts(self, budget, control)

    def proposal(self, index: int, control: _core.Control) -> _core.Proposal | None:
        """Each recipe, by columns and then by rows."""
        return _core.counts_proposal(self, index % 2 == 1, *_RECIPES[index // 2], control)
