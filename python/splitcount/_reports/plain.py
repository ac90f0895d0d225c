"""Blocks as text for a terminal."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable, Sequence

from splitcount._model.wording import printable
from splitcount._reports.blocks import Block, Facts, Heading, Paragraph, Table

_LABEL_WIDTH = 10


def render(blocks: Iterable[Block], width: int | None = None) -> str:
    return "\n\n".join(text for block in blocks if (text := _text(block, width)))


def _text(block: Block, width: int | None) -> str:
    match block:
        case Heading(text, depth):
            rule = ("=" if depth <= 2 else "-") * min(len(printable(text)), width or 80)
            return f"{_wrapped(text, width)}\n{rule}"
        case Paragraph(text):
            return _wrapped(text, width)
        case Facts(lines):
            return "\n".join(_wrapped(text, width, f"{label:{_LABEL_WIDTH}}") for label, text in lines)
        case Table():
            return _table(block, width)
    return ""


def _wrapped(text: str, width: int | None, label: str = "") -> str:
    """A long number or path is never broken, so that it can be copied."""
    text = printable(text)
    if width is None or " " not in text:
        return label + text
    indents = {"initial_indent": label, "subsequent_indent": " " * len(label)}
    return textwrap.fill(text, max(width, 40), break_long_words=False, break_on_hyphens=False, **indents)  # type: ignore[arg-type]


def _table(table: Table, width: int | None) -> str:
    rows = [[printable(cell) for cell in row] for row in (table.columns, *table.rows, *table.footer)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    sides = ["<" if column in table.worded else ">" for column in table.columns]
    excess = 0 if width is None else sum(widths) + 2 * (len(widths) - 1) - width
    if excess > 0 and sides[0] == "<":
        widths[0] = max(widths[0] - excess, len(rows[0][0]))

    def line(cells: Sequence[str]) -> str:
        if len(cells[0]) > widths[0]:  # a long name takes a line of its own
            return f"{_wrapped(cells[0], width)}\n{line(['', *cells[1:]])}"
        return "  ".join(f"{c:{side}{size}}" for c, side, size in zip(cells, sides, widths, strict=True)).rstrip()

    return "\n".join(map(line, rows))
