"""Which format a file is in. A reader's module loads only when it is needed, so that the command starts quickly."""

from __future__ import annotations

import importlib
import re
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from splitcount._formats.options import Options
from splitcount._formats.source import Source

if TYPE_CHECKING:
    from splitcount._model.problem import Problem

# What the start of a file must hold, for the module that reads it. The first match wins.
_SIGNATURES = {
    "dimacs": r"^[^\S\n]*p[^\S\n]+(?:\w{0,2}cnf\+?|knf|edge|sat)[^\S\n]+-?\d",
    "json": r'\A\{\s*["\'}]',
    "graphml": r"\A<(?:\?xml|!--|!doctype|(?:\w+:)?graphml)",
    "matrix_market": r"^%%?[ \t]*MatrixMarket[ \t]+(?:matrix|vector)\b",
    "pajek": r"^[^\S\n]*\*vertices[^\S\n]+\d+(?:[^\S\n]+\d+)?[^\S\n]*$",
    "gml": r'(?:^|["\d])[ \t]{0,99}graph\s{0,99}\[',
}
_SUFFIXES = {
    "dimacs": (".cnf", ".dimacs", ".wcnf", ".pcnf"),
    "json": (".json",),
    "graphml": (".graphml", ".xml"),
    "matrix_market": (".mtx", ".mm"),
    "pajek": (".paj", ".pajek"),
    "gml": (".gml",),
    "opb": (".opb", ".pbo", ".wbo"),
    "lp": (".lp",),
    "mps": (".mps",),
    "latte": (".latte", ".hrep", ".equ"),
}
# What any file of a linear format has near its start. Only then does its reader load, to take a closer look.
_LINEAR_CLUES = {
    "opb": r"[=≤≥]|(?:min|max|soft)\s*:",
    "mps": r"^[ \t]*ROWS[ \t]*$",
    "lp": r"^[^\S\n]*(?:min|max|su[bc]|s\.?t)",
    "latte": r"^[^\S\n]*(?:begin|\d+[^\S\n]+\d+[^\S\n]*$)",
}
_LINEAR_MODULES = {"opb": "opb", "mps": "lp", "lp": "lp", "latte": "latte"}


def reader_for(source: Source, options: Options) -> Callable[[Source, Options], Problem]:
    name = _by_content(source, options) or _by_suffix(source, options) or _by_kind(source, options)
    if name in _LINEAR_MODULES:
        return lambda source, _: _function("read", name)(source)
    return _function("read", name)


def _function(verb: str, name: str) -> Callable[..., Any]:
    module = importlib.import_module(f"{__package__}.{_LINEAR_MODULES.get(name, name)}")
    function: Callable[..., Any] = getattr(module, f"{verb}_{name}")
    return function


def _by_content(source: Source, options: Options) -> str | None:
    if source.data.startswith(b"PK\x03\x04"):
        return "xlsx"
    if not source.head.strip():
        raise source.error("it is empty")
    for name, signature in _SIGNATURES.items():
        if _shows(source, signature):
            return name
    # A feature model names each of its variables in a comment, which may put the header megabytes down.
    if source.head[0] in "cC" and re.search(rb"\n[ \t]*[pP][ \t]+(?i:\w{0,2}cnf)[ \t]+\d", source.utf8):
        return "dimacs"
    if options.kind in (None, "linear"):
        for name in (name for name, clue in _LINEAR_CLUES.items() if _shows(source, clue)):
            if _function("looks_like", name)(source) and (name != "latte" or _could_be_bounded(source)):
                return name
    return None


def _shows(source: Source, pattern: str) -> bool:
    return re.search(pattern, source.head, re.IGNORECASE | re.MULTILINE) is not None


def _could_be_bounded(source: Source) -> bool:
    """With no minus sign or keyword it bounds nothing as a LattE file, so it is a table below its dimensions."""
    return re.search(rb"-|[a-zA-Z]{5}", source.utf8) is not None


def _by_suffix(source: Source, options: Options) -> str | None:
    name = next((name for name, suffixes in _SUFFIXES.items() if source.suffix in suffixes), None)
    return None if name in _LINEAR_MODULES and options.kind not in (None, "linear") else name


def _by_kind(source: Source, options: Options) -> str:
    if options.kind == "linear":
        return "opb" if ";" in source.head else "latte"
    return "dimacs" if options.kind == "cnf" else "delimited"
