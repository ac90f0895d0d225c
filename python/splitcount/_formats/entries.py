"""The entries of a factor graph's tables, from text."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from splitcount._model.checks import shown
from splitcount._model.wording import plural

_NUMBER = re.compile(rb"([-+]?)(\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?")
_ROUNDING = 1e-3


class BadEntry(Exception):
    """Its arguments are the message, and which of the words it is."""


def entries_of(words: Sequence[bytes]) -> NDArray[np.float64]:
    """No entry may be negative, or be lost to the range of a float."""
    try:
        values = np.fromiter(map(float, words), np.float64, len(words))
        doubtful = np.flatnonzero(~((values > 0) & (values < np.inf))).tolist()
        suspects = set(words) if b"_" in b"".join(words) else {words[index] for index in doubtful}
    except ValueError:
        suspects = set(words)
    if faults := {word: fault for word in suspects if (fault := _fault(word))}:
        index = next(index for index, word in enumerate(words) if word in faults)
        raise BadEntry(faults[words[index]].format(shown(words[index].decode())), index)
    return values


def _fault(word: bytes) -> str | None:
    if not (match := _NUMBER.fullmatch(word)):
        return "expected a number, not {}"
    if not match[2].strip(b"0."):
        return None
    if match[1] == b"-":
        return "{} is negative. Tables must hold weights or probabilities, and not their logarithms"
    return None if 0 < float(word) < np.inf else "{} is not between 1e-308 and 1e308: rescale its table"


def sums_to_one(table: NDArray[np.float64]) -> bool:
    """Along the last axis, to within the rounding of a file."""
    return bool(table.max() <= 1 + _ROUNDING and np.abs(table.sum(axis=-1) - 1).max() <= _ROUNDING)


def note_on_sums(tables: Sequence[str]) -> list[str]:
    note = f"Probabilities do not add up to 1 in {plural(len(tables), 'table')}, such as {''.join(tables[:1])}."
    return [f"{note} They are used as written."] if tables else []
