"""Results in words, rounded to the digits that they support."""

from __future__ import annotations

import decimal
import math
from typing import TYPE_CHECKING

from ._big_counts import Count, rounded

if TYPE_CHECKING:
    from ._result import Result

STATUS_WORDS = {
    "exact": "proved",
    "converged": "as precise as asked, and every diagnostic passed",
    "imprecise": "less precise than asked",
    "unreliable": "a diagnostic failed, so trust only the lower bound",
    "no-solution-found": "none found and none ruled out, so there is no estimate",
}
_FULL_DIGITS = 60
_PAGE_BITS = 33_000  # about 10,000 digits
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


def figure(count: int, digits: int, rounding: str = decimal.ROUND_HALF_EVEN) -> str:
    value = rounded(count, digits, rounding)
    return f"{int(value):,}" if value.adjusted() < _PLAIN_EXPONENT else f"{value:e}".replace("e+", "e")


def figure_of_log10(log10: float, digits: int, rounding: str = decimal.ROUND_HALF_EVEN) -> str:
    """Like `figure`, without building an integer of that size."""
    if log10 < 20:
        return figure(Count._from_log10(log10), digits, rounding)
    extra_zeros = math.floor(log10) - 20
    mantissa, _, exponent = figure(Count._from_log10(log10 - extra_zeros), digits, rounding).partition("e")
    return f"{mantissa}e{int(exponent) + extra_zeros}"


def exact_figure(count: int) -> str:
    """Every digit, while they fit on a line."""
    digits = rounded(count, 50, decimal.ROUND_FLOOR).adjusted() + 1
    return str(count) if digits <= _FULL_DIGITS else f"{figure(count, 12)} (rounded from {digits:,} digits)"


def supported_digits(log10_count: float, rel_error: float | None) -> int:
    """Down to the second digit of the half-width."""
    if not rel_error or log10_count == -math.inf:
        return 3
    return min(15, max(2, math.floor(log10_count) - math.floor(log10_count + math.log10(rel_error)) + 2))


def brief(result: Result) -> str:
    """The count and its error, as in `279,500 ± 1.2%`."""
    if result.count is None:
        return "no estimate"
    if result.status == "exact":
        return exact_figure(result.count)
    estimate = figure(result.count, _digits(result))
    return estimate if result.rel_error is None else f"{estimate} ± {percent(result.rel_error)}"


def facts(result: Result) -> list[tuple[str, str]]:
    """The labelled lines of the answer."""
    source, description = result.problem.get("source"), result.problem.get("description", "")
    confidence = f"{100 * result.confidence:g}% confidence"
    lines = [
        ("Problem", f"{source}: {description}" if source else str(description)),
        ("Count", brief(result) + (" (not to be trusted)" if result.status == "unreliable" and result.count else "")),
    ]
    if result.status == "exact" and result.count is not None and result.count >= 10**_FULL_DIGITS:
        fits = result.count.bit_length() <= _PAGE_BITS
        lines.append(("In full", str(result.count) if fits else "every digit is in the JSON form"))
    if result.interval is not None and result.status in ("converged", "imprecise"):
        low = figure(result.interval[0], _digits(result), decimal.ROUND_FLOOR)
        high = figure(result.interval[1], _digits(result), decimal.ROUND_CEILING)
        lines.append(("Interval", f"{low} to {high}, at {confidence}"))
    elif result.log10_lower_bound is not None and result.status != "exact":
        bound = figure_of_log10(result.log10_lower_bound, 3, decimal.ROUND_FLOOR)
        lines.append(("At least", f"{bound}, at {confidence}"))
    work = [plural(result.replicates, "replicate")] if result.replicates else []
    lines += [
        ("Status", f"{result.status}: {STATUS_WORDS[result.status]}"),
        ("Method", ", ".join([result.method, *work, duration(result.seconds), f"seed {result.seed}"])),
        *(("Note", note) for note in result.notes),
    ]
    return [(label, printable(text)) for label, text in lines]


def _digits(result: Result) -> int:
    return supported_digits(result.log10_count or 0.0, result.rel_error)
