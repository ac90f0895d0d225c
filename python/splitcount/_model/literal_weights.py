"""The weights of literals, read exactly from text or from any kind of number."""

from __future__ import annotations

import numbers
import re
from collections.abc import Collection, Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple, TypeAlias

import numpy as np

from splitcount._model.big_counts import Count, power_of_ten
from splitcount._model.checks import shown, whole_number
from splitcount._model.errors import InputError
from splitcount._model.limits import WEIGHT_DIGITS
from splitcount._model.wording import plural

Weight: TypeAlias = int | float | Fraction | Decimal | str
Weights: TypeAlias = dict[int, Fraction]
"""Both literals of each variable that has a weight other than 1, in the order of the variables."""

_WRITTEN = re.compile(r"([-+]?)(?:([0-9]+)/([0-9]+)|(?=\.?[0-9])([0-9]*)\.?([0-9]*)(?:[eE]([-+]?[0-9]{1,18}))?)")
_MOST_BITS = 10 * WEIGHT_DIGITS // 3


class Given(NamedTuple):
    literal: int
    weight: object
    line: int | None = None


class WeightError(InputError):
    """Its `line` is None unless the weight came from a file."""

    line: int | None = None


def exact_weight(name: str, value: object) -> Fraction:
    """A float stands for its shortest decimal form, so that 0.1 is one tenth."""
    if isinstance(value, numbers.Rational) and not isinstance(value, bool):
        number = Fraction(int(value.numerator), int(value.denominator))
        if max(number.numerator.bit_length(), number.denominator.bit_length()) <= _MOST_BITS:
            return number
    elif isinstance(value, str | float | np.floating | Decimal) and (match := _WRITTEN.fullmatch(str(value).strip())):
        sign, above, below, whole, decimals, exponent = match.groups("")
        shift = int(exponent or 0) - len(decimals)
        if below and not below.strip("0"):
            raise InputError(f"{name} divides by zero: {shown(value)}")
        if len(match[0]) <= WEIGHT_DIGITS and abs(shift) <= WEIGHT_DIGITS:
            top = _whole(above or whole + decimals) * power_of_ten(max(shift, 0))
            return Fraction(-top if sign == "-" else top, _whole(below) if below else power_of_ten(max(-shift, 0)))
    else:
        kind = "real, not the complex" if isinstance(value, complex) else "a number such as 0.3, 1.2e+4 or 3/10, not"
        raise InputError(f"{name} must be {kind} {shown(value)}")
    raise InputError(f"{name} has more digits, or a larger exponent, than the limit of {WEIGHT_DIGITS:,}")


def _whole(digits: str) -> int:
    return int(digits) if len(digits) < 600 else Count._parse(digits)


def given_in(weights: object, variables: int) -> list[Given]:
    """The argument `weights`."""
    if not isinstance(weights, Mapping):
        raise InputError(f"weights must map literals to numbers, as in {{1: 0.3, -1: 0.7}}, not {shown(weights)}")
    return [
        Given(whole_number("a key of weights", key, -variables, variables), value) for key, value in weights.items()
    ]


def by_literal(given: Iterable[Given], variables: int) -> dict[int, tuple[Fraction, int | None]]:
    """Each literal's weight, and its line."""
    found: dict[int, tuple[Fraction, int | None]] = {}
    known_texts: dict[str, Fraction] = {}
    for literal, value, line in given:
        if not 0 < abs(literal) <= variables:
            raise error_at(
                line, f"a weight is given for {literal}, which is no literal of {plural(variables, 'variable')}"
            )
        weight = known_texts.get(value) if isinstance(value, str) else None
        if weight is None:
            try:
                weight = exact_weight(f"the weight of literal {literal}", value)
            except InputError as error:
                raise error_at(line, str(error)) from None
            if isinstance(value, str):
                known_texts[value] = weight
        first, first_line = found.setdefault(literal, (weight, line))
        if first is not weight and first != weight:
            raise error_at(line, f"literal {literal} has another weight on line {first_line}: remove one of them")
    return found


def completed(given: Iterable[Given], variables: int) -> tuple[Weights, list[str]]:
    """The weights and the notes, by the rule that a lone weight is a probability."""
    found = by_literal(given, variables)
    lone = [literal for literal in found if -literal not in found]
    for literal in lone:
        weight, line = found[literal]
        if not 0 < weight < 1:
            message = f"literal {literal} has a weight and {-literal} has none. Give both"
            raise error_at(line, f"{message}: only a lone weight W between 0 and 1 leaves 1 − W to the other")
        found[-literal] = (1 - weight, line)
    notes = [f"Only one literal has a weight W for {plural(len(lone), 'variable')}: the other weighs 1 − W."]
    return {literal: weight for literal, (weight, _) in found.items()}, notes if lone else []


def effective(weights: Mapping[int, Fraction], show: Collection[int] | None) -> tuple[Weights, list[str]]:
    """The weights that can change the count, where a missing one is 1, and a note if a projection drops some."""
    one = Fraction(1)
    pairs = {v: (weights.get(v, one), weights.get(-v, one)) for v in sorted(set(map(abs, weights)))}
    telling = [variable for variable, (high, low) in pairs.items() if high != 1 or low != 1]
    kept = telling if show is None else sorted(set(telling).intersection(show))
    notes = [f"Ignored the weights of {plural(len(telling) - len(kept), 'variable')} that the projection hides."]
    both = {sign * v: weight for v in kept for sign, weight in zip((1, -1), pairs[v], strict=True)}
    return both, notes if len(kept) < len(telling) else []


def as_content(weights: Weights | None) -> tuple[int, ...] | None:
    """For a problem's hash."""
    if weights is None:
        return None
    return tuple(n for literal, weight in weights.items() for n in (literal, weight.numerator, weight.denominator))


def error_at(line: int | None, message: str) -> WeightError:
    error = WeightError(message)
    error.line = line
    return error
