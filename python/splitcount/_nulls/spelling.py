"""A test's numbers in words."""

from __future__ import annotations

import math

import numpy as np


def spelt(value: float | None, sd: float | None) -> str:
    """Five digits, or as many as reach the second digit of the standard deviation."""
    if value is None or np.isnan(value):
        return "none"
    digits = max(5, 2 + int(np.ceil(np.log10(abs(value) / sd)))) if value and sd and sd > 0 else 5
    return f"{value:,.0f}" if 1e4 <= abs(value) < 1e15 and digits <= len(f"{abs(value):.0f}") else f"{value:.{digits}g}"


def chance(log10: float | None, digits: int = 3) -> str:
    """Even one that is too small for a float."""
    if log10 is None or math.isnan(log10):
        return "none"
    if log10 > -300:
        return f"{10**log10:.{digits}g}"
    shift = math.floor(log10) + 100
    mantissa, _, exponent = f"{10 ** (log10 - shift):.{digits}g}".partition("e")
    return f"{mantissa}e{int(exponent) + shift}"
