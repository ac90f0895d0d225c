"""A problem that has been compiled, so that a question under any condition is quick."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Protocol

from splitcount import _core
from splitcount._model.amounts import Amount
from splitcount._model.conditions import Name
from splitcount._model.part import Draws

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray


class Compilation(Protocol):
    """Marginals and draws need a condition whose count is not 0."""

    names: Sequence[Name]

    def literals(self, given: object) -> list[int]:
        """The argument `given`."""

    def keeps(self, given: Sequence[int]) -> bool:
        """Whether it can answer under this condition."""

    def count(self, given: Sequence[int], control: _core.Control) -> Amount: ...

    def marginals(self, given: Sequence[int], control: _core.Control) -> NDArray[np.float64]: ...

    def draw(self, given: Sequence[int], n: int, key: _core.Key, control: _core.Control) -> Draws: ...
