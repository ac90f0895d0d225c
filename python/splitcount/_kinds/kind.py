"""What a kind of problem must say of itself."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, Generic

from splitcount import _core
from splitcount._estimation.pilot import Entry, Start
from splitcount._model.part import Draws, Reduction, Sampler, SomePart
from splitcount._model.problem import SomeProblem
from splitcount._model.settings import METHODS

if TYPE_CHECKING:
    from splitcount._kinds.quantities import Quantities
    from splitcount._model.compilation import Compilation


class Kind(ABC, Generic[SomeProblem, SomePart]):
    """All that is done in its own way for one problem."""

    methods: Mapping[str, Start]
    """Besides `auto` and `exact`."""
    steps_in_doubt = math.inf
    """What the exact counters get in `auto`, once every estimator has failed."""
    last_resort = "The exact method may also do better."

    def __init__(self, problem: SomeProblem) -> None:
        self.problem = problem

    @property
    @abstractmethod
    def portfolio(self) -> Sequence[Entry]:
        """What `auto` races against the exact counters. A method that was asked for gets its second opinions here."""

    @abstractmethod
    def reduce(self, control: _core.Control, *, sampling: bool) -> Reduction[SomePart]: ...

    def prepared_for(self, method: str, reduction: Reduction[SomePart], control: _core.Control) -> Reduction[SomePart]:
        """What a method that was asked for by name is to work on."""
        return reduction

    def why_not(self, method: str) -> str:
        """Said of a method that is not among `methods`."""
        return f"is for {METHODS[method]}"

    def explain_zero(self, control: _core.Control) -> Mapping[str, Any]:
        """The details of a result whose count is 0."""
        return {}

    @abstractmethod
    def no_draws(self) -> Draws:
        """An empty array in the shape and type of the draws. The type is signed, so that differences do not wrap."""

    @abstractmethod
    def quantities(self, control: _core.Control) -> Quantities[Any]:
        """What its marginals are of. Their code loads only now, since a count has no use for it."""

    def compiled(self, control: _core.Control) -> Compilation | None:
        """None if it cannot be compiled."""
        return None

    def walk(self, part: SomePart, key: _core.Key, control: _core.Control) -> tuple[Sampler, str | None] | None:
        """Draws by a chain among the solutions, if the part has one, and the reason if they cannot be vouched for."""
        return None
