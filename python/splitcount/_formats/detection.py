"""Which format a file is in. A reader's module loads only when it is needed, so that the command starts quickly."""

from __future__ import annotations

import importlib
import re
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from splitcount._formats.foreign import refuse_by_content, refuse_by_suffix
from splitcount._formats.options import Options
from splitcount._formats.source import Source

if TYPE_CHECKING:
    from splitcount._kinds.margins.observations import Observation
    from splitcount._model.problem import Problem

# What the start of a file must hold, for the module that reads it. The first match wins.
_SIGNATURES = {
    "dimacs_graph": r"^[^\S\n]*p[^\S\n]+(?:edges?|col|sp|max|min|asn|tw|td|ds|cep)[^\S\n]+\d+[^\S\n]+\d+[^\S\n]*$",
    "dimacs": r"^[^\S\n]*p[^\S\n]+(?:\w{0,2}cnf\+?|knf|edge|sat)[^\S\n]+-?\d",
    "dnf": r"^[^\S\n]*p[^\S\n]+dnf[^\S\n]+-?\d",
    "uai": r"\A(?:#.*\s+)*(?-i:MARKOV|BAYES)\s+(?:#.*\s+)*\d+\s+[\d#]",
    "bif": r"^[^\S\n]*variable\s[^{}]{1,999}\{[^{}]{0,9999}?\btype\s+\w+\s*[\[;]",
    "open_psa": r"\A(?=<)(?s:.*?)<(?:\w+:)?opsa-mef[\s>/]",
    "json": r'\A\{\s*["\'}]',
    "gexf": r"\A(?=<)(?s:.*?)<(?:\w+:)?gexf[\s>/]",
    "graphml": r"\A<(?:\?xml|!--|!doctype|(?:\w+:)?graphml)",
    "matrix_market": r"^%%?[ \t]*MatrixMarket[ \t]+(?:matrix|vector)\b",
    "pajek": r"^[^\S\n]*\*vertices[^\S\n]+\d+(?:[^\S\n]+\d+)?[^\S\n]*$",
    "gml": r'(?:^|["\d])[ \t]{0,99}graph\s{0,99}\[',
    "maf": r"^(?=(?:.*\t)?Hugo_Symbol[ ]*(?:\t|$))(?:.*\t)?Tumor_Sample_Barcode[ ]*(?:\t|$)",
    "sif": r"\A(?:\S+\s*\n){0,99}(?:\S+[ \t]+(?:pp|pd|pr|rc|cr|gl|pm|mp)(?:[ \t]+\S+)+\s*(?:\n|\Z)){3}",
}
_SUFFIXES = {
    "dimacs": (".cnf", ".dimacs", ".wcnf", ".pcnf"),
    "dnf": (".dnf",),
    "uai": (".uai",),
    "bif": (".bif",),
    "json": (".json", ".cyjs"),
    "gexf": (".gexf",),
    "sif": (".sif",),
    "graphml": (".graphml", ".xml"),
    "matrix_market": (".mtx", ".mm"),
    "pajek": (".paj", ".pajek"),
    "gml": (".gml",),
    "opb": (".opb", ".pbo", ".wbo"),
    "lp": (".lp",),
    "mps": (".mps",),
    "latte": (".latte", ".hrep", ".equ", ".ine"),
}
# What any file of a linear format has near its start. Only then does its reader load, to take a closer look.
_LINEAR_CLUES = {
    "opb": r"[=≤≥]|(?:min|max|soft)\s*:",
    "mps": r"^[ \t]*ROWS[ \t]*$",
    "lp": r"^[^\S\n]*(?:min|max|su[bc]|s\.?t)",
    "latte": r"^[^\S\n]*(?:begin|\d+[^\S\n]+\d+[^\S\n]*$)",
}
_LINEAR_MODULES = {"opb": "opb", "mps": "lp", "lp": "lp", "latte": "latte"}
_WITH_COLUMNS = ("delimited", "xlsx", "maf")


def read_as_detected(source: Source, options: Options) -> Problem | Observation:
    name = _by_content(source, options) or _by_suffix(source, options) or _by_kind(source, options)
    if options.names_columns and name not in _WITH_COLUMNS:
        raise source.error(
            "only a table or a list in text or in a workbook has columns for --pairs, --drop or --strata"
        )
    arguments = (source,) if name in _LINEAR_MODULES else (source, options)
    content: Problem | Observation = _function("read", name)(*arguments)
    return content


def _function(verb: str, name: str) -> Callable[..., Any]:
    module = importlib.import_module(f"{__package__}.{_LINEAR_MODULES.get(name, name)}")
    function: Callable[..., Any] = getattr(module, f"{verb}_{name}")
    return function


def _by_content(source: Source, options: Options) -> str | None:
    if source.data.startswith(b"PK\x03\x04"):
        return "xlsx"
    if not source.head.strip():
        raise source.error("it is empty")
    refuse_by_content(source)
    for name, signature in _SIGNATURES.items():
        if _shows(source, signature) and not _only_seems(name, source, options):
            return name
    # A feature model names each of its variables in a comment, which may put the header megabytes down.
    if source.head[0] in "cC" and re.search(rb"\n[ \t]*[pP][ \t]+(?i:\w{0,2}cnf)[ \t]+\d", source.utf8):
        return "dimacs"
    refuse_by_suffix(source)
    if options.kind in (None, "linear") and not options.names_columns:
        for name in (name for name, clue in _LINEAR_CLUES.items() if _shows(source, clue)):
            if _function("looks_like", name)(source) and (name != "latte" or _could_be_bounded(source)):
                return name
    return None


def _only_seems(name: str, source: Source, options: Options) -> bool:
    if name == "matrix_market":
        # The Network Repository's edge lists keep the banner, and turn the sizes into a comment.
        sizes = re.search(r"^[ \t]*([^%\s].*)", source.head, re.MULTILINE)
        return sizes is not None and len(sizes[1].split()) == 2 and _shows(source, r"MatrixMarket.*coordinate")
    return name == "sif" and options.names_columns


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
    return {"cnf": "dimacs", "factors": "uai"}.get(options.kind or "", "delimited")
