"""The way to the exact parsers of OPB, LP and MPS, which are in src/linear/files."""

from __future__ import annotations

import gc

from splitcount import _core
from splitcount._formats.source import Source
from splitcount._kinds.linear.problem import LinearSystem
from splitcount._kinds.linear.rows import MOST_COEFFICIENTS, MOST_DIGITS, MOST_ROWS, MOST_VARIABLES, Row


def parse_linear(source: Source, form: str) -> tuple[LinearSystem, list[tuple[int, str]]]:
    """The system, and the comments that may say what is to be counted, each after the number of its line."""
    try:
        parsed = parsed_by_core(form, source.utf8)
    except _core.LinearError as error:
        raise source.error(*error.args) from None
    return LinearSystem._of_rows(parsed.rows, parsed.bounds, parsed.names)._noted(parsed.notes), parsed.directives


def parsed_by_core(form: str, text: bytes) -> _core.LinearFile[Row]:
    limits = MOST_VARIABLES, MOST_ROWS, MOST_COEFFICIENTS, MOST_DIGITS
    # The collector would search the rows again and again as they are made, which doubles the time.
    was_collecting = gc.isenabled()
    gc.disable()
    try:
        return _core.parse_linear(form, text, limits, Row, _core.Control(1))
    finally:
        if was_collecting:
            gc.enable()
