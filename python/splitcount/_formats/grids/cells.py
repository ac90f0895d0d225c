"""What the word in a cell stands for."""

from __future__ import annotations

import re

EMPTY, TEXT, MISSING, NUMBER, MARK = range(5)

_PLAIN = re.compile(r"[+-]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eE][+-]?\d+)?")
_GROUPED = re.compile(r"([+-]?\d{1,3}(?:([,.'’ ])\d{3})(?:\2\d{3})*)([.,]\d+)?")
_MARKS = {
    **dict.fromkeys(["true", "t", "yes", "y", "present", "vrai", "wahr", "verdadero", "vero", "waar"], 1.0),
    **dict.fromkeys(["false", "f", "no", "n", "absent", "faux", "falsch", "falso", "onwaar"], 0.0),
    **dict.fromkeys(["x", "×", "+", "*", "✓", "✔", "•"], 1.0),
}
_MISSING = re.compile(r"<?n/?a>?|nan|nd|n\.[ad]\.|null|none|missing|[+-]?inf|[-–—?.·]+|#[a-z/0]+[!?]|#n/a")


def number_in(word: str) -> float | None:
    """The value of a number in any usual spelling. "1,234" is taken as a decimal: only whether it is 0 matters."""
    word = word.replace("\N{MINUS SIGN}", "-").removesuffix("%").rstrip()
    if _PLAIN.fullmatch(word):
        return float(word.replace(",", "."))
    if grouped := _GROUPED.fullmatch(word):
        return float(grouped[1].replace(grouped[2], "") + (grouped[3] or "").replace(",", "."))
    return None


def meaning(word: str) -> tuple[int, float]:
    """The sort of a word, and its value. That of anything but a number or a mark is 0."""
    if not word:
        return EMPTY, 0.0
    if len(word) < 16 and word.isdecimal():
        return NUMBER, float(word)
    if (number := number_in(word)) is not None:
        # Sums of these must stay finite.
        return NUMBER, max(-1e300, min(number, 1e300))
    lower = word.lower()
    if lower in _MARKS:
        return MARK, _MARKS[lower]
    return MISSING if _MISSING.fullmatch(lower) else TEXT, 0.0
