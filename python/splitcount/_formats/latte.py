"""LattE's description of a polytope by its inequalities, and cdd's, which LattE reads too."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from fractions import Fraction

from splitcount import _core
from splitcount._formats.linear_parser import parsed_by_core
from splitcount._formats.source import Source
from splitcount._formats.tallies import words_in
from splitcount._kinds.linear.problem import LinearSystem
from splitcount._kinds.linear.rows import (
    MOST_COEFFICIENTS,
    MOST_ROWS,
    MOST_VARIABLES,
    Exact,
    Limits,
    Row,
    exact_decimal,
    scaled_row,
)
from splitcount._model.checks import shown
from splitcount._model.errors import InputError
from splitcount._model.limits import CELLS, check_limit
from splitcount._model.wording import plural

_NUMBER = re.compile(r"([-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?)(?:/(0*[1-9]\d*))?", re.ASCII)
_SIZE = re.compile(r"\d{1,18}", re.ASCII)
_KEYWORD = re.compile(r"^[ \t]*(?:(?:linearity|nonnegative)[ \t]+\d|[HV]-representation\b)", re.I | re.MULTILINE)
_BEGIN = re.compile(r"^[ \t]*begin\s+(?:\d+|\*+)\s+\d+\s+(?:integer|rational|real)\b", re.I | re.MULTILINE)
_COMMENTS = ("*", "#", "%")
_STARS = re.compile(r"\*+\s+\d+\s+(?:integer|rational)")  # lrs starts to write before it knows how many rows there are
_MAY_BE_ROUNDED = re.compile(r"\.\d{3}")
_PROJECTIONS = ("project", "preprojection", "eliminate", "extract")
_VERTICES = "this lists a polytope's vertices, and only inequalities can be read. Convert it with cdd or lrs"


def looks_like_latte(source: Source) -> bool:
    """Whether the first line gives the shape of the numbers below it, or a keyword shows."""
    lines = [words for line in source.head.split("\n") if (words := line.split()) and words[0][0] not in _COMMENTS]
    if _BEGIN.search(source.head):
        return True
    if len(lines) < 2 or len(lines[0]) != 2 or not all(map(_SIZE.fullmatch, lines[0])):
        return False
    # With two numbers to a line it may as well be a list of edges, unless one is negative.
    width = int(lines[0][1])
    rows = lines[1:-1] or lines[1:]
    fits = all(len(row) == width and all(map(_NUMBER.fullmatch, row)) for row in rows)
    if fits and (width > 2 or (width == 2 and any(word[0] == "-" for row in lines for word in row))):
        return True
    return _has(source.text, _KEYWORD)


def _has(text: str, keyword: re.Pattern[str]) -> bool:
    """Each keyword has an n, and a long file of numbers shows much sooner that it has none."""
    starts = [text.rfind("\n", 0, place) + 1 for place in map(text.find, "nN") if place >= 0]
    return bool(starts and keyword.search(text, min(starts)))


def read_latte(source: Source) -> LinearSystem:
    if re.search(r"\.(?:vrep(?:\.|$)|ext$)", source.name.lower()):
        raise source.error(f"by its name, {_VERTICES}")
    if source.suffix == ".mat":
        raise source.error(
            "by its extension, it is a matrix of 4ti2. If it holds LattE's inequalities, name it *.latte"
        )
    reader = _Reader(source.text)
    try:
        return reader.read()._noted(reader.notes)
    except _core.LinearError as error:
        raise source.error(*error.args) from None
    except InputError as error:
        raise source.error(str(error), reader.line) from None


def _coefficients_in(text: str) -> int:
    """Counted before they are parsed: the numbers that are not 0 and do not start a line, but for the header's."""
    rows = "\n".join(re.findall(r"\n[ \t]*[-+.\d]\S*(.*)", "\n" + text)[1:])
    if any(mark in rows for mark in "/eE"):
        rows = re.sub(r"[/eE]\S*", "", rows)
    return words_in(rows.encode().translate(None, b"0.+-"))


