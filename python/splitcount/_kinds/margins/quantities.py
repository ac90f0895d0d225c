"""The marginals of 0/1 tables, graphs and digraphs: the chance of a 1 in each cell, or of an edge."""

from __future__ import annotations

from typing import Any, TypeVar

import numpy as np

from splitcount import _core
from splitcount._estimation.opinion import Floats
from splitcount._kinds.kind import Kind
from splitcount._kinds.margins.blocks import split
from splitcount._kinds.margins.cells import with_diagonal
from splitcount._kinds.margins.classes import CellClasses, Lines
from splitcount._kinds.margins.degrees import DegreeSequence, DirectedDegreeSequence
from splitcount._kinds.margins.pairs import distinct
from splitcount._kinds.margins.part import Table
from splitcount._kinds.margins.reduction import TABLE
from splitcount._kinds.margins.tables import Margins
from splitcount._kinds.quantities import CountOf, share
from splitcount._model.amounts import Amount
from splitcount._model.errors import InputError
from splitcount._model.part import Draws

MOST_NODES = 2000
"""Past this, there is one value for each pair of degrees."""

_Sums = TypeVar("_Sums", bound=Margins | DegreeSequence | DirectedDegreeSequence)


class _Ones(CellClasses[_Sums]):
    def _prove_forced(self, table: Table) -> None:
        if self.has_solution is not False:
            pieces = split(table, TABLE, self.control)
            forced, blocks = self._at_cells(pieces.forced), [(block.rows, block.columns) for block in pieces.blocks]
            self._prove_outside(blocks, 1 - forced if pieces.flipped else forced, table.forbidden)

    def _share(self, cell: tuple[int, int], total: Amount, count: CountOf) -> float:
        without = count(self.problem._changed(_forbidden=distinct(np.vstack([self.problem._forbidden, cell]))))
        return share(int(total) - int(without), without)


class Cells(_Ones[Margins]):
    def __init__(self, kind: Kind[Margins, Any], control: _core.Control) -> None:
        super().__init__(kind, control)
        rows, columns, forbidden = self.problem.rows, self.problem.columns, self.problem._forbidden
        self._arrange_table(rows, columns, forbidden)
        self._prove_forced(Table(np.array(rows, dtype=np.int64), np.array(columns, dtype=np.int64), forbidden))

    def _recounted(self, place: int, total: Amount, count: CountOf) -> float:
        return self._share(self._cell(place), total, count)


class Edges(_Ones[DegreeSequence | DirectedDegreeSequence]):
    def __init__(self, kind: Kind[Any, Any], control: _core.Control) -> None:
        super().__init__(kind, control)
        problem, arcs = self.problem, self.problem._forbidden
        if isinstance(problem, DegreeSequence):
            outs, ins, arcs = problem.degrees, problem.degrees, np.vstack([arcs, arcs[:, ::-1]])
        else:
            outs, ins = problem.out_degrees, problem.in_degrees
        self._is_directed, self._by_degree = not isinstance(problem, DegreeSequence), len(outs) > MOST_NODES
        if self._by_degree and len(arcs):
            raise InputError(
                f"past {MOST_NODES:,} nodes the marginals go by degree, and with forbidden pairs the nodes of one "
                "degree are not alike. Use sample, and average its draws"
            )
        # An arc into a node is told from one out of it by its sign.
        banned = np.vstack([arcs, np.column_stack([arcs[:, 1], -1 - arcs[:, 0]])])
        nodes = Lines(list(zip(outs, ins, strict=True)), banned)
        names: Any = problem._labels[0] if problem._labels else range(len(outs))
        if self._by_degree:
            names = [f"{outs[it]} out, {ins[it]} in" if self._is_directed else outs[it] for it in nodes.firsts]
            self.notes = [f"There are over {MOST_NODES:,} nodes, so there is one value for each pair of degrees."]
        self.names = names, names
        self._arrange(nodes, nodes, len(names) ** 2)
        self._prove_forced(with_diagonal(np.array(outs, dtype=np.int64), np.array(ins, dtype=np.int64), arcs))

    def means(self, draws: Draws) -> Floats:
        sizes, ends = self._rows.sizes, self._rows.classes[draws]
        codes = (ends[..., 0] * len(sizes) + ends[..., 1]).ravel()
        edges = np.bincount(codes, minlength=len(sizes) ** 2).reshape(len(sizes), len(sizes))
        pairs = np.maximum(np.outer(sizes, sizes) - np.diag(sizes), 1)
        return np.ravel((edges if self._is_directed else edges + edges.T) / pairs / len(draws))

    def arranged(self, flat: Floats) -> Floats:
        if self._by_degree:
            return flat.reshape(len(self._rows.sizes), -1)
        np.fill_diagonal(matrix := super().arranged(flat), 0)
        return matrix

    def _recounted(self, place: int, total: Amount, count: CountOf) -> float:
        cell, classes = self._cell(place), len(self._rows.sizes)
        if self._is_directed:
            return self._share(cell, total, count)
        mirrored = float(self.proved[place % classes * classes + place // classes])
        return self._share((min(cell), max(cell)), total, count) if np.isnan(mirrored) else mirrored
