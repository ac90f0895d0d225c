"""Rows of a linear system in whole numbers, scaled exactly from whatever numbers they were given in."""

from __future__ import annotations

import math
import numbers
from collections.abc import Mapping
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from typing import NamedTuple, TypeAlias

import numpy as np

from splitcount._model.checks import shown
from splitcount._model.errors import InputError

MOST_VARIABLES = 1_000_000
MOST_ROWS = 1_000_000
MOST_COEFFICIENTS = 5_000_000  # that are not zero
MOST_DIGITS = 1_000  # of any number, also once its row is scaled

_TOO_LARGE = 10**MOST_DIGITS
_TOO_LONG = f"has more than the limit of {MOST_DIGITS:,} digits"

Exact: TypeAlias = int | Fraction
Limits: TypeAlias = tuple[int | None, int | None]


class Row(NamedTuple):
    """lower ≤ Σ coefficients × x[columns] ≤ upper. The columns rise, and the coefficients are not 0 and are coprime."""

    columns: tuple[int, ...]
    coefficients: tuple[int, ...]
    lower: int | None
    upper: int | None


def exact_number(name: str, value: object) -> Exact:
    """A float stands for its shortest decimal form, so that 0.1 is one tenth."""
    number: Exact
    if isinstance(value, int | np.integer | np.bool_):
        number = int(value)
    elif isinstance(value, numbers.Rational):
        number = Fraction(int(value.numerator), int(value.denominator))
    elif isinstance(value, float | np.floating | Decimal) and Decimal(text := str(value)).is_finite():
        return exact_decimal(name, text)
    else:
        raise InputError(f"{name} must be a finite number, not {shown(value)}")
    if max(abs(number.numerator), number.denominator) >= _TOO_LARGE:
        raise InputError(f"{name} {_TOO_LONG}")
    return number


def exact_decimal(name: str, text: str) -> Exact:
    """The value of a well-formed decimal, such as -1.5e3."""
    if len(text) < 19 and text.isdecimal():
        return int(text)
    try:
        decimal = Decimal(text)
    except InvalidOperation:  # an exponent of 19 digits
        raise InputError(f"{name} {_TOO_LONG}") from None
    if len(text) > MOST_DIGITS + 1 or abs(decimal.adjusted()) >= MOST_DIGITS:
        raise InputError(f"{name} {_TOO_LONG}")
    numerator, denominator = decimal.as_integer_ratio()
    return numerator if denominator == 1 else Fraction(numerator, denominator)


def whole_limits(lower: Exact | None, upper: Exact | None) -> Limits:
    """The limits that allow the same whole numbers."""
    return None if lower is None else math.ceil(lower), None if upper is None else math.floor(upper)


def scaled_row(name: str, terms: Mapping[int, Exact], lower: Exact | None, upper: Exact | None) -> Row:
    """The row that has the same integer solutions."""
    columns = tuple(sorted(column for column, coefficient in terms.items() if coefficient))
    scale = 1
    for denominator in {terms[column].denominator for column in columns}:
        scale = math.lcm(scale, denominator)
        if scale >= _TOO_LARGE:
            raise InputError(f"the common denominator of {name} {_TOO_LONG}")
    coefficients = [int(terms[column] * scale) for column in columns]
    divisor = math.gcd(*coefficients) or 1
    factor = scale if divisor == 1 else Fraction(scale, divisor)
    limits = whole_limits(*(None if limit is None else limit * factor for limit in (lower, upper)))
    return Row(columns, tuple(coefficient // divisor for coefficient in coefficients), *limits)
