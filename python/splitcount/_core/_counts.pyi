from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray
from splitcount._core._control import Control, Key
from splitcount._core._tables import Proposal, Spaced, _Sums

_Lines: TypeAlias = NDArray[np.uint32]

def counts_blocks(
    table: _Sums, control: Control
) -> tuple[NDArray[np.int64], list[tuple[_Lines, _Lines, _Lines]]] | _Lines: ...
def count_counts(part: _Sums, budget: int | None, control: Control) -> int | None: ...
def counts_proposal(
    part: _Sums, transposed: bool, largest_first: bool, fitted: bool, control: Control
) -> Proposal | None: ...
def space_counts(part: _Sums, key: Key, control: Control) -> Spaced: ...
