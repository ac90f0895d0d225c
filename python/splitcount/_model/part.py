"""What simplification leaves of a problem: a factor, and independent parts."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Generic, TypeAlias, TypeVar

from splitcount import _core
from splitcount._model.amounts import Amount
from splitcount._model.counter import Counter, Restarting
from splitcount._model.counter import Sampler as Sampler

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

Draws: TypeAlias = "NDArray[Any]"
Lift: TypeAlias = "Callable[[Sequence[Draws], int, np.random.Generator], Draws]"


class Part(ABC):
    """A piece of a problem that is counted on its own. Budgets are in steps, about 1e8 to a second."""

    log_lightest = 0.0
    """No solution weighs less. A formula's weights are scaled to whole numbers."""

    @property
    @abstractmethod
    def size(self) -> int:
        """Ranks the parts of one problem by how hard they are likely to be."""

    @property
    def is_weighted(self) -> bool:
        return False

    @property
    def log_ceiling(self) -> float:
        """A proved upper bound that costs nothing."""
        return math.inf

    @property
    def content(self) -> Hashable:
        """Parts with equal contents have the same solutions, so one exact count serves them all."""
        return id(self)

    @abstractmethod
    def count_exactly(self, budget: int | None, control: _core.Control) -> Amount | None:
        """None once it is plain that the count needs more than `budget` steps, or too much memory."""

    def counters(self, *, sampling: bool) -> Sequence[Counter]:
        """Fresh ones. For sampling, only those that can draw."""
        return [] if sampling else [Restarting(lambda budget, control: (self.count_exactly(budget, control), None))]

    def as_draws(self, coordinates: Draws) -> Draws:
        """A replicate's rows of coordinates, in the shape and type of this part's draws."""
        return coordinates


SomePart = TypeVar("SomePart", bound=Part)
_Part = TypeVar("_Part", bound=Part, covariant=True)


@dataclass(frozen=True, eq=False)
class Reduction(Generic[_Part]):
    """The problem's count is `factor` times the product of the counts of the independent `parts`.

    A factor of 0 has no parts, and its reason in `notes`. `lift(draws, n, rng)` turns n uniform draws of each part
    into n uniform draws of the problem. A reduction made for counting may have none.
    """

    factor: Amount
    parts: tuple[_Part, ...] = ()
    notes: tuple[str, ...] = ()
    lift: Lift | None = None
    has_solution: bool = False
    """Whether one is known. Each part then counts at least 1, as weights are scaled to whole numbers."""
