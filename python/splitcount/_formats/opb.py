"""OPB, the pseudo-Boolean competitions' format: linear constraints on 0/1 variables."""

from __future__ import annotations

import re

from splitcount._formats.linear_parser import parse_linear
from splitcount._formats.source import Source
from splitcount._kinds.linear.problem import LinearSystem

_HEADER = re.compile(r"#(variable|constraint)\s*=\s*(\d+)", re.IGNORECASE | re.ASCII)
_WEIGHT = re.compile(r"\*\s*(?:c\s+)?(?:w|p\s+weight)\s+[-~]?x?\d+\s+[-+]?\.?\d", re.IGNORECASE)
_PROJECTION = re.compile(r"\*\s*(?:c\s+)?(?:p\s+show|ind)(?:\s+x?\d+)+\s*$", re.IGNORECASE)
_PARITY = re.compile(r"\*\s*xor(?:\s+~?x\d+)+\s+[01]\s*$", re.IGNORECASE)
_OBJECTIVE = re.compile(r"(?:min|max|soft)\s*:[-+~*.\w\s]*", re.IGNORECASE)
_CONSTRAINT = re.compile(r"[-+~*.\w\s\[\]]+(?:[<>]?=|[≤≥])\s*[-+]?[\d.]+\s*")


def looks_like_opb(source: Source) -> bool:
    lines = [line.strip() for line in source.head.split("\n")]
    if any(line.startswith("*") and _HEADER.search(line) for line in lines):
        return True
    first, end, _ = " ".join(line for line in lines if not line.startswith("*")).strip().partition(";")
    return bool(end and (_OBJECTIVE.fullmatch(first) or _CONSTRAINT.fullmatch(first)))


def read_opb(source: Source) -> LinearSystem:
    return _directed(source, *parse_linear(source, "opb"))


def _directed(source: Source, system: LinearSystem, comments: list[tuple[int, str]]) -> LinearSystem:
    """Heeds the comments whose first word, after any `c`, is `w`, `p`, `ind` or `xor`. Others are only remarks."""
    for line, text in comments:
        if _WEIGHT.match(text):
            refusal = "this gives a literal a weight, and weighted counting is not supported. Remove the weight lines"
        elif _PROJECTION.match(text):
            refusal = "this asks for a projected count, which only CNF files can have. Remove it to count in full"
        elif _PARITY.match(text):
            refusal = "this is an XOR constraint, and only linear constraints are supported"
        else:
            continue
        raise source.error(refusal, line)
    return system
