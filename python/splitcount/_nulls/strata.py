"""The argument `strata`: a group for each row of a table."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from splitcount._model import limits
from splitcount._model.checks import items_of, shown
from splitcount._model.errors import InputError
from splitcount._model.wording import plural


def is_name(strata: object) -> bool:
    return strata is not None and (isinstance(strata, str) or not isinstance(strata, Iterable))


def numbered_groups(strata: Any, height: int, labels: Iterable[Hashable] | None) -> NDArray[np.int64] | None:
    """A mapping or a Series is matched to the rows by their `labels`, and anything else by position."""
    if strata is None:
        return None
    if is_name(strata):
        raise InputError(f"strata is {shown(strata)}, but this table's columns have no names. Give each row's group")
    if labels is not None and hasattr(strata, "iloc") and strata.ndim == 1:
        labels = list(labels)
        strata = _matched(strata, labels)
    if isinstance(strata, Mapping):
        labels = list(range(height) if labels is None else labels)[:height]
        if lost := [label for label in labels if label not in strata]:
            raise InputError(f"strata gives no group for the row {shown(lost[0])}")
        strata = [strata[label] for label in labels]
    groups = items_of("strata", strata, "the name of a column, or a group for each row", limits.NODES)
    if len(groups) != height:
        raise InputError(
            f"strata has {plural(len(groups), 'item')}, but the table has {plural(height, 'row')}. "
            "To group its columns, transpose it"
        )
    numbers: dict[Hashable, int] = {}
    return np.array([numbers.setdefault(_checked(row, it), len(numbers)) for row, it in enumerate(groups)], np.int64)


def _matched(series: Any, labels: list[Hashable]) -> Any:
    """A Series that was given no labels of its own goes by position."""
    own = list(series.index)
    if own == labels or (own == list(range(len(own))) and not set(labels) <= set(own)):
        return series
    if len(set(own)) < len(own):
        raise InputError("strata has other labels than the table's rows, and some repeat. Pass list(strata)")
    return dict(series.items())


def _checked(row: int, group: Any) -> Hashable:
    try:
        hash(group)
        if group is not None and group == group:
            return group  # type: ignore[no-any-return]
    except TypeError:  # a list has no hash, and pandas' NA no truth
        pass
    raise InputError(f"strata must give row {row} (counting from 0) a group, not {shown(group)}")
