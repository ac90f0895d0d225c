"""OPB, the pseudo-Boolean competitions' format: linear constraints on 0/1 variables."""

from __future__ import annotations

import re

from splitcount._formats.linear_parser import parse_linear
from splitcount._formats.source import Source
from splitcount._kinds.linear.problem import LinearSystem
from splitcount._model.checks import shown
from splitcount._model.literal_weights import Given, WeightError

_HEADER = re.compile(r"#(variable|constraint)\s*=\s*(\d+)", re.IGNORECASE | re.ASCII)
_WEIGHT = re.compile(r"\*\s*(?:c\s+)?(?:w|p\s+weight)\s+(?=[-~]?x?\d)", re.IGNORECASE)
_PROJECTION = re.compile(r"\*\s*(?:c\s+)?(?:p\s+show\b|ind(?=\s+x?\d))", re.IGNORECASE)
_LITERAL = re.compile(r"([-~]?)x?([0-9]{1,18})")
_PARITY = re.compile(r"\*\s*xor(?:\s+~?x\d+)+\s+[01]\s*$", re.IGNORECASE)
_PARAMETER = re.compile(r"\*\s*(?:c\s+)?p\s+([a-z][-\w]*)(?:\s+[-~+x.\d/e]+)+\s*$", re.IGNORECASE)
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
    columns = {name: column for column, name in enumerate(system._names or (), 1)} if comments else {}

    def literal(word: str, line: int) -> int:
        if (match := _LITERAL.fullmatch(word)) is None or (column := columns.get(f"x{match[2]}")) is None:
            raise source.error(f"expected the number of one of the file's variables, but found {shown(word)}", line)
        return -column if match[1] else column

    given, show = [], None
    for line, text in comments:
        if match := _WEIGHT.match(text):
            words = text[match.end() :].split()
            if len(words) < 2 or words[2:] not in ([], ["0"]):
                raise source.error("expected a literal and its weight, as in '* w -3 0.25'", line)
            given.append(Given(literal(words[0], line), words[1], line))
        elif match := _PROJECTION.match(text):
            listed = [literal(word, line) for word in text[match.end() :].split() if word != "0"]
            if min(listed, default=1) < 0:
                raise source.error("a projection lists variables, and not their negations", line)
            show = {*(show or ()), *listed}
        elif _PARITY.match(text):
            raise source.error("this is an XOR constraint, and only linear constraints are supported", line)
        elif match := _PARAMETER.match(text):
            raise source.error(f"expected show or weight after '* p', but found {shown(match[1])}", line)
    try:
        system._direct(None if show is None else tuple(sorted(show)), given or None)
    except WeightError as error:
        raise source.error(str(error), error.line) from None
    return system
