"""The cells of a text file or a sheet, before it is known what they mean."""

from __future__ import annotations

import dataclasses
import itertools
import unicodedata
from array import array
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from splitcount._formats.grids.cells import MISSING, meaning
from splitcount._model import limits

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from splitcount._formats.source import Source
    from splitcount._model.errors import InputError

HEADING_ROWS = 50  # titles and headers are looked for this far down


@dataclass(frozen=True, eq=False)
class Grid:
    """The rows that are not empty. Each distinct word is stored and judged once, and a cell holds its code."""

    source: Source
    separator: str | None  # None for a sheet
    words: list[str]  # code 0 is the empty word
    word_sorts: NDArray[np.uint8]
    word_values: NDArray[np.float64]
    codes: NDArray[np.int32]  # short rows are padded with 0
    lengths: NDArray[np.int64]  # of the rows as written
    lines: NDArray[np.int64]
    comments: str = ""
    groups: NDArray[np.int32] | None = None  # the codes of a column that was set aside

    @classmethod
    def of_rows(cls, source: Source, rows: Iterable[tuple[int, list[str]]], separator: str | None) -> Grid:
        """`rows` gives each row's line and cells."""
        raw: defaultdict[str, int] = defaultdict(itertools.count().__next__)
        cells, lengths, lines, width = array("i"), array("q"), array("q"), 0
        for line, row in rows:
            if any(row):
                if len(row) > width:
                    width = len(row)
                if width * (len(lines) + 1) > limits.CELLS:
                    limits.check_limit("cells", width * (len(lines) + 1), limits.CELLS)
                cells.extend(map(raw.__getitem__, row))
                lengths.append(len(row))
                lines.append(line)
        code_of = {"": 0}
        tidy_codes = np.array([code_of.setdefault(_tidy(word), len(code_of)) for word in raw], dtype=np.int32)
        codes = np.zeros((len(lines), width), dtype=np.int32)
        codes[np.arange(width) < np.array(lengths)[:, None]] = tidy_codes[np.array(cells)]
        sorts, values = zip(*map(meaning, code_of), strict=True)
        written = np.array(lengths) if separator else np.full(len(lines), width)
        meanings = np.array(sorts, dtype=np.uint8), np.array(values)
        grid = cls(source, separator, list(code_of), *meanings, codes, written, np.array(lines))
        return grid.only_rows(grid.filled > 0)

    def __len__(self) -> int:
        return len(self.codes)

    @property
    def width(self) -> int:
        return int(self.codes.shape[1])

    @cached_property
    def sorts(self) -> NDArray[np.uint8]:
        return self.word_sorts[self.codes]

    @cached_property
    def values(self) -> NDArray[np.float64]:
        return self.word_values[self.codes]

    @cached_property
    def filled(self) -> NDArray[np.intp]:
        """How many cells of each row are not empty."""
        return np.asarray(np.count_nonzero(self.codes, axis=1))

    @cached_property
    def ends(self) -> NDArray[np.intp]:
        """The lengths of the rows without the empty cells at their ends."""
        return np.asarray(self.width - (self.codes[:, ::-1] != 0).argmax(axis=1))

    @cached_property
    def body(self) -> Grid:
        """Rows that are unlikely to be titles, headers or footers: the later ones that have the usual length."""
        rows = np.arange(min(len(self) // 2, HEADING_ROWS), len(self))
        if (self.filled[rows] > 1).any():
            rows = rows[self.filled[rows] > 1]
        tally = np.bincount(self.lengths[rows])
        usual = np.flatnonzero(tally == tally.max())[-1]
        body = self.only_rows(rows[self.lengths[rows] == usual])
        return body.only_columns(slice(int(body.ends.max())))

    def only_rows(self, rows: slice | NDArray[Any]) -> Grid:
        groups = None if self.groups is None else self.groups[rows]
        codes, lengths, lines = self.codes[rows], self.lengths[rows], self.lines[rows]
        return dataclasses.replace(self, codes=codes, lengths=lengths, lines=lines, groups=groups)

    def only_columns(self, columns: slice) -> Grid:
        return dataclasses.replace(self, codes=self.codes[:, columns], lengths=self.lengths - (columns.start or 0))

    def row(self, index: int) -> list[str]:
        return [self.words[code] for code in self.codes[index, : self.ends[index]]]

    def word(self, row: int, column: int) -> str:
        return self.words[int(self.codes[row, column])]

    def is_dot(self, codes: NDArray[np.int32]) -> NDArray[np.bool_]:
        """vegan, and tables of vegetation, print an absence so."""
        dots = [code for code in np.flatnonzero(self.word_sorts == MISSING) if self.words[code] in (".", "·")]
        return np.isin(codes, dots) if dots else np.zeros(codes.shape, dtype=bool)

    def check_groups(self) -> None:
        for row in () if self.groups is None else np.flatnonzero(self.groups == 0)[:1]:
            raise self.error("this row has no group in the column of --strata", int(row))

    def place(self, row: int) -> str:
        return f"{'line' if self.separator else 'row'} {self.lines[row]}"

    def error(self, message: str, row: int) -> InputError:
        if self.separator is None:
            return self.source.error(f"{self.place(row)}: {message}")
        return self.source.error(message, int(self.lines[row]))


def distinct(items: NDArray[Any]) -> NDArray[Any]:
    """In increasing order. Unless it is asked for more, np.unique loads numpy.ma, which slows the command's start."""
    return np.unique(items, return_counts=True)[0]


def all_distinct(items: NDArray[Any]) -> bool:
    return len(distinct(items)) == len(items)


def is_binary(values: NDArray[np.float64]) -> bool:
    return bool(((values == 0) | (values == 1)).all())


def _tidy(word: str) -> str:
    if word.isascii() and word.isalnum():
        return word
    return " ".join(unicodedata.normalize("NFC", word).replace("\N{ZERO WIDTH SPACE}", "").split())
