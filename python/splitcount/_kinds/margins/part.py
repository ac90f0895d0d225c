"""The parts of tables and graphs: their exact counts and their chains."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from splitcount import _core
from splitcount._methods.chains.part import ChainPart
from splitcount._model.memory import require_memory
from splitcount._model.part import Draws

# The layout, and the live and the kept planes of one block.
_BYTES_PER_CELL = 40 + 2 * _core.LANES // 8


class Cells(ChainPart):
    """A 0/1 matrix with given line sums."""

    forbidden: NDArray[np.int64]
    """Distinct cells, as (k, 2)."""
    good_variance = 0.1

    @property
    @abstractmethod
    def shape(self) -> tuple[int, int]: ...

    @property
    def size(self) -> int:
        return self.shape[0] * self.shape[1]

    @property
    def steps_per_move(self) -> float:
        return 0.015

    def count_exactly(self, budget: int | None, control: _core.Control) -> int | None:
        return _core.count_margins(self, budget, control)

    @property
    def proposals(self) -> int:
        """A table may be filled by rows or by columns."""
        return 2 if isinstance(self, Table) else 1

    def proposal(self, index: int, control: _core.Control) -> _core.Proposal:
        return _core.margins_proposal(self, index == 1, control)

    def score(self, violation: int, max_violation: int) -> int:
        """Minus the distance from the sums."""
        return -2 * violation

    def _require_room(self, cells: int) -> None:
        remedy = "Use the importance method to count, or randomize to draw."
        require_memory(4 * cells * _BYTES_PER_CELL, f"Chains over {cells:,} cells", remedy)

    def _cells(self, coordinates: NDArray[np.int64]) -> NDArray[np.int64]:
        return np.column_stack(np.divmod(coordinates, self.shape[1]))

    def _also_forbidding(self, caps: Mapping[int, int]) -> NDArray[np.int64]:
        return np.concatenate([self.forbidden, self._cells(np.fromiter(caps, dtype=np.int64))])


@dataclass(frozen=True, eq=False)
class Table(Cells):
    """Feasible margins. Draws are (n, rows, columns) of uint8."""

    rows: NDArray[np.int64]
    columns: NDArray[np.int64]
    forbidden: NDArray[np.int64]

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.rows), len(self.columns)

    def chains(self, control: _core.Control) -> _core.Chains:
        self._require_room(self.size)
        return _core.table_chains(self.rows.tolist(), self.columns.tolist(), self.forbidden)

    def as_draws(self, coordinates: Draws) -> Draws:
        return coordinates.reshape(-1, *self.shape)

    def capped(self, caps: Mapping[int, int]) -> Table:
        return replace(self, forbidden=self._also_forbidding(caps))


@dataclass(frozen=True, eq=False)
class Graph(Cells):
    """Degrees, and forbidden pairs u < v. Draws are (n, edges, 2) of int32."""

    degrees: NDArray[np.int64]
    forbidden: NDArray[np.int64]

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.degrees), len(self.degrees)

    def chains(self, control: _core.Control) -> _core.Chains:
        self._require_room(self.size // 2)
        return _core.graph_chains(self.degrees.tolist(), self.forbidden)

    def as_draws(self, coordinates: Draws) -> Draws:
        edges = self._cells(np.nonzero(coordinates)[1]).astype(np.int32)
        return edges.reshape(len(coordinates), int(self.degrees.sum()) // 2, 2)

    def capped(self, caps: Mapping[int, int]) -> Graph:
        return replace(self, forbidden=self._also_forbidding(caps))
