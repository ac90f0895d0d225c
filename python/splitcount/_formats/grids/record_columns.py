"""Whether a grid is a table in long form, and which columns then hold its records."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING, NamedTuple, NoReturn

import numpy as np

from splitcount._formats.grids.cells import MARK, NUMBER, TEXT
from splitcount._formats.grids.grid import Grid, all_distinct, distinct, is_binary
from splitcount._formats.grids.selection import NO_MORE, top_row
from splitcount._kinds.margins.odd_columns import holds_totals, is_called_other_than_data, names_totals, plain_name

if TYPE_CHECKING:
    from splitcount._formats.options import Options


def _called(words: str) -> re.Pattern[str]:
    return re.compile(rf"(?:{words})s?(?: ?(?:id|name|code|number|no|symbol|barcode))?")


# A place and a thing are of two sorts even where their names coincide.
_PLACE = _called(
    "site|plot|sample|station|location|locality|island|quadrat|transect|trap|lake|patient|case|tumou?r(?: sample)?"
    "|specimen|document|doc|user|customer|basket|transaction|order|row"
)
_THING = _called(
    "species|spp?|taxon|taxa|otu|asv|scientific|espèce|especie|art|gene|hugo|mutation|feature|term|word|item|product"
    "|movie|film|column|col"
)
_PARTY = _called(
    "(?:plant|pollinator|insect|visitor|animal|bird|fish|host|parasite|lower|higher)(?: species| sp)?|person|actor"
    "|author|event|paper|var[12]|variable"
)
_COUNT = re.compile(
    r"(?:(?:total|no|num|number|n)(?: of)? )?(?:counts?|n|abund|abundances?|abondance|anzahl|freq|frequency|value"
    r"|number|(?:individual|read) count|individuals|visits|interactions|cover|presence|present|occurrences?|pa|reads"
    r"|quantity|qty|biomass|density|rating|mutated|total)"
)
_MOST_FACTORS = 6
_SPARSEST = 16  # combinations of levels for each that is listed
_WEIGHT = re.compile(r"weights?|strength|width")


class Listing(NamedTuple):
    start: int  # the row of the first record
    columns: list[int]  # of the row, of the column and perhaps of the count


def is_called_count(name: str) -> bool:
    return bool(_COUNT.fullmatch(plain_name(name)))


def is_called_weight(name: str) -> bool:
    return bool(_WEIGHT.fullmatch(plain_name(name)))


def find_listing(grid: Grid, options: Options) -> Listing | None:
    """None leaves the grid to be a matrix or a list of edges. One that may or may not hold records is refused."""
    survey = _Survey(grid, options)
    if len(survey.rows) < 2 or len(survey.columns) < 2:
        return None
    if len(survey.columns) > 3:
        survey.refuse_long_listing()
    elif listing := survey.short_listing():
        return listing
    survey.refuse_crossed_levels()
    return None


class _Survey:
    def __init__(self, grid: Grid, options: Options) -> None:
        self.options = options
        top, width = top_row(grid), grid.body.width
        self.names = (top.names + [""] * width)[:width]
        below = grid.only_rows(slice(top.row + 1, None))
        self.is_worded = ((below.sorts[:, :width] == TEXT).sum(axis=0) * 2 > len(below)).tolist()
        above_numbers = any(
            grid.word_sorts[grid.codes[top.row, c - top.is_short]] == TEXT for c in self._numeric(width)
        )
        has_roles = sum(map(self._has_role, range(width))) >= 2
        has_corner = width > 2 and not self.names[0] and all(self.is_worded[1:]) and below.codes[:, 0].all()
        self.has_header = bool(above_numbers or has_roles or has_corner) if options.header is None else options.header
        if not self.has_header:
            self.names = [""] * width
        self.start = top.row + self.has_header
        self.rows = grid.only_rows(slice(self.start, None))
        is_indexed = options.row_names or (
            options.row_names is None
            and self.has_header
            and plain_name(self.names[0]) in ("", "id", "index", "unnamed 0")
            and not self.is_worded[0]
            and not self._repeats(0)
        )
        self.columns = list(range(int(bool(is_indexed)), width))

    def short_listing(self) -> Listing | None:
        """Of two columns, or of three with a count."""
        counts = [column for column in self.columns if is_called_count(self.names[column])]
        spare = [column for column in self.columns if not self._has_role(column)]
        third = [] if len(self.columns) == 2 else next(c for c in (spare, counts, self.columns[-1:]) if len(c) == 1)
        keys = [column for column in self.columns if column not in third]
        if not self.has_header and [self.is_worded[column] for column in self.columns] == [False, True, True]:
            self._refuse(self.columns[1:] + self.columns[:1], "If it is a network, add --kind graph")
        worded, repeating = sum(self.is_worded[key] for key in keys), sum(map(self._repeats, keys))
        has_roles, is_counted = all(map(self._has_role, keys)), bool(third) and third[0] in counts
        if is_counted and not worded and holds_totals(self.rows.values[:, third[0]], self.rows.values[:, keys]):
            is_counted = False
        is_tally = is_counted and self._names_cells_once(keys) and not is_binary(self.rows.values[:, third])
        if repeating == 2 and is_tally and self.options.wants_table:
            return Listing(self.start, keys + third)
        if not all(map(self._could_be_key, keys)):
            return None
        if worded == 2 and self._overlap(keys) and not (has_roles and any(map(self._is_place, keys))):
            return None
        if has_roles and (self.is_worded[keys[1]] or self._repeats(keys[0]) or (is_counted and repeating)):
            if not worded and third and not is_counted and self.is_worded[third[0]] and not self._repeats(third[0]):
                return None  # names beside two columns of data
            return self._with_third(keys, third)
        if self.is_worded[keys[1]]:
            return self._by_names(keys, third, repeating) if not self._overlap(keys) else None
        if repeating == 2 and is_counted and (worded or self.options.wants_table):
            return Listing(self.start, keys + third)
        may_be_edges = not worded and not self.options.wants_table
        if may_be_edges and (not third or is_called_weight(self.names[third[0]])):
            return None
        if repeating == 2 and self.options.row_names is None and (is_counted or self._index_cells(keys)):
            option = "--row-names" if self.is_worded[keys[0]] else "--no-row-names"
            self._refuse(keys + third, f"If it is a network, give --kind graph, and if a matrix, --kind table {option}")
        return None

    def refuse_long_listing(self) -> None:
        """Among four columns or more, two repeat like names and few are left to be data."""
        keys = [c for c in self.columns if (self.is_worded[c] or self._has_role(c)) and self._could_be_key(c)]
        data = [c for c in self.columns if c not in keys and not self.is_worded[c]]
        counts = [c for c in data if is_called_count(self.names[c])]
        data = [c for c in data if not is_called_other_than_data(self.names[c])]
        first = self.columns[0]
        names_rows = first in keys and not self._repeats(first)
        if self.options.row_names and self.is_worded[0]:
            return
        keys = [key for key in keys if self._repeats(key)]
        if len(keys) == 1 and counts and keys[0] != first and self._could_be_key(first) and self._repeats(first):
            keys.insert(0, first)
        if not keys and len(self.columns) <= 5 and self._starts_with_numbered_cells():
            self._refuse(self.columns[:3], "If it is a network, give --kind graph, and if a matrix, --no-row-names")
        chosen = sorted(sorted(keys, key=lambda key: not self._has_role(key))[:2])
        if len(keys) < 2 or (names_rows and not any(self.is_worded[key] and self._has_role(key) for key in chosen)):
            return
        is_network = keys[:2] == self.columns[:2] and self._overlap(keys[:2]) and not self._is_place(first)
        if is_network and not self.options.wants_table:
            return
        has_own_count = any(plain_name(self.names[column]) != "total" for column in counts)
        has_thing = any(_THING.fullmatch(plain_name(self.names[key])) for key in keys)
        is_told = has_own_count or (has_thing and any(map(self._is_place, keys)))
        if len(data) <= (1 if names_rows else 8 if is_told else 2 if self.has_header else 4):
            self._refuse(
                chosen + counts[:1],
                "If it is a network, add --kind graph. If each line is a row of a matrix, --drop the columns of words",
            )

    def refuse_crossed_levels(self) -> None:
        """Leading columns that run through each other's levels label the lines, as in a list of frequencies."""
        is_named = self.options.row_names is not None and len(self.columns) == self.rows.body.width
        if is_named or NO_MORE in self.options.drop or not (self.has_header or self.options.wants_table):
            return
        levels, combinations = np.zeros(len(self.rows), dtype=np.int64), 1
        columns = sorted(self.columns, key=self._is_frequency)
        for size, column in enumerate(columns[:-1][:_MOST_FACTORS], 1):
            found, places = np.unique(self.rows.codes[:, column], return_inverse=True)
            levels, combinations = levels * len(found) + places, combinations * len(found)
            if len(found) == len(levels) or combinations > _SPARSEST * len(levels):
                return
            if all_distinct(levels):
                keys, rest = columns[:size], sorted(columns[size:], key=self._is_frequency, reverse=True)
                if self._are_levels(keys, rest, combinations) and not is_called_weight(self.names[rest[0]]):
                    if_matrix = f"If it is a matrix, --drop any columns of labels and add --drop {NO_MORE}"
                    self._refuse(keys[-2:] + rest[:1], f"If it is a network, add --kind graph. {if_matrix}")
                return

    def _are_levels(self, keys: list[int], rest: list[int], combinations: int) -> bool:
        is_complete, values = combinations == len(self.rows), self.rows.values
        is_counted = len(rest) <= 2 and self._is_frequency(rest[0])
        is_dense = combinations < 2 * len(self.rows)
        if all(self.is_worded[key] for key in keys):  # they are never taken for cells, but may be for edges
            has_loops = is_counted and is_dense and (self.rows.codes[:, keys[0]] == self.rows.codes[:, keys[1]]).any()
            return bool(is_complete or has_loops) and len(rest) == 1 and not self.options.wants_table
        if is_counted:
            return True
        if is_binary(values[:, self.columns]) and self.options.kind != "counts":
            return False
        ranks = np.where([self.is_worded[key] for key in keys], self.rows.codes[:, keys], values[:, keys])
        orders = ranks.tolist(), ranks[:, ::-1].tolist()  # as pandas lists them, and as R does
        is_sorted = len(self.rows) > 3 and any(lines == sorted(lines) for lines in orders)
        return (is_dense and is_sorted) or (is_complete and (len(rest) == 1 or len(self.rows) > 4))

    def _with_third(self, keys: list[int], third: list[int]) -> Listing:
        if third and is_called_other_than_data(self.names[third[0]]) and not is_called_count(self.names[third[0]]):
            return Listing(self.start, keys + third * is_called_weight(self.names[third[0]]))
        if third and self.is_worded[third[0]]:
            self._refuse(keys, "The third column holds words, and may say that some records are absences")
        return Listing(self.start, keys + third)

    def _by_names(self, keys: list[int], third: list[int], repeating: int) -> Listing | None:
        """No name is in both columns, and the header does not say what they are."""
        is_crossed = repeating == 2 and min(len(distinct(self.rows.codes[:, key])) for key in keys) > 1
        if third and self.is_worded[third[0]]:
            return None
        if third and (self.options.wants_table or (is_crossed and not is_called_weight(self.names[third[0]]))):
            return self._with_third(keys, third)
        if not self.options.wants_table and (is_crossed or (third and repeating and len(self.rows) > 3)):
            self._refuse(keys + third, "No name is in both columns. If it is a network all the same, give --kind graph")
        return None

    def _index_cells(self, keys: list[int]) -> bool:
        """Whether two columns name each cell once, with numbers that run from 0 or 1 as those of rows do."""
        if len(self.rows) < 5 or not self._names_cells_once(keys):
            return False
        numbers = [self.rows.values[:, key] for key in keys if not self.is_worded[key]]
        is_sorted = len(numbers) < 2 or any((np.diff(column) >= 0).all() for column in numbers)
        are_serial = all(column.min() <= 1 and len(distinct(column)) > 0.8 * column.max() for column in numbers)
        return is_sorted + are_serial + (len(self.rows) >= 12) >= 2

    def _names_cells_once(self, keys: list[int]) -> bool:
        return all_distinct(self.rows.codes[:, keys[0]].astype(np.int64) << 32 | self.rows.codes[:, keys[1]])

    def _starts_with_numbered_cells(self) -> bool:
        """Unlike abundances, the numbers of a row and a column are never 0, and each comes again and again."""
        keys = self.columns[:2]
        if self.options.row_names is not None or len(self.rows) < 12 or not all(map(self._could_be_key, keys)):
            return False
        numbers = self.rows.values[:, keys]
        repeat = all(2 * len(distinct(column)) <= len(column) for column in numbers.T)
        return bool(repeat and numbers.all()) and self._index_cells(keys) and not self._overlap(keys)

    def _refuse(self, columns: list[int], otherwise: str) -> NoReturn:
        names = [self.names[column] for column in columns]
        guess = ",".join(names if all(names) else [str(column + 1) for column in columns])
        guess = f'"{guess}"' if " " in guess else guess
        raise self.rows.source.error(
            "it may have a line for each record. If so, name the columns of the row, the column and any count, "
            f"as in --pairs {guess[:200]}. {otherwise}"
        )

    def _numeric(self, width: int) -> list[int]:
        return [column for column in range(min(width, 99)) if not self.is_worded[column] and self.names[column]]

    def _has_role(self, column: int) -> bool:
        name = plain_name(self.names[column])
        return any(pattern.fullmatch(name) for pattern in (_PLACE, _THING, _PARTY))

    def _is_frequency(self, column: int) -> bool:
        return is_called_count(self.names[column]) and not names_totals(self.names[column])

    def _is_place(self, column: int) -> bool:
        return bool(_PLACE.fullmatch(plain_name(self.names[column])))

    def _could_be_key(self, column: int) -> bool:
        if self.is_worded[column]:
            return True
        sorts, values = self.rows.sorts[:, column], self.rows.values[:, column]
        if np.isin(sorts, (TEXT, MARK)).all():  # names such as x, F and T pass for marks
            return TEXT in sorts
        return bool((sorts == NUMBER).mean() > 0.9 and not (values % 1).any() and not is_binary(values))

    def _repeats(self, column: int) -> bool:
        return not all_distinct(self.rows.codes[:, column])

    def _overlap(self, columns: list[int]) -> bool:
        return bool(np.isin(self.rows.codes[:, columns[0]], self.rows.codes[:, columns[1]]).any())
