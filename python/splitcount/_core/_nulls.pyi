from collections.abc import Sequence
from typing import Protocol

import numpy as np
from numpy.typing import NDArray
from splitcount._core._control import Control, Key

class _Observed(Protocol):
    """It has `kind`, `shape`, `forbidden`, `strata`, `strata_side` and `keep` too."""

    @property
    def entries(self) -> NDArray[np.int64]: ...

class _Tail(Protocol):
    """It has `value`, `sign`, `observed` and `function` too."""

    @property
    def tie(self) -> float: ...

class Statistic:
    def __init__(self, name: str, observed: _Observed, among: Sequence[int], control: Control) -> None: ...
    @property
    def observed(self) -> NDArray[np.float64]: ...

class Null:
    def __init__(self, observed: _Observed, rounds: int | None, key: Key, control: Control) -> None: ...
    @property
    def rounds(self) -> int: ...
    @property
    def mixes(self) -> bool: ...
    def entries(self, first: int, n: int, control: Control) -> list[NDArray[np.int64]]: ...
    def values(self, statistic: Statistic, first: int, n: int, control: Control) -> NDArray[np.float64]: ...

class Tails:
    def __init__(self, null: Null, statistic: Statistic | None, key: Key, control: Control) -> None: ...
    def aimed_spacing(self, key: Key, control: Control) -> int | None: ...
    def aimed_values(
        self, chains: Sequence[tuple[int, int]], spacing: int, key: Key, control: Control
    ) -> NDArray[np.float64]: ...
    def pilot(
        self, tail: _Tail, patience: int, key: Key, control: Control
    ) -> tuple[list[tuple[float, int, int]], float]: ...
    def runs(
        self,
        tail: _Tail,
        rungs: Sequence[tuple[float, int, int]],
        runs: Sequence[tuple[int | None, Key]],
        control: Control,
    ) -> list[float]: ...
