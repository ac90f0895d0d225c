"""Columns that sit among a table's data but are something else: coordinates, measurements, ids and totals."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

if TYPE_CHECKING:
    from numpy.typing import NDArray

_TOTAL = re.compile(r"(?:(?:grand|row|column|col)[ _.]?)?(?:totals?|sums?|totaux|totale?|somme|summe|gesamt|suma):?")
_QUANTITIES = (
    "lat|latitude|latitud|lon|long|lng|longitude|longitud|easting|northing|utm|coords?|coordinates?|elev|elevation"
    "|alt|altitude|altitud|depth|height|slope|aspect|area|dist|distance|isolation|ph|temp|temperature|precip"
    "|precipitation|rain|rainfall|humidity|moisture|salinity|conductivity|oxygen|effort|year|yr|month|day|date|time"
    "|week|season|age|mass|weight|size|length|richness|diversity|total|sum|mean|chr|chrom|chromosome|start|end|pos"
    "|position|entrez|entrezid|geneid|taxid|index|unnamed|subtotal|höhe|hoehe|fläche|tiefe|jahr|année|año|profondeur"
    "|superficie|elevación|profundidad"
)
_LABELS = (
    "site|plot|sample|station|transect|quadrat|block|rep|replicate|group|treatment|habitat|zone|region|batch|cluster"
)
_BEFORE = "decimal|mean|avg|min|max|annual|soil|water|air|site|plot|island|body|gene|species|sampling|utm|[xy]"
_UNITS = "m|km|cm|mm|ft|ha|km2|m2|kg|g|deg|degrees|asl|masl|pct|percent"
_AFTER = f"{_UNITS}|dd|mean|min|max|position|abundance|[cnewxy]"
_TALLIED = "species|spp|taxa|otus|sites|samples|mutations|genes|individuals"
_NUMBER = "no|nr|num|number|code"
# A whole name is matched, so that "Long Island", "Plot 3" and "Site C" stay data.
_NOT_DATA = re.compile(
    rf"(?:(?:{_BEFORE}) ){{0,2}}(?:(?:{_QUANTITIES})(?: (?:{_AFTER}|{_NUMBER})){{0,2}}"
    rf"|(?:{_LABELS})(?: (?:{_NUMBER}))?)|(?:[a-z]+ )*id|unnamed 0"
    rf"|(?:n|no|num|number|total)(?: of)? (?:{_TALLIED})|dist(?:ance)? (?:to|from) .+|(?:site|plot|grid) [xy]"
)
_WITH_UNIT = re.compile(rf"\D{{3,}}?(?:[_.](?:{_UNITS}|%)|[ _]?[(\[](?:{_UNITS}|%|°C?)[)\]])")
_AXES = ("x", "y", "z")


class Oddity(NamedTuple):
    column: int
    reason: str
    is_sure: bool  # known by its name or by its numbering the rows, and not only by the size of its numbers


def plain_name(name: str) -> str:
    """Lower-case words with no unit in brackets: "decimal latitude" for "decimalLatitude (°N)"."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", re.split(r"[(\[]", name[:100])[0])
    return " ".join(re.findall(r"[^\W_]+", spaced.lower()))


def is_called_total(name: str) -> bool:
    return _TOTAL.fullmatch(name.lower()) is not None


def names_totals(name: str) -> bool:
    """Whether a line of this name holds totals, provided that it adds up."""
    return name.lower() in ("all", "overall", "(all)") or is_called_total(name)


def is_called_other_than_data(name: str) -> bool:
    return _NOT_DATA.fullmatch(plain_name(name)) is not None


def holds_totals(last: NDArray[Any], rest: NDArray[Any]) -> bool:
    """Whether `last` adds up, or counts, the cells in each row of `rest`."""
    return any(np.allclose(last, sums) for sums in (rest.sum(axis=1), np.count_nonzero(rest, axis=1)))


def place_of_totals(values: NDArray[Any], names: Sequence[str]) -> int | None:
    """The last column that is named like totals, if it adds up."""
    for place in [place for place, name in enumerate(names) if names_totals(name)][-1:]:
        if len(names) > 1 and holds_totals(values[:, place], np.delete(values, place, axis=1)):
            return place
    return None


