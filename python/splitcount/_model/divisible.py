"""A part that can be split into cases on the value of a variable."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple, Protocol

from splitcount import _core
from splitcount._model.part import Draws, Part, Reduction

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

IMPOSSIBLE, UNDECIDED = -1, -2


class Literal(NamedTuple):
    """That a coordinate, counted from 0, is above a value, or else at most that. A 0/1 variable is true above 0."""

    coordinate: int
    value: int
    is_above: bool

    def __invert__(self) -> Literal:
        return self._replace(is_above=not self.is_above)

    def __str__(self) -> str:
        return f"x{self.coordinate + 1}{'>' if self.is_above else '≤'}{self.value}"


class Witnesses(Protocol):
    """Looks, for each of some literals, for a solution that has it or a proof that there is none."""

    def advance(self, budget: int, control: _core.Control) -> tuple[list[int], list[int]]:
        """For each literal the number of a solution, IMPOSSIBLE or UNDECIDED. Then how many literals each solution has.

        The budget is of steps since the start.
        """

    def exclude(self, place: int) -> None:
        """From now on, only solutions without the literal at this place count."""


class Divisible(Part):
    """Its draws are rows of coordinates, each from 0 to its span."""

    if TYPE_CHECKING:

        @property
        def spans(self) -> NDArray[np.int64]:
            """It is 0 for a coordinate that draws do not show."""

        @property
        def uses(self) -> NDArray[np.intp]:
            """How many constraints each coordinate is in."""

    @abstractmethod
    def given(self, literal: Literal, steps: float, control: _core.Control, *, sampling: bool) -> Reduction[Part]:
        """What is left where the literal holds, simplified for about this many steps."""

    @abstractmethod
    def witnesses(self, literals: Sequence[Literal], draws: Draws, control: _core.Control) -> Witnesses:
        """The search leans away from the draws."""
