"""The names that a DIMACS file's comments give to variables, as in `c 12 Camera`."""

from __future__ import annotations

import re

# Kconfig's converters mark a variable of their own with a $.
_NAMING = rb"c[ \t]+(\d{1,9})\$?[ \t]+(\S.*)"


def names_in_comments(text: bytes, variables: int) -> dict[int, str]:
    # A pattern that starts with fixed bytes is searched for many times faster than one that starts with ^.
    first = re.match(_NAMING, text)
    found = ([first.groups()] if first else []) + re.compile(b"\n" + _NAMING).findall(text, *_span(text))
    named = [(int(number), name.decode().strip()) for number, name in found]
    # A remark such as "c 3 clauses were removed" gives way to a name of one word.
    named.sort(key=lambda pair: " " not in pair[1])
    return dict(sorted({number: name for number, name in named if 0 < number <= variables and name}.items()))


def _span(text: bytes) -> tuple[int, int]:
    """From the first comment to the end of the last, which spares most of a large file."""
    end = text.find(b"\n", text.rfind(b"\nc") + 1)
    return max(0, text.find(b"\nc")), len(text) if end < 0 else end
