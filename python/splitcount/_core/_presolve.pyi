from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from splitcount._core._control import Control

_Numbers: TypeAlias = tuple[int, ...]
_Limits: TypeAlias = tuple[int | None, int | None]
_WholeRow: TypeAlias = tuple[_Numbers, _Numbers, int | None, int | None]

class Infeasible(Exception): ...

class Presolve:
    name_of: Callable[[int], str]
    control: Control
    def __init__(
        self, rows: tuple[_WholeRow, ...], bounds: tuple[_Limits, ...], name_of: Callable[[int], str], control: Control
    ) -> None: ...
    def is_bounded(self) -> bool: ...
    def bounds(self) -> tuple[_Limits, ...]: ...
    def rows(self) -> list[_WholeRow]: ...
    def substitutions(self) -> list[tuple[int, int, _Numbers, _Numbers]]:
        """Each is (variable, constant, others, factors). If the others include it, they mean its later value."""

    def propagate(self) -> None: ...
    def tighten(self, variable: int, limits: _Limits) -> None: ...
    def solve_equations(self) -> None: ...
    def split(self) -> tuple[list[tuple[NDArray[np.int64], tuple[NDArray[Any], ...]]], list[int], _Numbers]:
        """Each part's variables and the fields of its BoxedRows; the variables in no row; and their spans."""
