"""Quick counts of lines and words, so that a file past a limit is refused before it is parsed."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    from numpy.typing import NDArray

_CHUNK = 1 << 20


def filled_lines(text: bytes) -> int:
    """The lines that are not blank, and do not start with # or %."""
    starts = (after[before == ord("\n")] for before, after in _neighbours(text.translate(None, b" \t")))
    return sum(int(np.count_nonzero(~np.isin(start, list(b"\n#%")))) for start in starts)


def words_in(text: bytes) -> int:
    return sum(int(np.count_nonzero((before <= ord(" ")) & (after > ord(" ")))) for before, after in _neighbours(text))


def columns_in(text: bytes, start: int, separator: str | None, width: int) -> Iterator[list[bytes]]:
    """The cells from `start` on, a chunk of whole lines at a time. Chunks that are not plain rows are left out."""
    while (end := text.find(b"\n", start + _CHUNK) + 1 or len(text)) > start:
        chunk, start = text[start:end].strip(b"\n"), end
        if separator is None:
            cells = chunk.split()
        else:
            cells = chunk.translate(None, b' "').replace(b"\n", separator.encode()).split(separator.encode())
        if len(cells) == width * (chunk.count(b"\n") + 1) and b"#" not in chunk and b"%" not in chunk:
            yield cells


def _neighbours(text: bytes) -> Iterator[tuple[NDArray[np.uint8], NDArray[np.uint8]]]:
    """Each byte beside the one before it, a chunk at a time. A line end comes before the first."""
    for start in range(0, len(text), _CHUNK):
        chunk = np.frombuffer(text[start - 1 : start + _CHUNK] if start else b"\n" + text[:_CHUNK], dtype=np.uint8)
        yield chunk[:-1], chunk[1:]
