"""Rows and columns within a matrix that are not data: each is refused, left out or remarked on."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from splitcount._formats.grids.cells import MARK, NUMBER
from splitcount._formats.grids.grid import is_binary
from splitcount._formats.grids.layout import like_codes
from splitcount._formats.grids.selection import NO_MORE
from splitcount._kinds.margins.odd_columns import Oddity, changes_count, odd_columns, oddly_named, place_of_totals
from splitcount._model.checks import shown
from splitcount._model.errors import InputError

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from splitcount._formats.options import Options


def stray_columns(
    values: NDArray[np.float64],
    sorts: NDArray[np.uint8],
    names: list[str],
    row_names: list[str] | None,
    places: NDArray[np.intp],
    options: Options,
) -> tuple[list[int], list[str]]:
    """The columns to leave out, and notes. `places` says where in the file each stands, from 0."""
    are_data = {0} if options.row_names is False and places[0] == 0 else set()
    are_data |= {len(places) - 1} if options.totals is False else set()
    labels = _codes_after_index(values, names, row_names) + _marks_among_numbers(sorts)
    found = {odd.column: odd for odd in (*labels, *_more_totals(values, names, options), *odd_columns(values, names))}
    odd = [found[column] for column in sorted(found.keys() - are_data)]
    return _settled(
        "column", values, odd, [name or str(place + 1) for name, place in zip(names, places, strict=True)], options
    )


def stray_rows(values: NDArray[np.float64], names: list[str] | None, options: Options) -> tuple[list[int], list[str]]:
    found = {odd.column: odd for odd in (*oddly_named(values.T, names), *_more_totals(values.T, names, options))}
    odd = [found[row] for row in sorted(found) if options.totals is not False or row < len(values) - 1]
    return _settled("row", values.T, odd, names or [], options)


def _more_totals(values: NDArray[np.float64], names: list[str] | None, options: Options) -> list[Oddity]:
    """One line of totals is gone already."""
    place = None if options.totals is False else place_of_totals(values, names or [])
    return [] if place is None else [Oddity(place, "holds totals", True)]


def _codes_after_index(values: NDArray[np.float64], names: list[str], row_names: list[str] | None) -> list[Oddity]:
    """pandas and R number the rows of a data frame, and its own labels then come second."""
    is_index = any(row_names == list(map(str, range(first, first + len(values)))) for first in (0, 1))
    is_coded = is_index and len(names) > 2 and like_codes(values[:, 0], values[:, 1:]) and not is_binary(values)
    return [Oddity(0, "may hold labels", False)] if is_coded and not names[0].isdecimal() else []


def _marks_among_numbers(sorts: NDArray[np.uint8]) -> list[Oddity]:
    """Such as a column of yes and no that says whether a site is protected."""
    marked, numbered = (sorts == MARK).any(axis=0), (sorts == NUMBER).any(axis=0)
    if (marked & numbered).any() or 2 * marked.sum() >= numbered.sum():
        return []
    return [
        Oddity(column, "holds words, where the rest hold numbers", False) for column in np.flatnonzero(marked).tolist()
    ]


def _settled(
    line: str, values: NDArray[np.float64], odd: list[Oddity], names: list[str], options: Options
) -> tuple[list[int], list[str]]:
    if not odd or NO_MORE in options.drop:
        return [], []
    sure = [each.column for each in odd if each.is_sure]
    said = [f"the {line} {shown(names[each.column])} {each.reason}" for each in odd]
    are_all = len(sure) == values.shape[1]
    if options.every_cell_matters or are_all or changes_count(values, [each.column for each in odd]):
        more = f", and {len(odd) - 1:,} more may not be data" if len(odd) > 1 else ""
        drops = " ".join(f"--drop {_quoted(names[each.column])}" for each in odd[:8])
        raise InputError(
            f"{said[0]}{more}. Leave out what is not data with {drops}. If the rest is data, add --drop {NO_MORE}"
        )
    return sure, [
        f"{remark[0].upper()}{remark[1:]}. It was {'left out' if each.is_sure else 'kept'}, "
        "which changes the shape of a sample but not the count."
        for remark, each in zip(said[:20], odd, strict=False)
    ]


def _quoted(name: str) -> str:
    return name if name.replace("_", "").isalnum() else f'"{name[:100]}"'
