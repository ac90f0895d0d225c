"""A row under simplification, and the rewritings that keep its integer solutions within the bounds."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import TypeAlias

from splitcount._kinds.linear.rows import Limits

Box: TypeAlias = Sequence[Limits]
Terms: TypeAlias = dict[int, int]


class Infeasible(Exception):
    """The system has no solution. The message is the reason."""


def intersection(first: Limits, second: Limits) -> Limits:
    lows, highs = ([end for end in ends if end is not None] for ends in zip(first, second, strict=True))
    return max(lows, default=None), min(highs, default=None)


def is_empty(limits: Limits) -> bool:
    low, high = limits
    return low is not None and high is not None and low > high


def scaled(limits: Limits, factor: int, offset: int = 0) -> Limits:
    """The limits of factor × x + offset."""
    low, high = limits if factor > 0 else limits[::-1]
    return None if low is None else factor * low + offset, None if high is None else factor * high + offset


def divided(limits: Limits, divisor: int) -> Limits:
    """The limits of the whole x for which divisor × x is within `limits`."""
    low, high = limits if divisor > 0 else limits[::-1]
    return None if low is None else -(-low // divisor), None if high is None else high // divisor


def reach(terms: Iterable[tuple[int, int]], box: Box) -> Limits:
    """The least and the greatest sum within the box."""
    least: int | None = 0
    most: int | None = 0
    for variable, coefficient in terms:
        low, high = scaled(box[variable], coefficient)
        least = None if least is None or low is None else least + low
        most = None if most is None or high is None else most + high
    return least, most


def finite(limits: Limits) -> tuple[int, int]:
    low, high = limits
    assert low is not None and high is not None
    return low, high


@dataclass(eq=False)
class WorkingRow:
    number: int
    """Its place in the system as given, from 1."""
    terms: Terms
    limits: Limits

    @property
    def is_equation(self) -> bool:
        return self.limits[0] is not None and self.limits[0] == self.limits[1]

    def divide_out_gcd(self) -> None:
        divisor = math.gcd(*self.terms.values())
        if divisor > 1:
            self.terms = {variable: coefficient // divisor for variable, coefficient in self.terms.items()}
            self.limits = divided(self.limits, divisor)

    def drop_idle_limits(self, box: Box) -> None:
        """Forget a limit that the box cannot pass."""
        (lower, upper), (least, most) = self.limits, reach(self.terms.items(), box)
        if is_empty(self.limits):
            raise Infeasible(f"no whole numbers put row {self.number} within its limits")
        if is_empty(intersection(self.limits, (least, most))):
            raise Infeasible(f"row {self.number} cannot be met within the bounds that the system sets")
        self.limits = (
            None if lower is None or (least is not None and least >= lower) else lower,
            None if upper is None or (most is not None and most <= upper) else upper,
        )

    def implied_bounds(self, box: Box) -> Iterator[tuple[int, Limits]]:
        """What is left for a variable when the others do all that they can, where that is less than it has."""
        for sign in (1, -1):
            limit = scaled(self.limits, sign)[1]
            if limit is None:
                continue
            ends = {variable: scaled(box[variable], sign * factor) for variable, factor in self.terms.items()}
            endless = [variable for variable, (low, _) in ends.items() if low is None]
            room = limit - sum(low or 0 for low, _ in ends.values())
            for variable in ends if not endless else endless if len(endless) == 1 else ():
                low, high = ends[variable]
                if high is None or high > room + (low or 0):
                    yield variable, divided((None, room + (low or 0)), sign * self.terms[variable])

    def saturate(self, box: Box) -> bool:
        """In a row with one limit, cut each coefficient to the size at which one step meets the row unaided."""
        sign = 1 if self.limits[1] is None else -1
        lower, upper = scaled(self.limits, sign)
        least = scaled(reach(self.terms.items(), box), sign)[0]
        if lower is None or upper is not None or least is None:
            return False
        need = lower - least
        if need <= 0 or max(map(abs, self.terms.values())) <= need:
            return False
        self.terms = {variable: max(-need, min(need, factor)) for variable, factor in self.terms.items()}
        least = scaled(reach(self.terms.items(), box), sign)[0]
        self.limits = scaled((need, None), sign, sign * (least or 0))
        return True

    def close_gap(self, box: Box) -> bool:
        """Shrink large coefficients whose common divisor is more than all the small terms can span.

        Such a sum compares like a number of two digits, and any base above the small digit's span does as well.
        """
        terms = sorted(self.terms.items(), key=lambda term: abs(term[1]))
        divisors = list(accumulate((abs(factor) for _, factor in reversed(terms)), math.gcd))[::-1]
        least = most = 0
        for split, base in enumerate(divisors[1:], 1):
            low, high = scaled(box[terms[split - 1][0]], terms[split - 1][1])
            if low is None or high is None:
                return False
            least, most = least + low, most + high
            if base > most - least + 1:
                self._rebase(terms[split:], base, least, most - least + 1)
                return True
        return False

    def _rebase(self, large: list[tuple[int, int]], base: int, least: int, new_base: int) -> None:
        def moved(limit: int | None, largest_digit: int) -> int | None:
            if limit is None:
                return None
            big, small = divmod(limit - least, base)
            return big * new_base + min(small, largest_digit) + least

        self.terms.update((variable, factor // base * new_base) for variable, factor in large)
        self.limits = moved(self.limits[0], new_base), moved(self.limits[1], new_base - 1)

    def congruence(self) -> tuple[int, int, int] | None:
        """A variable of this equation that the others' common divisor confines, with its modulus and its residue."""
        factors = list(self.terms.values())
        before = list(accumulate(factors, math.gcd, initial=0))
        after = list(accumulate(reversed(factors), math.gcd, initial=0))[::-1]
        for place, (variable, factor) in enumerate(self.terms.items()):
            modulus = math.gcd(before[place], after[place + 1])
            if modulus > 1 and math.gcd(factor, modulus) == 1:
                return variable, modulus, finite(self.limits)[0] * pow(factor, -1, modulus) % modulus
        return None
