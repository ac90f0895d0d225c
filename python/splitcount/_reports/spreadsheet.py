"""Records as CSV in which no text can become a formula."""

from __future__ import annotations

import csv
import io
import math
import re
from collections.abc import Iterable, Mapping
from typing import Any

from splitcount._model.wording import printable

_NUMBER = re.compile(r"-?[0-9.]+(e[-+]?[0-9]+)?")


def render(records: Iterable[Mapping[str, Any]]) -> str:
    """The first record names the columns. All text is quoted, so no other separator can split it."""
    text = io.StringIO()
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n")
    for record in records:
        if text.tell() == 0:
            text.write(",".join(name if name.isidentifier() else quoted(name) for name in map(str, record)) + "\n")
        writer.writerow(value if _is_estimate(name, value) else _cell(value) for name, value in record.items())
    return text.getvalue()


def quoted(text: str) -> str:
    """One cell of text."""
    return '"' + str(_cell(text)).replace('"', '""') + '"'


def _is_estimate(name: str, value: object) -> bool:
    """A count is held as text for its digits, but a negative one is still a number."""
    return name == "estimate" and isinstance(value, str) and _NUMBER.fullmatch(value) is not None


def _cell(value: object) -> object:
    if isinstance(value, str):
        text = printable(value)
        return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text
    return None if value == -math.inf else value
