from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from splitcount._core._control import Control, Key

class TreeRun:
    log_estimate: float
    log_relaxed: float
    variance: float
    depth: int
    steps: int
    kept: float
    stuck: float
    unsure: float
    rescued: float
    calls: int
    solver_steps: int
    cores: NDArray[np.int32]
    surveys: NDArray[np.float64]
    draws: NDArray[np.uint8]

class Tree:
    def __init__(
        self, literals: NDArray[np.int32], order: NDArray[np.uint32], shown: int, control: Control
    ) -> None: ...
    def run_smc(
        self,
        proposal: tuple[NDArray[np.float64], NDArray[np.bool_], NDArray[np.int32], Sequence[int], NDArray[np.float64]],
        effort: tuple[int, tuple[int, int], int, bool],
        key: Key,
        indices: tuple[int, int],
        control: Control,
    ) -> list[TreeRun]: ...

def connected_order(
    literals: NDArray[np.int32], priorities: NDArray[np.float64], control: Control
) -> NDArray[np.uint32]: ...
def warm_up_solver(
    variables: int, literals: NDArray[np.int32], key: Key, budget: int, control: Control
) -> tuple[NDArray[np.int32], NDArray[np.float64], NDArray[np.bool_], int]: ...
