"""From the names in a list to the numbers of nodes, rows or columns."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

import numpy as np

from splitcount._formats.grids.cells import NUMBER
from splitcount._model import limits
from splitcount._model.checks import shown

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from splitcount._formats.grids.grid import Grid

_FLOAT = re.compile(r"-?\d{1,15}\.0+|-?\d(?:\.\d+)?[eE]\+?0?(?:\d|1[0-4])")


def numbered(grid: Grid, codes: NDArray[np.int32], what: str) -> tuple[list[str], NDArray[np.int64]]:
    """The distinct names, and the number of each entry. Numbers keep their order, and names go as they appear."""
    used, first_seen = np.unique(codes, return_index=True)
    is_numeric = (grid.word_sorts[used] == NUMBER).all()
    used = used[np.argsort(grid.word_values[used] if is_numeric else first_seen, kind="stable")]
    names = [_plain_number(grid.words[code]) if is_numeric else grid.words[code] for code in used]
    number_of: dict[str, int] = {}
    numbers = np.zeros(len(grid.words), dtype=np.int64)
    numbers[used] = [number_of.setdefault(name, len(number_of)) for name in names]
    limits.check_limit(what, len(number_of), limits.NODES)
    return list(number_of), numbers[codes]


def case_notes(names: list[str]) -> list[str]:
    spellings: dict[str, str] = {}
    for name in names:
        if (other := spellings.setdefault(name.casefold().rstrip("."), name)) != name:
            return [
                f"{shown(other)} and {shown(name)} differ only in letter case or a full stop, and count as two names."
            ]
    return []


def _plain_number(word: str) -> str:
    """A column with a gap in it comes out of pandas as 7.0, where the other has 7."""
    return str(int(float(word))) if _FLOAT.fullmatch(word) and float(word).is_integer() else word
