"""The numbers of LP and MPS files that would not survive HiGHS's floating point."""

from __future__ import annotations

import re
from decimal import Decimal, InvalidOperation

from splitcount._formats.source import Source
from splitcount._kinds.linear.rows import Exact, exact_decimal
from splitcount._model.checks import shown

INFINITE = 1e20
"""Both formats take a limit of this size for no limit."""

_NUMBER = r"(?:\d+(?:\.\d*)?|\.\d+)(?:[eEdD][-+]?\d+)?"
_FREE_STANDING = re.compile(rf"(?<![^\s<>=+*:-]){_NUMBER}", re.ASCII)
_SIGNED = re.compile(rf"[-+]?{_NUMBER}", re.ASCII)


def check_numbers(source: Source, text: str) -> None:
    """Refuse a whole number that a double rounds, and a number too small for one.

    A long fraction is let through as its double's shortest form: programs print 0.1 as 0.10000000000000001.
    """
    for match in _FREE_STANDING.finditer(text):
        written = _standard(match[0])
        if len(written) > 15 or "e" in written:
            held = float(written)
            try:
                value = Decimal(written)
            except InvalidOperation:  # an exponent of 19 digits
                value = Decimal(1)
            is_whole = value == value.to_integral_value()
            if value and (
                held == 0 or (is_whole and held != INFINITE and value != Decimal(repr(held)) and held < 1e30)
            ):
                remedy = "Scale its row, or use OPB, LattE or JSON, which keep every digit"
                message = f"{shown(match[0])} is past the limit of the floating point that HiGHS reads into. {remedy}"
                raise source.error(message, text.count("\n", 0, match.start()) + 1)


def exact_ranges(source: Source, text: str) -> dict[str, tuple[Exact, Exact]]:
    """The limits of an MPS file's ranged rows. HiGHS subtracts in floating point, where 0.3 − 0.1 is not 0.2."""
    if not re.search(r"^[ \t]*RANGES\b", text, re.IGNORECASE | re.MULTILINE):
        return {}
    senses: dict[str, str] = {}
    values: dict[str, dict[str, Exact]] = {"RHS": {}, "RANGES": {}}
    section = ""
    for number, line in enumerate(text.split("\n"), 1):
        words = line.split()
        if len(words) == 1 and words != ["*"]:
            section = words[0].upper()
        elif section == "ROWS" and len(words) > 2:
            raise source.error("names with spaces cannot be read in a file that has RANGES", number)
        elif section == "ROWS" and len(words) == 2:
            senses[words[1]] = words[0].upper()
        elif section in values:
            pairs = words[len(words) % 2 :]
            for name, value in zip(pairs[::2], pairs[1::2], strict=True):
                if _SIGNED.fullmatch(value):
                    held = max(-INFINITE, min(INFINITE, float(_standard(value))))
                    values[section][name] = exact_decimal("a number", repr(held))
    limits = {}
    for name, width in values["RANGES"].items():
        side, sense = values["RHS"].get(name, 0), senses.get(name)
        downward = sense == "L" or (sense == "E" and width < 0)
        size = -width if width < 0 else width
        if -INFINITE < side < INFINITE and size < INFINITE:
            limits[name] = (side - size, side) if downward else (side, side + size)
    return limits


def _standard(number: str) -> str:
    """Fortran writes its exponents with a D."""
    return number.lower().replace("d", "e")
