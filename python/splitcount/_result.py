"""What a count gives back, and its JSON form."""

from __future__ import annotations

import json
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import Any

from . import _wording
from ._big_counts import Count, scientific
from ._core import VERSION
from ._errors import InputError
from ._plain_data import freeze

FORMAT_VERSION = 1
TRUSTED_STATUSES = ("exact", "converged")


@dataclass(frozen=True, kw_only=True, repr=False)
class Result:
    """A count, how far to trust it, and how it was made. It cannot be changed.

    A figure that is missing is None. The logarithm of zero is -inf.
    """

    status: str
    """exact, converged, imprecise, unreliable or no-solution-found."""
    count: int | None = None
    log10_count: float | None = None
    interval: tuple[int, int] | None = None
    log10_interval: tuple[float, float] | None = None
    log10_lower_bound: float | None = None
    """Holds at the stated confidence even where the chains did not mix."""
    rel_error: float | None = None
    """The interval's half-width over the estimate, as achieved."""
    confidence: float
    method: str
    settings: Mapping[str, Any] = field(default_factory=dict)
    seed: int
    seconds: float
    replicates: int = 0
    levels: Sequence[Mapping[str, Any]] = ()
    details: Mapping[str, Any] = field(default_factory=dict)
    """The method's own figures."""
    problem: Mapping[str, Any]
    """What was read: its kind, description, hash and source."""
    notes: Sequence[str] = ()
    """Why this status, and what to try."""
    version: str = VERSION

    def __post_init__(self) -> None:
        if self.status not in _wording.STATUS_WORDS:
            raise InputError(f"status must be one of {', '.join(_wording.STATUS_WORDS)}, not {self.status!r}")
        values = {name: freeze(getattr(self, name)) for name in _FIELDS}
        if self.count is not None:
            values["count"] = Count(self.count)
        if self.interval is not None:
            values["interval"] = tuple(map(Count, self.interval))
        # Freezing, like JSON, turns an infinity into None. These are the places where it has a meaning.
        if self.count == 0 and values["log10_count"] is None:
            values["log10_count"] = -math.inf
        if self.count == 0 and self.status == "exact":
            values["log10_lower_bound"] = -math.inf
        if self.log10_interval is not None:
            low, high = values["log10_interval"]
            values["log10_interval"] = (-math.inf if low is None else low, -math.inf if high is None else high)
        vars(self).update(values)

    def to_json(self) -> str:
        """One line of strict JSON. Counts are strings: every digit if exact, else as in "2.7951e5"."""
        record = {name: getattr(self, name) for name in _FIELDS}
        for name in ("log10_count", "log10_interval", "log10_lower_bound"):
            record[name] = freeze(record[name])
        if self.count is not None:
            record["count"] = self._spelt(self.count)
        if self.interval is not None:
            record["interval"] = [record["count"] if end == self.count else self._spelt(end) for end in self.interval]
        return json.dumps({"format_version": FORMAT_VERSION, **record}, allow_nan=False, separators=(",", ":"))

    @classmethod
    def from_json(cls, text: str | bytes) -> Result:
        """Read what `to_json` or `splitcount count --json` wrote, in this version or an earlier one."""
        try:
            record = json.loads(text, parse_constant=_refuse_constant)
            _check_record(record)
            values = {name: record[name] for name in _FIELDS}
            spelt = {values["count"], *(values["interval"] or ())} - {None}
            counts = {digits: Count._parse(digits) for digits in spelt}
            values["count"] = counts.get(values["count"])
            if values["interval"] is not None:
                values["interval"] = tuple(counts[end] for end in values["interval"])
            return cls(**values)
        except InputError:
            raise
        except (ValueError, RecursionError) as error:
            raise InputError(f"not a splitcount result: {error}") from None

    def _spelt(self, count: int) -> str:
        return str(count) if self.status == "exact" else scientific(count)

    def __getstate__(self) -> dict[str, Any]:
        """Built-in types only, so that a pickle names nothing private."""
        count = None if self.count is None else int(self.count)
        return {**vars(self), "count": count, "interval": self.interval and tuple(map(int, self.interval))}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self.__post_init__()

    def __repr__(self) -> str:
        return f"<Result {_wording.brief(self)}, {self.status}, method={self.method!r}, seed={self.seed}>"

    def __str__(self) -> str:
        return "\n".join(f"{label:10}{text}" for label, text in _wording.facts(self))

    def _repr_html_(self) -> str:
        import html

        left = 'style="text-align:left"'
        rows = (f"<tr><th {left}>{k}</th><td {left}>{html.escape(v)}</td></tr>" for k, v in _wording.facts(self))
        return f'<table class="tex2jax_ignore mathjax_ignore">{"".join(rows)}</table>'


Result.__module__ = "splitcount"

_FIELDS = tuple(entry.name for entry in fields(Result))
_NULL = type(None)
_JSON_TYPES: dict[str, tuple[type, ...]] = {
    **dict.fromkeys(("status", "method", "version"), (str,)),
    **dict.fromkeys(("seed", "replicates"), (int,)),
    **dict.fromkeys(("confidence", "seconds"), (int, float)),
    **dict.fromkeys(("log10_count", "log10_lower_bound", "rel_error"), (int, float, _NULL)),
    **dict.fromkeys(("interval", "log10_interval"), (list, _NULL)),
    **dict.fromkeys(("settings", "details", "problem"), (dict,)),
    **dict.fromkeys(("levels", "notes"), (list,)),
    "count": (str, _NULL),
}
_ITEM_TYPES = {"interval": (str,), "log10_interval": (int, float, _NULL), "levels": (dict,), "notes": (str,)}


def _refuse_constant(word: str) -> None:
    raise ValueError(f"{word} is not JSON")


def _check_record(record: Any) -> None:
    if not isinstance(record, dict) or type(record.get("format_version")) is not int:
        raise ValueError("expected a JSON object with a format_version")
    if record["format_version"] > FORMAT_VERSION:
        raise InputError(
            f"this result has format version {record['format_version']}, and splitcount {VERSION} reads up to "
            f"{FORMAT_VERSION}. Upgrade splitcount to open it"
        )
    for name, types in _JSON_TYPES.items():
        if name not in record:
            raise ValueError(f"{name} is missing")
        value = record[name]
        items = value if type(value) is list and name in _ITEM_TYPES else ()
        if type(value) not in types or any(type(item) not in _ITEM_TYPES[name] for item in items):
            raise ValueError(f"{name} has the wrong type")
        if name.endswith("interval") and value is not None and len(value) != 2:
            raise ValueError(f"{name} must have two ends")
