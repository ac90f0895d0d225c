from collections.abc import Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray
from splitcount._core._control import Control, Key

_Piece: TypeAlias = tuple[NDArray[np.uint32], NDArray[np.int32], NDArray[np.uint8]]

class ReducedFormula:
    @property
    def free(self) -> NDArray[np.uint32]: ...
    @property
    def parts(self) -> list[_Piece]: ...
    @property
    def crumbs(self) -> _Piece: ...
    @property
    def forced(self) -> list[int]: ...
    @property
    def merged(self) -> list[tuple[int, int]]: ...
    @property
    def has_model(self) -> bool: ...
    @property
    def variables(self) -> int: ...
    def complete(self, rows: NDArray[np.uint8]) -> None: ...

class FormulaCounter:
    def __init__(
        self,
        variables: int,
        literals: NDArray[np.int32],
        roles: NDArray[np.uint8] | None,
        odds: Sequence[tuple[int, int]] | None,
        tracing: bool,
    ) -> None: ...
    @property
    def steps(self) -> int: ...
    def count(self, budget: int | None, control: Control) -> tuple[int, int] | None: ...
    def draw(self, n: int, key: Key, control: Control) -> NDArray[np.uint8]: ...

def reduce_formula(
    variables: int,
    literals: NDArray[np.int32],
    xors: NDArray[np.int32],
    roles: NDArray[np.uint8] | None,
    control: Control,
) -> ReducedFormula | None: ...
def find_formula_models(
    variables: int, literals: NDArray[np.int32], assumptions: Sequence[int], key: Key, budget: int, control: Control
) -> tuple[NDArray[np.uint8], NDArray[np.uint8]]: ...
