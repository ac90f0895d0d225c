"""Whether the numbers in a table can be taken at face value. Presence needs only to know which are 0."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

import numpy as np

from splitcount._model.checks import shown

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from splitcount._formats.grids.grid import Grid

_DECIMAL_OR_THOUSANDS = re.compile(r"\+?[1-9]\d{0,2}([.,])\d{3}")


def doubt_about_amounts(grid: Grid, codes: NDArray[np.int32]) -> str | None:
    """Why the cells that hold `codes` may not mean the values that were read."""
    is_used = np.zeros(len(grid.words), dtype=bool)
    is_used[codes] = True
    words = [word for code in np.flatnonzero(is_used) if not (word := grid.words[code]).isdigit()]
    decimal_marks = {match[1] for word in words if (match := re.fullmatch(r"(?:0|\d{4,})([.,])\d+", word))}
    for word in words:
        if grid.separator and (match := _DECIMAL_OR_THOUSANDS.fullmatch(word)) and match[1] not in decimal_marks:
            return f"{shown(word)} may be a decimal, or thousands"
        if word.endswith("%"):
            return f"{shown(word)} is a percentage"
    return None