class _Reader:
    def __init__(self, text: str) -> None:
        self.line = 1
        self.is_cdd = _has(text, _BEGIN)
        self.text = text
        self.starts_line = self.ends_line = False
        self.words = self._words(text)
        self.notes: list[str] = []
        self.is_nonnegative = False
        # Each row's line and words, where some may be rounded.
        self.written: list[tuple[int, list[str]]] | None = [] if _MAY_BE_ROUNDED.search(text) else None
        self.listed: dict[str, set[int]] = {"linearity": set(), "nonnegative": set()}

    def _words(self, text: str) -> Iterator[str]:
        for number, line in enumerate(text.split("\n"), 1):
            if (line := line.strip().lower()) and (not line.startswith(_COMMENTS) or _STARS.fullmatch(line)):
                self.line, words = number, line.split()
                for place, word in enumerate(words, 1):
                    self.starts_line, self.ends_line = place == 1, place == len(words)
                    yield word

    def read(self) -> LinearSystem:
        if self.is_cdd:
            self._keywords(until="begin")
        table, width = self._table()
        check_limit("coefficients", sum(len(terms) for _, terms in table), MOST_COEFFICIENTS)
        self._keywords()
        for keyword, noun, size in (("linearity", "row", len(table)), ("nonnegative", "variable", width - 1)):
            if strays := [index for index in self.listed[keyword] if not 1 <= index <= size]:
                raise InputError(f"{keyword} names {noun} {min(strays)}, but they are numbered from 1 to {size:,}")
        nonnegative = range(width) if self.is_nonnegative else self.listed["nonnegative"]
        bounds = [(0 if variable in nonnegative else None, None) for variable in range(1, width)]
        rows = self._unrounded(bounds) or [
            scaled_row(f"row {row}", terms, -constant, -constant if row in self.listed["linearity"] else None)
            for row, (constant, terms) in enumerate(table, 1)
        ]
        return LinearSystem._of_rows(rows, bounds, (f"x{variable}" for variable in range(1, width)))

    def _table(self) -> tuple[list[tuple[Exact, dict[int, Exact]]], int]:
        """The rows, and how many numbers each has."""
        first = self._word("the number of rows")
        height = None if first.startswith("*") else self._size("the number of rows", first)
        if (width := self._size("the number of variables plus one")) == 0:
            raise InputError("expected the number of variables plus one, not 0")
        check_limit("variables", width - 1, MOST_VARIABLES)
        _check_size(height or 0, width)
        if (MOST_ROWS if height is None else height) * (width - 1) > MOST_COEFFICIENTS:
            check_limit("coefficients", _coefficients_in(self.text), MOST_COEFFICIENTS)
        if self.is_cdd:
            self._word("the type of the numbers")
        if height is None:
            table: list[tuple[Exact, dict[int, Exact]]] = []
            while (word := self._word("end")) != "end":
                table.append(self._row(f"row {len(table) + 1:,}", width, word))
                _check_size(len(table), width)
            return table, width
        table = [self._row(f"row {row + 1} of {height:,}", width) for row in range(height)]
        if self.is_cdd and (word := self._word("end")) != "end":
            raise InputError(f"expected end after {plural(height, 'row')}, not {shown(word)}")
        return table, width

    def _row(self, name: str, width: int, first: str | None = None) -> tuple[Exact, dict[int, Exact]]:
        """The row says that constant + terms·x ≥ 0."""
        expected = f"{plural(width, 'number')} in {name}"
        words = [first or self._word(expected)]
        if self.written is not None:
            self.written.append((self.line, words))
        constant, terms = _number(expected, words[0]), {}
        for column in range(width - 1):
            words.append(word := self._word(expected))
            if word != "0" and (value := _number(expected, word)):
                terms[column] = value
        return constant, terms

    def _unrounded(self, bounds: Sequence[Limits]) -> Sequence[Row]:
        """Decimals go to the reader of LP files, which knows rounded ones. Each row keeps its line, for errors."""
        if not self.written or not bounds or any("/" in word for _, words in self.written for word in words):
            return ()
        names = [f"x{column}" for column in range(len(bounds))]
        parts, last = ["min ", " + ".join(f"0 {name}" for name in names), " st "], 1
        for row, (line, (constant, *factors)) in enumerate(self.written, 1):
            terms = "".join(f" + {word} {name}" for word, name in zip(factors, names, strict=True) if word != "0")
            relation = "=" if row in self.listed["linearity"] else ">="
            parts += ["\n" * (line - last), f" r:{terms} {relation} -{constant} ;"]
            last = line
        free = (f"{name} free" for name, (low, _) in zip(names, bounds, strict=True) if low is None)
        parsed = parsed_by_core("lp", "\n".join(["".join(parts), "bounds", *free, "general", *names, "end"]).encode())
        self.notes += parsed.notes
        return parsed.rows

    def _keywords(self, until: str | None = None) -> None:
        for word in self.words:
            if word == until and self.starts_line:
                return
            is_alone = self.starts_line and self.ends_line
            if word == "v-representation" or (word in ("hull", "voronoi") and (is_alone or not until)):
                raise InputError(f"by the word {shown(word)}, {_VERTICES}")
            if word == "nonnegative" and self.is_cdd and is_alone:
                self.is_nonnegative = True
            elif word in self.listed or word in ("equality", "partial_enum"):  # cdd's older words for linearity
                size = self._size(f"how many entries follow {word}")
                entries = (self._size(f"{size:,} entries after {word}") for _ in range(size))
                self.listed.get(word, self.listed["linearity"]).update(entries)
            elif not self.is_cdd:  # cdd allows a title, and options for its own programs
                raise InputError(f"expected linearity, nonnegative or no more, not {shown(word)}. Is the header right?")
            elif word == "begin" and is_alone:
                raise InputError("a second polytope begins here. Save each in a file of its own")
            elif word == "strict_inequality":
                raise InputError("strict inequalities are not read. In whole numbers, take 1 from their constants")
            elif word in _PROJECTIONS and not until:
                self.notes.append(f"The option {word} was ignored: the points of the whole polytope are counted.")

    def _word(self, expected: str) -> str:
        word = next(self.words, None)
        if word is None:
            raise InputError(f"expected {expected}, but the file ends")
        return word

    def _size(self, expected: str, word: str | None = None) -> int:
        word = word or self._word(expected)
        if not _SIZE.fullmatch(word):
            raise InputError(f"expected {expected}, not {shown(word)}")
        return int(word)


def _check_size(height: int, width: int) -> None:
    check_limit("rows", height, MOST_ROWS)
    check_limit("numbers", height * width, CELLS)


def _number(expected: str, word: str) -> Exact:
    match = _NUMBER.fullmatch(word)
    if not match:
        raise InputError(f"expected {expected}, not {shown(word)}")
    number = exact_decimal("a number", match[1])
    return Fraction(number, exact_decimal("a number", match[2])) if match[2] else number
