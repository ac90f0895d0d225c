"""Integer programmes in the LP and MPS formats."""

from __future__ import annotations

import re

from splitcount._formats.linear_parser import parse_linear
from splitcount._formats.source import Source
from splitcount._kinds.linear.problem import LinearSystem

_LP_START = re.compile(r"(?:(?:min|max)(?:imi[sz]e|imum)?|subject\s+to|such\s+that|s\.?t\.?)(?:\s|$)", re.IGNORECASE)
_LP_BODY = re.compile(rb"^[ \t]*(?:subject\s+to|such\s+that|s\.?t\.?|bounds?|end)\b(?!\s*[,;])", re.I | re.MULTILINE)
_LP_COMMENT = re.compile(r"\\.*")
_MPS_COMMENT = re.compile(r"^\*.*", re.MULTILINE)
_MPS_START = re.compile(r"(?:NAME|ROWS|OBJSENSE)\b", re.IGNORECASE)
_MPS_ROWS = re.compile(r"^[ \t]*ROWS[ \t]*\n\s*(?:[NLGE][ \t]|COLUMNS)", re.IGNORECASE | re.MULTILINE)


def looks_like_lp(source: Source) -> bool:
    head = _LP_COMMENT.sub("", source.head).strip()
    return bool(_LP_START.match(head) and re.search(b"[<>=]", source.utf8) and _LP_BODY.search(source.utf8))


def looks_like_mps(source: Source) -> bool:
    head = _MPS_COMMENT.sub("", source.head).strip()
    return bool(_MPS_START.match(head) and _MPS_ROWS.search(head))


def read_lp(source: Source) -> LinearSystem:
    return parse_linear(source, "lp")[0]


def read_mps(source: Source) -> LinearSystem:
    return parse_linear(source, "mps")[0]
