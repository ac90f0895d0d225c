"""Blocks as HTML: a fragment for a notebook, or a page that needs no other file."""

from __future__ import annotations

import base64
import html
from collections.abc import Iterable, Sequence
from pathlib import Path

from splitcount._core import VERSION
from splitcount._model.wording import printable
from splitcount._reports.blocks import Block, Facts, Gallery, Heading, Paragraph, Plot, Table

_PAGE = """<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
<title>{title}</title>
<style>
{style}</style>
</head>
<body>
<main>
<h1>{title}</h1>
{body}
</main>
<footer>Made by splitcount {version}</footer>
</body>
</html>
"""


def render(title: str, blocks: Iterable[Block]) -> str:
    style = Path(__file__).with_name("page.css").read_text(encoding="utf-8")
    return _PAGE.format(title=_escaped(title), style=style, body=fragment(blocks), version=VERSION)


def fragment(blocks: Iterable[Block]) -> str:
    body = "\n".join(map(_html, blocks))
    return f'<div class="tex2jax_ignore mathjax_ignore">\n{body}\n</div>'  # a $ in a name starts no formula


def _html(block: Block) -> str:
    match block:
        case Heading(text, depth):
            return f"<h{depth}>{_escaped(text)}</h{depth}>"
        case Paragraph(text):
            return f"<p>{_escaped(text)}</p>"
        case Facts(lines):
            return "<dl>" + "".join(f"<dt>{label}</dt><dd>{_escaped(text)}</dd>" for label, text in lines) + "</dl>"
        case Table():
            return _table(block)
        case Gallery(plots):
            return '<div class="gallery">' + "\n".join(map(_figure, plots)) + "</div>"


def _table(table: Table) -> str:
    classes = [' class="words"' if column in table.worded else "" for column in table.columns]

    def section(name: str, tag: str, rows: Sequence[Sequence[str]]) -> str:
        cells = ("".join(f"<{tag}{c}>{_escaped(x)}</{tag}>" for c, x in zip(classes, row, strict=True)) for row in rows)
        return f"<{name}>" + "\n".join(f"<tr>{row}</tr>" for row in cells) + f"</{name}>" if rows else ""

    head, body = section("thead", "th", [table.columns]), section("tbody", "td", table.rows)
    return f'<div class="scroll" tabindex="0"><table>{head}{body}{section("tfoot", "td", table.footer)}</table></div>'


def _figure(plot: Plot) -> str:
    source = f"data:image/svg+xml;base64,{base64.b64encode(plot.svg).decode()}"
    caption = _escaped(plot.caption)
    return f'<figure><img src="{source}" alt="{caption}"><figcaption>{caption}</figcaption></figure>'


def _escaped(text: str) -> str:
    return html.escape(printable(text))
