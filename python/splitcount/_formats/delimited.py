"""Text whose cells are separated by commas, semicolons, tabs, bars or blanks."""

from __future__ import annotations

import csv
import dataclasses
import re
from collections.abc import Iterator

import numpy as np

from splitcount._formats.foreign import refuse_by_shape
from splitcount._formats.grids.grid import Grid
from splitcount._formats.grids.purpose import read_grid
from splitcount._formats.long_text import check_long_text
from splitcount._formats.options import Options
from splitcount._formats.separators import BLANK, choose_separator, split_at_blanks
from splitcount._formats.source import Source
from splitcount._kinds.margins.observations import Observation
from splitcount._model import limits
from splitcount._model.checks import shown
from splitcount._model.wording import plural

_COMMENT = re.compile(r"[#%](?:[#% ]|$)")
_DECLARED_SEPARATOR = re.compile(r'"?sep=([^\w"])"?', re.IGNORECASE)  # Excel's
_RULE = re.compile(r"[-=+|: \t]{3,}")
_HEADING_LINES = 100


def read_delimited(source: Source, options: Options) -> Observation:
    check_long_text(source, lambda top: _read(top, options))
    return _read(source, options)


def _read(source: Source, options: Options) -> Observation:
    refuse_by_shape(source)
    lines = source.text.split("\n")
    declared = _DECLARED_SEPARATOR.fullmatch(lines[0])
    if declared:
        lines[0] = ""
    comments = _remove_comments(lines)
    separator = declared[1] if declared else choose_separator(lines, comments)
    has_marks = b"#" in source.utf8 or b"%" in source.utf8
    notes = _remove_marked_lines(source, lines, separator, comments) if has_marks else []
    if separator != BLANK:
        limits.check_limit("cells", source.text.count(separator), limits.CELLS)
    grid = Grid.of_rows(source, _rows(source, lines, separator), separator)
    if not len(grid):
        raise source.error("it is empty, but for comments and separators")
    return read_grid(dataclasses.replace(grid, comments="\n".join(comments)), options).noted(notes + _block_notes(grid))


def _block_notes(grid: Grid) -> list[str]:
    """Several networks or tables may share a file, with only an empty line or a comment between them."""
    starts = np.flatnonzero(np.diff(grid.lines) > 1) + 1
    sizes = np.diff([0, *starts.tolist(), len(grid)])
    if len(sizes) < 2 or sizes.min() < 3 or grid.lengths[starts[0] - 1] != grid.lengths[-1]:
        return []
    return [
        f"The lines are in {len(sizes):,} blocks, the second from {grid.place(starts[0])}, and were read as one. "
        "If each is a network or a table, save it in a file of its own."
    ]


def _remove_comments(lines: list[str]) -> list[str]:
    """Blank out comments and rules, so that lines keep their numbers. Returns the first comments."""
    comments = []
    for index, line in enumerate(lines):
        start = line.lstrip()
        if start[:1] in "#%-=+|" and (_COMMENT.match(start) or ("--" in start and _RULE.fullmatch(start))):
            comments.append(start)
            lines[index] = ""
    return comments[:_HEADING_LINES]


def _remove_marked_lines(source: Source, lines: list[str], separator: str, comments: list[str]) -> list[str]:
    """Settle the lines like "#text", which may be comments or may start with a name. Returns notes."""
    marked = [index for index, line in enumerate(lines) if line.lstrip().startswith(("#", "%"))]
    if not marked:
        return []
    filled = [index for index, line in enumerate(lines) if line.strip()]

    def cells(index: int) -> list[str]:
        return split_at_blanks(lines[index]) if separator == BLANK else lines[index].split(separator)

    plain = sorted(set(filled) - set(marked))
    names_have_marks = any(cell.lstrip().startswith("#") for index in filled for cell in cells(index)[1:2])
    if names_have_marks or (len(plain) <= 1 and len(marked) > 2 and plain < marked):
        return []
    width = len(cells(plain[len(plain) // 2])) if plain else 0
    removed = 0
    for index in marked:
        is_row = len(cells(index)) == width
        if is_row and index < plain[0] and not re.fullmatch(r"[#%][\d\s.]*", lines[index]):
            continue  # a header such as "#OTU ID"
        if is_row and separator != BLANK and index > plain[0]:
            raise source.error(
                f"{shown(cells(index)[0])} may be a name or may start a comment. "
                "Put the name in quotes, or a blank after the comment's mark",
                index + 1,
            )
        comments.append(lines[index])
        lines[index] = ""
        removed += 1
    return [f"Skipped {plural(removed, 'line')} that began with # or %."] if removed else []


def _rows(source: Source, lines: list[str], separator: str) -> Iterator[tuple[int, list[str]]]:
    if separator == BLANK:
        is_plain = not any(mark in source.text for mark in "\"'#{")
        return enumerate(map(str.split if is_plain else split_at_blanks, lines), 1)
    return _separated_rows(source, lines, separator)


def _separated_rows(source: Source, lines: list[str], separator: str) -> Iterator[tuple[int, list[str]]]:
    padding = re.compile(rf'" +(?={re.escape(separator)}|$)')
    tidy = (padding.sub('"', line) if '" ' in line else line for line in lines)
    reader = csv.reader(tidy, delimiter=separator, skipinitialspace=True, strict=True)
    number = 1
    try:
        for row in reader:
            yield number, row
            number = reader.line_num + 1
    except csv.Error as error:
        raise source.error(f"a quote is misplaced or never closed, or a cell is too long ({error})", number) from None
