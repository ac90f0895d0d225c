"""What elimination needs of a part."""

from __future__ import annotations

from abc import abstractmethod

import numpy as np
from numpy.typing import NDArray

from splitcount import _core
from splitcount._model.part import Draws, Part


class FactoredPart(Part):
    """Its count is a sum of products of tables."""

    has_other_estimators = True
    """If so, mini-buckets give way to them early."""

    @property
    def factoring_steps(self) -> float:
        """What a budget must have before the tables are made."""
        return 0.0

    @abstractmethod
    def factors(self, control: _core.Control) -> _core.Factors | None:
        """They are made once. None if they would be too large."""

    @abstractmethod
    def as_coordinates(self, states: NDArray[np.uint16]) -> Draws:
        """From the core's rows, which have a state for each variable."""
