"""Blocks as Markdown."""

from __future__ import annotations

import re
from collections.abc import Iterable

from splitcount._model.wording import printable
from splitcount._reports.blocks import Block, Facts, Heading, Paragraph, Table

# An underscore between two letters is not emphasis.
_MARKUP = re.compile(r"[\\`*\[\]|#$~]|(?<![^\W_])_|_(?![^\W_])")


def render(blocks: Iterable[Block]) -> str:
    return "\n\n".join(text for block in blocks if (text := _markdown(block))) + "\n"


def _markdown(block: Block) -> str:
    match block:
        case Heading(text, depth):
            return f"{'#' * depth} {_escaped(text)}"
        case Paragraph(text):
            return _escaped(text)
        case Facts(lines):
            return "\n".join(f"- **{label}:** {_escaped(text)}" for label, text in lines)
        case Table(columns, rows, worded, footer):
            sides = ["---" if column in worded else "--:" for column in columns]
            return "\n".join(f"| {' | '.join(map(_escaped, row))} |" for row in (columns, sides, *rows, *footer))
    return ""


def _escaped(text: str) -> str:
    inert = _MARKUP.sub(r"\\\g<0>", printable(text))
    return inert.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
