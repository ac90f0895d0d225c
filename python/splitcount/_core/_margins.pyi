import numpy as np
from numpy.typing import NDArray

from .._parts import Table
from ._control import Control

def table_blocks(
    table: Table, control: Control
) -> tuple[NDArray[np.uint32], NDArray[np.uint32], NDArray[np.uint32]] | NDArray[np.uint32]: ...
