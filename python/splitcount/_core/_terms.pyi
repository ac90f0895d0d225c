from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from splitcount._core._control import Control, Key

class Circuit:
    @staticmethod
    def recover(
        variables: int,
        literals: NDArray[np.int32],
        roles: NDArray[np.uint8] | None,
        log_weights: NDArray[np.float64],
        control: Control,
    ) -> Circuit | None: ...
    @property
    def share_in_gates(self) -> float: ...
    def cover(self, log_cutoff: float, budget: int, control: Control) -> Cover: ...

class Cover:
    @property
    def steps(self) -> int: ...
    @property
    def log_bound(self) -> float: ...
    @property
    def log_unfinished(self) -> float: ...
    @property
    def terms(self) -> int: ...
    def trials(
        self, blocks: int, draws: int, keys: Sequence[Key], control: Control
    ) -> list[tuple[int, NDArray[np.uint8], int]]: ...
