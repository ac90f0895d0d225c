"""The cells of a table, by classes of rows and of columns. Lines of one class can be swapped, so they share a mean."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from splitcount._estimation.opinion import Floats
from splitcount._kinds.margins.cells import Indices
from splitcount._kinds.quantities import Quantities
from splitcount._model.memory import require_memory
from splitcount._model.part import Draws
from splitcount._model.problem import SomeProblem

_BYTES_PER_CELL = 100
_SIMPLIFYING_STEPS_PER_LINE = 200


class Lines:
    """Lines are alike if they have the same sums, and forbidden cells in the same places."""

    def __init__(self, sums: Sequence[Any], forbidden: Indices) -> None:
        """Each forbidden cell has one of these lines first."""
        banned: dict[int, list[int]] = {}
        for line, other in forbidden.tolist():
            banned.setdefault(line, []).append(other)
        numbers: dict[object, int] = {}
        keys = ((own, frozenset(banned.get(line, ()))) for line, own in enumerate(sums))
        self.classes = np.array([numbers.setdefault(key, len(numbers)) for key in keys], dtype=np.intp)
        self.sizes = np.bincount(self.classes)
        self._order, self._starts = np.argsort(self.classes, kind="stable"), np.cumsum(self.sizes) - self.sizes
        self.firsts, self.lasts = self._order[self._starts], self._order[self._starts + self.sizes - 1]

    def totals(self, matrix: Floats) -> Floats:
        """Of the matrix's rows."""
        return np.add.reduceat(matrix[self._order], self._starts)


class CellClasses(Quantities[SomeProblem]):
    """The first row and the last column of two classes stand for them. Those differ where a class has two nodes."""

    def _arrange(self, rows: Lines, columns: Lines, cells: int) -> None:
        require_memory(_BYTES_PER_CELL * cells, f"The marginals of {cells:,} cells", "Use sample or randomize.")
        self._rows, self._columns = rows, columns
        self.simplifying_steps = _SIMPLIFYING_STEPS_PER_LINE * (len(rows.classes) + len(columns.classes))
        self.has_solution = False if not self.reduction.factor else self.reduction.has_solution or None

    def _arrange_table(self, rows: Sequence[int], columns: Sequence[int], forbidden: Indices) -> None:
        self.names = self.problem._labels or (range(len(rows)), range(len(columns)))
        self._arrange(Lines(rows, forbidden), Lines(columns, forbidden[:, ::-1]), len(rows) * len(columns))

    def _cell(self, place: int) -> tuple[int, int]:
        row, column = divmod(place, len(self._columns.sizes))
        return int(self._rows.firsts[row]), int(self._columns.lasts[column])

    def _at_cells(self, cells: Indices, values: Draws | float = 1.0) -> Floats:
        """For each pair of classes, the value of the cell that stands for it, or 0 if that is not listed."""
        found, (rows, columns) = np.zeros((len(self._rows.sizes), len(self._columns.sizes))), cells.T
        down, across = self._rows.classes[rows], self._columns.classes[columns]
        stands = (self._rows.firsts[down] == rows) & (self._columns.lasts[across] == columns)
        found[down[stands], across[stands]] = np.broadcast_to(values, len(cells))[stands]
        return found

    def _prove_outside(self, blocks: Sequence[tuple[Draws, Draws]], settled: Floats, forbidden: Indices) -> None:
        """A cell that is in no block's rows and columns has its settled value in every solution."""
        of_rows, of_columns = np.full(len(self._rows.classes), -1), np.full(len(self._columns.classes), -2)
        for index, (rows, columns) in enumerate(blocks):
            of_rows[rows] = of_columns[columns] = index
        is_open = of_rows[self._rows.firsts, None] == of_columns[self._columns.lasts]
        self.proved = np.where(self._at_cells(forbidden), 0.0, np.where(is_open, np.nan, settled)).ravel()

    def means(self, draws: Draws) -> Floats:
        totals = self._columns.totals(self._rows.totals(draws.mean(axis=0)).T).T
        return (totals / np.outer(self._rows.sizes, self._columns.sizes)).ravel()

    def arranged(self, flat: Floats) -> Floats:
        by_class = flat.reshape(len(self._rows.sizes), len(self._columns.sizes))
        return by_class[self._rows.classes[:, None], self._columns.classes]
