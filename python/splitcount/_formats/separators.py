"""Which character separates the cells of a text file."""

from __future__ import annotations

import re
from collections import Counter

from splitcount._formats.grids.cells import number_in

BLANK = " "

_CANDIDATES = "\t;|,"  # the earlier wins a tie, as it is the less likely to be part of a name
_SAMPLE = 60
_SAMPLE_CHARACTERS = 100_000
_WORD = re.compile(r""""((?:[^"\\]|\\.|"")*)"(?!\S)|'([^']*)'(?!\S)|(#\s.*|\{['"}].*)|(\S+)""")
_QUOTED = re.compile(r""""[^"]*"|\s\{['}].*""")
_DECIMAL_COMMA = re.compile(r"[+-]?\d+,\d+(?:[eE][+-]?\d+)?")
_KONECT = re.compile(r"% (?:a?sym|bip)\b")  # whose files mix tabs and blanks


def split_at_blanks(line: str) -> list[str]:
    """The words, some perhaps quoted, before any remark or dictionary of NetworkX's attributes."""
    if not any(mark in line for mark in "\"'#{"):
        return line.split()
    return [double or single or bare for double, single, remark, bare in _WORD.findall(line) if not remark]


def choose_separator(lines: list[str], comments: list[str]) -> str:
    """Judge by lines from the body, since titles and headers follow rules of their own."""
    filled = [line for line in lines if line.strip(" \t,;")]
    body = filled[len(filled) // 3 :]
    sample = [_QUOTED.sub("name", line[:_SAMPLE_CHARACTERS]) for line in body[:: len(body) // _SAMPLE + 1]]
    present = [mark for mark in _CANDIDATES if 2 * sum(mark in line for line in sample) >= max(len(sample), 1)]
    if not present:
        return BLANK
    best = max(present, key=lambda mark: _fit([line.split(mark) for line in sample]))
    if not _blanks_fit_better(best, sample):
        return best
    if best != "\t" or any(_KONECT.match(comment) for comment in comments):
        return BLANK
    return BLANK if _tabs_only_align(sample, next(line for line in filled if "\t" in line)) else best


def _fit(rows: list[list[str]]) -> tuple[bool, int]:
    """Whether nearly all rows have one width, and how many numbers those hold."""
    width, share = _usual_width(rows)
    return share > 0.5, sum(number_in(cell.strip()) is not None for row in rows if len(row) == width for cell in row)


def _usual_width(rows: list[list[str]]) -> tuple[int, float]:
    width, times = Counter(map(len, reversed(rows))).most_common(1)[0]
    return width, times / len(rows)


def _blanks_fit_better(separator: str, sample: list[str]) -> bool:
    words = [line.split() for line in sample]
    width, share = _usual_width(words)
    if width < 2 or share <= 0.5:
        return False
    if separator == ",":
        return all(_DECIMAL_COMMA.fullmatch(word) for row in words for word in row if "," in word)
    if separator != "\t":
        return False
    # Tabs may only be there to align columns, alone or mixed with spaces.
    cells = [line.split("\t") for line in sample]
    parts = (cell.split(" ") for row in cells for cell in row if " " in cell.strip())
    mixed = any(all(number_in(word) is not None for word in part if word) for part in parts)
    has_spaced_names = any(" " in cell.strip() for row in cells for cell in row) and not mixed
    return share == 1 and not has_spaced_names and (mixed or _usual_width(cells)[1] < 1)


def _tabs_only_align(sample: list[str], top: str) -> bool:
    """Whether lines of as many words each are not, after all, cells between tabs. `top` is the first with a tab."""
    cells, words = [line.split("\t") for line in sample], [line.split() for line in sample]
    width, share = _usual_width(cells)
    if not any(" " in cell.strip() for row in cells for cell in row):
        # Rows that leave absences empty may happen to have as many presences each.
        return len(top.split()) <= len(words[0]) and len({word for row in words for word in row[1:]}) > 1
    if share <= 0.5:
        return True
    # One tab may set a name apart from its row of numbers, or an edge from its weight.
    is_lopsided = width == 2 and all(len(row[0].split()) != len(row[-1].split()) for row in cells)
    return is_lopsided and " " in top.strip() and len(words[0]) - len(top.split()) in (0, 1)
