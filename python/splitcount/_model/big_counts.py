"""Integers that print and parse at any size. Python's own conversions are quadratic, and stop at 4,300 digits."""

from __future__ import annotations

import decimal
import functools
import math
import re
from decimal import Decimal

SIGNIFICANT_DIGITS = 17
MAX_EXPONENT = 10**8
"""`1e999999999999` is short to write, and would fill the memory."""

_SMALL_BITS = 2000  # under 640 digits, the lowest that Python's limit can be set to
_SMALL_DIGITS = 600
_NUMBER = re.compile(r"([0-9]+)(?:\.([0-9]*))?(?:[eE]\+?([0-9]{1,18}))?")
_INTEGER_FORMAT = re.compile(r"(?:.?[<>^])?[-+ ]?[0-9]*,?d?", re.DOTALL)


class Count(int):
    """An `int` whose `str`, `repr` and `format` work however many digits it has."""

    __slots__ = ()

    @classmethod
    def _from_log10(cls, log10: float) -> Count:
        """The nearest integer to 10**log10 that has at most 17 significant digits."""
        if log10 == -math.inf:
            return cls(0)
        zeros = max(0, math.floor(log10) - SIGNIFICANT_DIGITS + 1)
        leading = context(SIGNIFICANT_DIGITS).power(10, Decimal(float(log10) - zeros))
        return cls(round(leading) * power_of_ten(zeros))

    @classmethod
    def _parse(cls, text: str) -> Count:
        """Read `279510` or `2.7951e5`. Anything but a whole number is a ValueError."""
        match = _NUMBER.fullmatch(text)
        if match:
            fraction = (match[2] or "").rstrip("0")
            zeros = int(match[3] or 0) - len(fraction)
            if 0 <= zeros <= MAX_EXPONENT:
                return cls(_from_digits(match[1] + fraction) * power_of_ten(zeros))
        raise ValueError(f"expected a whole number such as 279510 or 2.7951e5, not {text[:40]!r}")

    def __repr__(self) -> str:
        return int.__repr__(self) if self.bit_length() <= _SMALL_BITS else str(_to_decimal(self))

    def __format__(self, spec: str) -> str:
        past_float = self.bit_length() > 1000
        if past_float and _INTEGER_FORMAT.fullmatch(spec):
            return format(_to_decimal(self), spec.removesuffix("d"))
        if past_float and spec.endswith(tuple("eEfFgG")):
            return format(_to_decimal(self), spec)
        return int.__format__(self, spec)


def rounded(count: int, digits: int = SIGNIFICANT_DIGITS, rounding: str = decimal.ROUND_HALF_EVEN) -> Decimal:
    """The leading digits, in a time that does not depend on the size of the count."""
    dropped_bits = max(0, count.bit_length() - 256)
    fine = context(60)
    value = fine.multiply(Decimal(count >> dropped_bits), fine.power(2, dropped_bits))
    # The first rounding restores 1000…0 from the 999…9 that dropping bits leaves.
    return context(digits, rounding).plus(context(50).plus(value))


def scientific(count: int) -> str:
    """Up to 17 digits, as in `2.7951e5`."""
    return f"{context(SIGNIFICANT_DIGITS).normalize(rounded(count)):e}".replace("e+", "e")


def context(digits: int, rounding: str = decimal.ROUND_HALF_EVEN) -> decimal.Context:
    return decimal.Context(prec=digits, rounding=rounding, Emin=decimal.MIN_EMIN, Emax=decimal.MAX_EMAX, traps=[])


def power_of_ten(exponent: int) -> int:
    # An estimate and the ends of its interval differ by a few digits, round after round: they share the large factor.
    rest = exponent % 256
    return (_power_of_five(exponent - rest) * pow(5, rest)) << exponent  # type: ignore[no-any-return]


@functools.lru_cache(maxsize=16)
def _power_of_five(exponent: int) -> int:
    return int(5**exponent)


def _from_digits(digits: str) -> int:
    if len(digits) <= _SMALL_DIGITS:
        return int(digits)
    low = 1 << (len(digits) - 1).bit_length() - 1
    return _from_digits(digits[:-low]) * power_of_ten(low) + _from_digits(digits[-low:])


def _to_decimal(count: int) -> Decimal:
    """Halve in binary and join in decimal, where long products take nearly linear time."""
    exact = context(decimal.MAX_PREC)
    power_of_two = functools.cache(lambda bits: exact.power(2, bits))

    def convert(value: int) -> Decimal:
        if value.bit_length() <= _SMALL_BITS:
            return Decimal(value)
        low = 1 << (value.bit_length() - 1).bit_length() - 1
        return exact.fma(convert(value >> low), power_of_two(low), convert(value & (1 << low) - 1))

    return convert(count)