def odd_columns(values: NDArray[Any], names: Sequence[str] | None) -> list[Oddity]:
    """From left to right. A column of 0s and 1s is never odd."""
    graded = ((values != 0) & (values != 1)).any(axis=0)
    if not graded.any():
        return []
    found = {oddity.column: oddity for oddity in oddly_named(values, names)}
    if len(values) >= (3 if graded.sum() == 1 else 5) and values.shape[1] > 2:
        for column in np.flatnonzero((values[0] <= 1) & (values[-1] == values[0] + (len(values) - 1.0))).tolist():
            if (np.diff(values[:, column]) == 1).all() and (len(values) >= 5 or column == 0):
                found.setdefault(column, Oddity(column, "numbers the rows", len(values) >= 5))
    others = np.setdiff1d(np.arange(values.shape[1]), list(found), assume_unique=True)
    rest = values[:, others] if found else values
    if len(rest) >= 3 and len(others) >= 3:
        for unlike, reason in (
            (_among_bits(rest, graded[others]), "holds other numbers, where the rest hold 0 or 1"),
            (_fractions_among_wholes(rest), "holds fractions, where the rest hold whole numbers"),
            (_far_larger(rest), "holds far larger numbers than the rest"),
        ):
            for column in others[unlike].tolist():
                found.setdefault(column, Oddity(column, reason, False))
    return sorted(found.values())


def oddly_named(values: NDArray[Any], names: Sequence[str] | None) -> list[Oddity]:
    if not names:
        return []
    has_axes = any(len(name) > 2 for name in names) and {"x", "y"} <= {name.lower() for name in names}
    graded = np.flatnonzero(((values != 0) & (values != 1)).any(axis=0)).tolist()
    odd = [c for c in graded if is_called_other_than_data(names[c]) or (has_axes and names[c].lower() in _AXES)]
    # Where many columns have a unit, it is that of the data.
    with_unit = [c for c in graded if _WITH_UNIT.fullmatch(names[c][:100])]
    odd = sorted({*odd, *with_unit}) if 3 * len(with_unit) <= len(graded) else odd
    # "Area C" is one of a series if there is an "Area B".
    series = {_series(name) for name in names if not is_called_other_than_data(name)} - {None} if odd else set()
    return [Oddity(c, "is named like a measurement or a label", True) for c in odd if _series(names[c]) not in series]


def _series(name: str) -> str | None:
    stem, _, letter = plain_name(name).rpartition(" ")
    return stem if stem and len(letter) == 1 and letter.isalpha() else None


def _among_bits(values: NDArray[Any], graded: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """Rare species hold only 0 and 1 too, but then they have few 1s, and the common ones have some."""
    ones, filled = np.count_nonzero(values == 1, axis=0), np.count_nonzero(values, axis=0)
    bits, ones_in_bits = int((~graded).sum()), int(ones[~graded].sum())
    if bits < max(3, graded.sum()) or ones_in_bits < 1.5 * bits:
        return np.zeros_like(graded)
    is_striking = (values.max(axis=0) >= 10) | (values % 1 != 0).any(axis=0)
    unlike = (filled >= 2) & np.where(
        is_striking, ones <= 1 + filled // 10, (ones_in_bits >= 30) & (2 * ones <= filled)
    )
    return graded & bool((unlike & (3 * filled >= len(values)))[graded].all())


def _fractions_among_wholes(values: NDArray[Any]) -> NDArray[np.bool_]:
    fractions = np.count_nonzero(values % 1, axis=0)
    unlike: NDArray[np.bool_] = fractions > 0
    if 3 * unlike.sum() > len(unlike) or (2 * fractions[unlike] < len(values)).any():
        return np.zeros_like(unlike)
    return unlike & all(len(set(column.tolist())) > 2 for column in values.T[unlike])


def _far_larger(values: NDArray[Any]) -> NDArray[np.bool_]:
    least = np.min(values, axis=0, where=values != 0, initial=values.max())
    unlike: NDArray[np.bool_] = (least >= 100) & (2 * np.count_nonzero(values, axis=0) > len(values))
    if 3 * unlike.sum() > len(unlike):
        return np.zeros_like(unlike)
    larger: NDArray[np.bool_] = unlike & (least > 5.0 * values.max(axis=0)[~unlike].max())
    return larger


def core_sums(rows: NDArray[np.intp], columns: NDArray[np.intp]) -> tuple[tuple[int, ...], ...]:
    """Equal for 0/1 tables that must have the same count: those that differ only in full or empty lines."""
    rows, columns = np.sort(rows), np.sort(columns)
    while True:
        shape = len(rows), len(columns)
        for _ in range(2):
            full = rows == len(columns)
            rows, columns = columns - full.sum(), rows[~full & (rows > 0)]
        if shape == (len(rows), len(columns)):
            return tuple(rows.tolist()), tuple(columns.tolist())


def changes_count(values: NDArray[Any], columns: list[int]) -> bool:
    """Whether the presence table may have another count without these columns."""
    whole, rest = (
        core_sums(table.sum(axis=1), table.sum(axis=0)) for table in (values != 0, np.delete(values != 0, columns, 1))
    )
    return whole != rest
