import numpy as np
from numpy.typing import NDArray
from splitcount._core._control import Control

class DimacsError(Exception): ...

class Dimacs:
    variables: int
    literals: NDArray[np.int32]
    show: list[int] | None
    xors: NDArray[np.int32]
    multiplier: int
    scale: tuple[str, int] | None
    weights: list[tuple[int, str, int]] | None
    notation: str | None
    notes: list[str]
    warnings: list[str]

def parse_dimacs(
    text: bytes, most_variables: int, most_literals: int, most_multiplier_bits: int, control: Control
) -> Dimacs: ...
