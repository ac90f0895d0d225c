"""A formula in the form that the Rust core takes."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from splitcount._model.part import Part


@dataclass(frozen=True, eq=False)
class Clauses(Part):
    """DIMACS literals, each clause ended by 0. After simplification no clause is empty or names a variable twice."""

    variables: int
    literals: NDArray[np.int32]

    @property
    def size(self) -> int:
        return len(self.literals)
