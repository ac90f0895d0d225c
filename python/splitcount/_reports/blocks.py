"""What a report is made of. Blocks hold raw text, and each format escapes it in its own way."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias


class Heading(NamedTuple):
    text: str
    depth: int


class Paragraph(NamedTuple):
    text: str


class Facts(NamedTuple):
    lines: Sequence[tuple[str, str]]


class Table(NamedTuple):
    columns: Sequence[str]
    rows: Sequence[Sequence[str]]
    worded: Sequence[str] = ()
    """The columns that hold words, and so line up on the left."""
    footer: Sequence[Sequence[str]] = ()


class Plot(NamedTuple):
    svg: bytes
    caption: str


class Gallery(NamedTuple):
    plots: Sequence[Plot]


Block: TypeAlias = Heading | Paragraph | Facts | Table | Gallery
