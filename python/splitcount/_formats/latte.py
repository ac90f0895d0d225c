"""LattE's description of a polytope by its inequalities, and cdd's, which LattE reads too."""

from __future__ import annotations

import re
from collections.abc import Iterator
from fractions import Fraction

from splitcount._formats.source import Source
from splitcount._formats.tallies import words_in
from splitcount._kinds.linear.problem import LinearSystem
from splitcount._kinds.linear.rows import MOST_COEFFICIENTS, MOST_ROWS, MOST_VARIABLES, Exact, exact_decimal, scaled_row
from splitcount._model.checks import shown
from splitcount._model.errors import InputError
from splitcount._model.limits import CELLS, check_limit
from splitcount._model.wording import plural

_NUMBER = re.compile(r"([-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?)(?:/(0*[1-9]\d*))?", re.ASCII)
_SIZE = re.compile(r"\d{1,18}", re.ASCII)
_KEYWORD = re.compile(r"^[ \t]*(?:(?:linearity|nonnegative)[ \t]+\d|[HV]-representation\b)", re.I | re.MULTILINE)
_BEGIN = re.compile(r"^[ \t]*begin\s+\d+\s+\d+\s+(?:integer|rational|real)\b", re.I | re.MULTILINE)
_COMMENTS = ("*", "#", "%")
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
        return reader.read()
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
        self.words = self._words(text)
        self.listed: dict[str, set[int]] = {"linearity": set(), "nonnegative": set()}

    def _words(self, text: str) -> Iterator[str]:
        for number, line in enumerate(text.split("\n"), 1):
            if (line := line.strip()) and not line.startswith(_COMMENTS):
                self.line = number
                yield from line.lower().split()

    def read(self) -> LinearSystem:
        if self.is_cdd:
            self._keywords(until="begin")
        height, width = self._size("the number of rows"), self._size("the number of variables plus one")
        if width == 0:
            raise InputError("expected the number of variables plus one, not 0")
        check_limit("rows", height, MOST_ROWS)
        check_limit("variables", width - 1, MOST_VARIABLES)
        check_limit("numbers", height * width, CELLS)
        if height * (width - 1) > MOST_COEFFICIENTS:
            check_limit("coefficients", _coefficients_in(self.text), MOST_COEFFICIENTS)
        if self.is_cdd:
            self._word("the type of the numbers")
        table = [self._row(f"row {row + 1} of {height:,}", width) for row in range(height)]
        if self.is_cdd and (word := self._word("end")) != "end":
            raise InputError(f"expected end after {plural(height, 'row')}, not {shown(word)}")
        check_limit("coefficients", sum(len(terms) for _, terms in table), MOST_COEFFICIENTS)
        self._keywords()
        for keyword, noun, size in (("linearity", "row", height), ("nonnegative", "variable", width - 1)):
            if strays := [index for index in self.listed[keyword] if not 1 <= index <= size]:
                raise InputError(f"{keyword} names {noun} {min(strays)}, but they are numbered from 1 to {size:,}")
        rows = [
            scaled_row(f"row {row}", terms, -constant, -constant if row in self.listed["linearity"] else None)
            for row, (constant, terms) in enumerate(table, 1)
        ]
        bounds = [(0 if variable in self.listed["nonnegative"] else None, None) for variable in range(1, width)]
        return LinearSystem._of_rows(rows, bounds, (f"x{variable}" for variable in range(1, width)))

    def _row(self, name: str, width: int) -> tuple[Exact, dict[int, Exact]]:
        """The row says that constant + terms·x ≥ 0."""
        expected = f"{plural(width, 'number')} in {name}"
        constant = self._number(expected)
        return constant, {column: value for column in range(width - 1) if (value := self._number(expected))}

    def _keywords(self, until: str | None = None) -> None:
        for word in self.words:
            if word == until:
                return
            if word == "v-representation":
                raise InputError(_VERTICES)
            if word in self.listed or word in ("equality", "partial_enum"):  # cdd's older words for linearity
                size = self._size(f"how many entries follow {word}")
                entries = (self._size(f"{size:,} entries after {word}") for _ in range(size))
                self.listed.get(word, self.listed["linearity"]).update(entries)
            elif not self.is_cdd:  # cdd allows a title, and options for its own programs
                raise InputError(f"expected linearity, nonnegative or no more, not {shown(word)}. Is the header right?")

    def _word(self, expected: str) -> str:
        word = next(self.words, None)
        if word is None:
            raise InputError(f"expected {expected}, but the file ends")
        return word

    def _size(self, expected: str) -> int:
        word = self._word(expected)
        if not _SIZE.fullmatch(word):
            raise InputError(f"expected {expected}, not {shown(word)}")
        return int(word)

    def _number(self, expected: str) -> Exact:
        word = self._word(expected)
        if word == "0":
            return 0
        match = _NUMBER.fullmatch(word)
        if not match:
            raise InputError(f"expected {expected}, not {shown(word)}")
        number = exact_decimal("a number", match[1])
        return Fraction(number, exact_decimal("a number", match[2])) if match[2] else number
