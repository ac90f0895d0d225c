from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from splitcount._core._control import Control, Key

class Factors:
    @staticmethod
    def of_tables(
        sizes: NDArray[np.uint32],
        arities: NDArray[np.uint32],
        scopes: NDArray[np.uint32],
        values: NDArray[np.float64],
        allowed: NDArray[np.bool_],
        for_draws: bool,
        control: Control,
    ) -> Factors | None: ...
    @staticmethod
    def of_formula(
        variables: int,
        literals: NDArray[np.int32],
        odds: Sequence[tuple[int, int]] | None,
        budget: int | None,
        control: Control,
        *,
        for_marginals: bool = False,
    ) -> Factors | None: ...
    @property
    def steps(self) -> int: ...
    @property
    def states(self) -> list[list[int]]: ...
    def elimination(self) -> Elimination: ...
    def order(
        self, rule: int, key: Key, budget: int, control: Control
    ) -> tuple[NDArray[np.uint32], float, int] | None: ...
    def mini_buckets(self, order: NDArray[np.uint32], entries: float, passes: int, control: Control) -> MiniBuckets: ...
    def marginals(self, order: NDArray[np.uint32], control: Control) -> NDArray[np.float64]: ...

class Elimination:
    def count(self, budget: int, control: Control) -> tuple[int, int] | None: ...
    @property
    def steps(self) -> int: ...
    @property
    def steps_ahead(self) -> float: ...
    @property
    def is_hopeless(self) -> bool: ...
    @property
    def order(self) -> tuple[NDArray[np.uint32], float] | None: ...

class MiniBuckets:
    @property
    def log_bound(self) -> float: ...
    @property
    def is_split(self) -> bool: ...
    @property
    def entries(self) -> float: ...
    @property
    def steps_per_particle(self) -> list[float]: ...
    def replicates(
        self, particles: int, draws: int, keys: Sequence[Key], control: Control
    ) -> list[tuple[float, NDArray[np.uint16]]]: ...
