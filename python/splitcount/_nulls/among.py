"""The argument `among`: the rows that a statistic reads."""

from __future__ import annotations

import csv
import difflib
import numbers
from collections import Counter
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from splitcount._model import limits
from splitcount._model.checks import items_of, shown
from splitcount._model.errors import InputError
from splitcount._model.wording import plural


def rows_among(among: Any, height: int, labels: Sequence[Hashable] | None) -> list[int]:
    """A label goes before a position. Text is a list with commas, as on the command line, unless it is a label."""
    rows = _Rows(height, labels)
    if isinstance(among, str):
        among = [among] if rows.has(among) else _split(among)
    items = list(items_of("among", among, "a list of rows, or a boolean mask", limits.NODES, ordered=False))
    if items and all(isinstance(item, bool | np.bool_) for item in items):
        if len(items) != height:
            raise InputError(f"among is a mask of {plural(len(items), 'row')}, but the table has {height:,}")
        is_reordered = hasattr(among, "iloc") and labels is not None and list(among.index) != list(labels)
        chosen = among.index[np.array(items)] if is_reordered and all(map(rows.has, among.index)) else None
        places = np.flatnonzero(items).tolist() if chosen is None else sorted(map(rows.place, chosen))
    else:
        places = list(map(rows.place, items))
    for place, _ in (pair for pair in Counter(places).items() if pair[1] > 1):
        raise InputError(f"among holds the row {shown(place if labels is None else labels[place])} more than once")
    if len(places) < 2:
        raise InputError(f"among must hold two rows or more, not {len(places)}")
    return sorted(places) if isinstance(among, set | frozenset) else places


def _split(text: str) -> list[str]:
    try:
        return [name.strip() for line in csv.reader(text.splitlines(), skipinitialspace=True) for name in line]
    except csv.Error as error:
        raise InputError(f"among cannot be read as names with commas between them: {error}") from None


class _Rows:
    def __init__(self, height: int, labels: Sequence[Hashable] | None) -> None:
        self._height, self._bearers = height, Counter(() if labels is None else labels)
        self._places = {} if labels is None else {label: place for place, label in enumerate(labels)}
        self._has_numbers = any(isinstance(label, numbers.Real) or str(label).isdecimal() for label in self._places)

    def has(self, item: Any) -> bool:
        try:
            return item in self._places
        except TypeError:
            return False

    def place(self, item: Any) -> int:
        is_whole = isinstance(item, numbers.Integral)
        for label in (item, str(item)) if is_whole else (item,):
            if self.has(label):
                if self._bearers[label] > 1:
                    raise InputError(f"among holds {shown(item)}, but several rows have that name")
                return self._places[label]
        if not self._places and isinstance(item, str) and item.isdecimal() and len(item) < 10:
            item, is_whole = int(item), True
        if is_whole and not self._has_numbers and 0 <= item < self._height:
            return int(item)
        if not self._places:
            raise InputError(
                f"among holds {shown(item)}, but the rows have no names. Give positions from 0 to {self._height - 1:,}"
            )
        names = {str(label).casefold(): label for label in self._places}
        near = ", ".join(shown(names[name]) for name in difflib.get_close_matches(str(item).casefold(), names))
        remedy = f"The nearest are {near}" if near else "If it is a column, transpose the table (--transpose)"
        raise InputError(f"among holds {shown(item)}, but no row has that name. {remedy}")
