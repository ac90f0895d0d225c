"""A count is an int, and a weighted count a Decimal of any exponent. Decimal's own operators would overflow."""

from __future__ import annotations

import functools
import math
import re
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from typing import TypeAlias

from splitcount._model.big_counts import SIGNIFICANT_DIGITS, Count, context, rounded

Amount: TypeAlias = int | Decimal

EXACT_DIGITS = 15
"""Of a weighted count that has no sampling error."""
_WORKING = context(40)
_DECIMAL = re.compile(r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]{1,15})?")


def as_decimal(value: Amount | Fraction) -> Decimal:
    if isinstance(value, Fraction):
        return quotient(value.numerator, value.denominator)
    return value if isinstance(value, Decimal) else rounded(value, _WORKING.prec)


def quotient(above: int, below: int) -> Decimal:
    return _WORKING.divide(as_decimal(above), as_decimal(below))


def product(factors: Iterable[Amount]) -> Amount:
    """An int if they all are."""
    listed = list(factors)
    if all(isinstance(factor, int) for factor in listed):
        return math.prod(map(int, listed))
    return functools.reduce(_WORKING.multiply, map(as_decimal, listed))


def total(first: Amount, second: Amount) -> Amount:
    if isinstance(first, int) and isinstance(second, int):
        return first + second
    return _WORKING.add(as_decimal(first), as_decimal(second))


def power(base: Amount | Fraction, exponent: int) -> Decimal:
    return _WORKING.power(as_decimal(base), exponent)


def log10(amount: Amount) -> float:
    """Of the magnitude."""
    if not amount:
        return -math.inf
    return math.log10(abs(amount)) if isinstance(amount, int) else float(amount.copy_abs().log10(_WORKING))


def log(amount: Amount) -> float:
    return math.log(amount) if isinstance(amount, int) and amount > 0 else log10(amount) * math.log(10)


def from_log10(value: float, *, weighted: bool) -> Amount:
    if not weighted:
        return Count._from_log10(value)
    return trimmed(_WORKING.power(10, Decimal(value)), SIGNIFICANT_DIGITS)


def trimmed(value: Decimal, digits: int) -> Decimal:
    """Rounded, and without trailing zeros but those of a whole number that is short."""
    short = context(digits).normalize(value) if value else Decimal(0)
    return Decimal(int(short)) if 0 < short.adjusted() < digits and short == short.to_integral_value() else short


def spelt(amount: Amount) -> str:
    """Every digit, as in `279510`, `0.125` or `2.0887e-8`."""
    if isinstance(amount, int):
        return str(Count(amount))
    return format(amount, "f" if -5 < amount.adjusted() < SIGNIFICANT_DIGITS else "e").replace("e+", "e")


def parse_decimal(text: str) -> Decimal:
    if not _DECIMAL.fullmatch(text):
        raise ValueError(f"expected a number such as 279510 or 2.0887e-8, not {text[:40]!r}")
    return Decimal(text)


def parse(text: str) -> Amount:
    """An int if the number is a whole one from 0 up."""
    try:
        return Count._parse(text)
    except ValueError:
        return parse_decimal(text)
