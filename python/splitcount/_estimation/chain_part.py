"""What the methods on chains ask of a part."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Mapping, Sequence
from typing import ClassVar

import numpy as np
from numpy.typing import NDArray

from splitcount import _core
from splitcount._model.part import Draws, Part, Reduction, Sampler


class ChainPart(Part):
    """A draw's coordinates are its variables, or its table or adjacency matrix (upper triangle) row by row."""

    keeps_pilot_draws: ClassVar[bool] = False

    @property
    def is_weighted(self) -> bool:
        return False

    @property
    def fewest_levels(self) -> float:
        """A low guess, which saves starting a pilot that cannot be paid for."""
        return 1.0

    @abstractmethod
    def chains(self, control: _core.Control) -> _core.Chains: ...

    @property
    @abstractmethod
    def steps_per_move(self) -> float:
        """The rough cost of a move in one lane."""

    @abstractmethod
    def as_draws(self, coordinates: NDArray[np.int64]) -> Draws:
        """Rows of coordinates in the shape of this part's draws."""

    @abstractmethod
    def capped(self, caps: Mapping[int, int]) -> ChainPart:
        """This part with each of these coordinates at most its cap, which is below its largest value."""

    @abstractmethod
    def score(self, violation: int, max_violation: int) -> int:
        """What the paper would report for a state with this violation."""

    def exact_sampler(self, budget: int | None, control: _core.Control) -> Sampler | None:
        """Exactly uniform draws, if an exact count within the budget gives them."""
        return None

    def switch(self) -> int | None:
        """A 0/1 coordinate whose two sides are better counted apart."""
        return None

    def sides(self, coordinate: int, control: _core.Control) -> Sequence[Reduction[ChainPart]]:
        """What is left with a switch at 1, and at 0. Only for a part that names switches."""
        raise NotImplementedError
