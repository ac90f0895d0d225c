"""Numbers in words, rounded to the digits that they support."""

from __future__ import annotations

import decimal
import math

from splitcount._model import amounts
from splitcount._model.amounts import Amount
from splitcount._model.big_counts import Count, context, rounded

FULL_DIGITS = 60
_PLAIN_EXPONENT = 9


def printable(text: str) -> str:
    """Spell out control characters, so that a file's name or content cannot steer a terminal."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def plural(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def percent(share: float) -> str:
    """Two significant digits, and no exponent."""
    value = 100 * share
    decimals = 0 if value == 0 else min(8, max(0, 1 - math.floor(math.log10(abs(value)))))
    return f"{value:,.{decimals}f}%"


def duration(seconds: float) -> str:
    return f"{seconds:,.0f} s" if seconds >= 99.95 else f"{seconds:.2g} s" if seconds < 0.1 else f"{seconds:.3g} s"


def long_duration(seconds: float) -> str:
    """A forecast: to two digits, in a unit that suits it."""
    units = (("days", 86_400), ("hours", 3_600), ("minutes", 60))
    unit, size = next(((unit, size) for unit, size in units if seconds >= 2 * size), ("s", 1))
    return f"{float(f'{seconds / size:.2g}'):,.15g} {unit}"


def figure(count: Amount, digits: int, rounding: str = decimal.ROUND_HALF_EVEN) -> str:
    if isinstance(count, decimal.Decimal):
        value = context(digits, rounding).plus(count)
        return format(value, ",f" if -5 < value.adjusted() < _PLAIN_EXPONENT else "e").replace("e+", "e")
    value = rounded(count, digits, rounding)
    return f"{int(value):,}" if value.adjusted() < _PLAIN_EXPONENT else f"{value:e}".replace("e+", "e")


def figure_of_log10(
    log10: float, digits: int, rounding: str = decimal.ROUND_HALF_EVEN, *, weighted: bool = False
) -> str:
    """Like `figure`, without building an integer of that size."""
    if weighted or log10 < 20:
        return figure(amounts.from_log10(log10, weighted=weighted), digits, rounding)
    extra_zeros = math.floor(log10) - 20
    mantissa, _, exponent = figure(Count._from_log10(log10 - extra_zeros), digits, rounding).partition("e")
    return f"{mantissa}e{int(exponent) + extra_zeros}"


def exact_figure(count: Amount) -> str:
    """Every digit, while they fit on a line."""
    if isinstance(count, decimal.Decimal):
        return amounts.spelt(count)
    digits = rounded(count, 50, decimal.ROUND_FLOOR).adjusted() + 1
    return str(count) if digits <= FULL_DIGITS else f"{figure(count, 12)} (rounded from {digits:,} digits)"


def supported_digits(log10_count: float, rel_error: float | None) -> int:
    """Down to the second digit of the half-width."""
    if not rel_error or log10_count == -math.inf:
        return 3
    return min(15, max(2, math.floor(log10_count) - math.floor(log10_count + math.log10(rel_error)) + 2))
