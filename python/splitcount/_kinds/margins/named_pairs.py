"""Forbidden pairs that go by the names of rows, columns or nodes."""

from __future__ import annotations

import numbers
from collections import Counter
from collections.abc import Collection, Hashable
from typing import Any

from splitcount._kinds.margins.pairs import is_mask, listed_pairs
from splitcount._model.checks import shown
from splitcount._model.errors import InputError


def positions_of(forbidden: Any, rows: Collection[Hashable] | None, columns: Collection[Hashable] | None) -> Any:
    """`forbidden` with positions for its names. A whole number is a position already."""
    if is_mask(forbidden) or (rows is None and columns is None):
        return forbidden
    pairs = listed_pairs(forbidden)
    if not len(pairs):
        return pairs
    first, second = _Axis(rows), _Axis(columns)
    placed = [(first.place(u, f"forbidden[{i}]"), second.place(v, f"forbidden[{i}]")) for i, (u, v) in enumerate(pairs)]
    # An array of numbers stays one, since it may yet turn out to be a mask of 0s and 1s.
    return placed if isinstance(pairs, list) or pairs.dtype.kind not in "iuf" else pairs


class _Axis:
    def __init__(self, names: Collection[Hashable] | None) -> None:
        self._counts = Counter(() if names is None else list(names))
        self._places: dict[Any, Any] = {} if names is None else {name: place for place, name in enumerate(names)}

    def place(self, item: Any, where: str) -> Any:
        if isinstance(item, numbers.Real):
            if self._places.get(item, self._places.get(str(item), item)) != item:
                raise InputError(
                    f"{where} holds {shown(item)}, which may be a name, or a position counting from 0. "
                    "Pass a boolean mask"
                )
            return item
        bearers = self._counts[item] if isinstance(item, Hashable) else 0
        if bearers != 1:
            raise InputError(f"{where} holds {shown(item)}, but {'several have' if bearers else 'none has'} that name")
        return self._places[item]
