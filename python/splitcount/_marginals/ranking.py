"""Which values to show, where there are too many for a screen."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from splitcount._marginals.figures import Entries

MOST_SHOWN = 40
_AT_EACH_END = 15


def is_proved_at(entries: Entries, value: float) -> NDArray[np.bool_]:
    return np.asarray((entries.values == value) & (entries.errors == 0))


def shown(entries: Entries, are_chances: bool) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """All in their own order, or else the highest and then the lowest of those that are not certain."""
    if len(entries.values) <= MOST_SHOWN:
        return np.arange(len(entries.values)), np.arange(0)
    is_certain = are_chances & (is_proved_at(entries, 0) | is_proved_at(entries, 1))
    places = np.flatnonzero(~is_certain & ~np.isnan(entries.values))
    places = places[np.argsort(-entries.values[places], kind="stable")]
    return (places, places[:0]) if len(places) <= MOST_SHOWN else (places[:_AT_EACH_END], places[-_AT_EACH_END:])
