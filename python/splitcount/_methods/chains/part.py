"""What the methods on chains ask of a part."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Mapping

import numpy as np

from splitcount import _core
from splitcount._estimation.plan import built_once
from splitcount._model.part import Part


class ChainPart(Part):
    """A draw's coordinates are its variables, or its table or adjacency matrix (upper triangle) row by row."""

    @property
    def fewest_levels(self) -> float:
        """A low guess, which saves starting a pilot that cannot be paid for."""
        return 1.0

    @property
    def is_binary(self) -> bool:
        return True

    @abstractmethod
    def chains(self, control: _core.Control) -> _core.Chains: ...

    @property
    @abstractmethod
    def steps_per_move(self) -> float:
        """The rough cost of a move in one lane."""

    @abstractmethod
    def capped(self, caps: Mapping[int, int]) -> ChainPart:
        """This part with each of these coordinates at most its cap, which is below its largest value."""

    @abstractmethod
    def score(self, violation: int, max_violation: int) -> int:
        """What the paper would report for a state with this violation."""

    def reweighted(self, rng: np.random.Generator) -> ChainPart:
        """The same solutions by other levels, if the part has a way: some constraints count double."""
        return self


@built_once
def chains_of(part: ChainPart, control: _core.Control) -> _core.Chains:
    return part.chains(control)
