"""The table or the network that a file holds, with its names. Its problem keeps only the sums."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, TypeAlias

import numpy as np

from splitcount._kinds.margins.degrees import DegreeSequence, DirectedDegreeSequence, without_loops_and_repeats
from splitcount._kinds.margins.tables import Margins, abundance_notes
from splitcount._model import limits
from splitcount._model.checks import shown

if TYPE_CHECKING:
    from numpy.typing import NDArray


@dataclass(frozen=True, eq=False)
class ObservedTable:
    shape: tuple[int, int]
    cells: NDArray[np.int64]  # (k, 2): those that are not 0, distinct and sorted
    amounts: NDArray[np.float64]  # of each cell, above 0
    row_names: Sequence[str] | None = None
    column_names: Sequence[str] | None = None
    groups: Sequence[str] | None = None  # of each row
    amounts_in_doubt: str | None = None  # why they show presence alone, and must not be taken as counts
    notes: tuple[str, ...] = ()
    remarks: tuple[str, ...] = ()  # how it was read: notes that warn of nothing

    @classmethod
    def of_records(
        cls, shape: tuple[int, int], cells: NDArray[np.int64], amounts: NDArray[np.float64]
    ) -> ObservedTable:
        """A cell may be listed several times, or with 0. Its amounts add up."""
        limits.check_limit("rows or columns", max(shape), limits.NODES)
        codes, places = np.unique((cells[:, 0] * shape[1] + cells[:, 1])[amounts != 0], return_inverse=True)
        sums = np.bincount(places, np.abs(amounts[amounts != 0]), len(codes)).astype(np.float64)
        doubt = "some of its amounts are negative" if (amounts < 0).any() else None
        return cls(shape, np.stack(np.divmod(codes, max(shape[1], 1)), axis=1), sums, amounts_in_doubt=doubt)

    def named(self, rows: Sequence[str] | None, columns: Sequence[str] | None) -> ObservedTable:
        return dataclasses.replace(self, row_names=rows, column_names=columns)

    def noted(self, notes: Iterable[str]) -> ObservedTable:
        return dataclasses.replace(self, notes=(*self.notes, *notes))

    def cell_in_words(self, row: int, column: int) -> str:
        if self.row_names and self.column_names:
            return f"the cell in row {shown(self.row_names[row])} and column {shown(self.column_names[column])}"
        return f"the cell in row {row} and column {column} (counting from 0)"

    def sums(self) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
        """How many cells of each row, and of each column, are not 0."""
        rows, columns = self.cells.T
        return np.bincount(rows, minlength=self.shape[0]), np.bincount(columns, minlength=self.shape[1])

    def all_names(self) -> tuple[Sequence[str], ...]:
        """Of the rows and of the columns. If only one side has them, the other is numbered from 0."""
        sides = zip((self.row_names, self.column_names), self.shape, strict=True)
        names = (given or list(map(str, range(size))) for given, size in sides)
        return tuple(names) if self.row_names or self.column_names else ()

    def problem(self) -> Margins:
        notes = [*abundance_notes(self.amounts), *self.notes, *self.remarks]
        return Margins(*self.sums())._observed(notes)._labelled(self.all_names())


@dataclass(frozen=True, eq=False)
class ObservedNetwork:
    nodes: int
    edges: NDArray[np.int64]  # (k, 2): distinct and sorted, with no loop, and the lesser end first unless directed
    directed: bool
    names: Sequence[str] | None = None
    notes: tuple[str, ...] = ()
    remarks: tuple[str, ...] = ()

    @classmethod
    def of_edges(cls, nodes: int, edges: NDArray[np.int64], *, directed: bool) -> ObservedNetwork:
        kept, notes = without_loops_and_repeats(nodes, edges, directed=directed)
        return cls(nodes, kept, directed, notes=tuple(notes))

    def named(self, names: Sequence[str] | None) -> ObservedNetwork:
        return dataclasses.replace(self, names=names)

    def noted(self, notes: Iterable[str]) -> ObservedNetwork:
        return dataclasses.replace(self, notes=(*self.notes, *notes))

    def problem(self) -> DegreeSequence | DirectedDegreeSequence:
        kind = DirectedDegreeSequence if self.directed else DegreeSequence
        problem = kind._of_edges(self.nodes, self.edges)._noted([*self.notes, *self.remarks])
        return problem._labelled((self.names,) if self.names else ())


Observation: TypeAlias = ObservedTable | ObservedNetwork
