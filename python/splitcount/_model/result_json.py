"""Checks a result's JSON form before it is trusted."""

from __future__ import annotations

import json
from typing import Any

from splitcount._core import VERSION
from splitcount._model.errors import InputError

FORMAT_VERSION = 2
"""Counts are decimals where `problem` has the key "weighted". Other results are still written in version 1."""

_NULL = type(None)
_JSON_TYPES: dict[str, tuple[type, ...]] = {
    **dict.fromkeys(("status", "method", "version"), (str,)),
    **dict.fromkeys(("seed", "replicates"), (int,)),
    **dict.fromkeys(("confidence", "seconds"), (int, float)),
    **dict.fromkeys(("log10_count", "log10_lower_bound", "log10_upper_bound", "rel_error"), (int, float, _NULL)),
    **dict.fromkeys(("interval", "log10_interval"), (list, _NULL)),
    **dict.fromkeys(("settings", "details", "problem"), (dict,)),
    **dict.fromkeys(("levels", "notes"), (list,)),
    "count": (str, _NULL),
}
_ITEM_TYPES = {"interval": (str,), "log10_interval": (int, float, _NULL), "levels": (dict,), "notes": (str,)}


def checked_record(text: str | bytes) -> Any:
    """Raises a ValueError if the text is no result."""
    record = json.loads(text, parse_constant=_refuse_constant)
    _check_record(record)
    return record


def _refuse_constant(word: str) -> None:
    raise ValueError(f"{word} is not JSON")


def check_version(record: Any, noun: str, newest: int) -> None:
    if not isinstance(record, dict) or type(record.get("format_version")) is not int:
        raise ValueError("expected a JSON object with a format_version")
    if record["format_version"] > newest:
        raise InputError(
            f"this {noun} has format version {record['format_version']}, and splitcount {VERSION} reads up to "
            f"{newest}. Upgrade splitcount to open it"
        )


def _check_record(record: Any) -> None:
    check_version(record, "result", FORMAT_VERSION)
    record.setdefault("log10_upper_bound", None)  # earlier releases have none, and pass over it
    for name, types in _JSON_TYPES.items():
        if name not in record:
            raise ValueError(f"{name} is missing")
        value = record[name]
        items = value if type(value) is list and name in _ITEM_TYPES else ()
        if type(value) not in types or any(type(item) not in _ITEM_TYPES[name] for item in items):
            raise ValueError(f"{name} has the wrong type")
        if name.endswith("interval") and value is not None and len(value) != 2:
            raise ValueError(f"{name} must have two ends")
