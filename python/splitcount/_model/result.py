"""What a count gives back, and its JSON form."""

from __future__ import annotations

import decimal
import html
import json
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import Any

from splitcount._core import VERSION
from splitcount._model import amounts
from splitcount._model.amounts import Amount
from splitcount._model.big_counts import Count, scientific
from splitcount._model.errors import InputError
from splitcount._model.plain_data import freeze
from splitcount._model.result_json import FORMAT_VERSION, checked_record
from splitcount._model.wording import (
    FULL_DIGITS,
    duration,
    exact_figure,
    figure,
    figure_of_log10,
    percent,
    plural,
    printable,
    supported_digits,
)

STATUS_WORDS = {
    "exact": "proved",
    "converged": "as precise as asked, and every diagnostic passed",
    "imprecise": "less precise than asked",
    "unreliable": "a diagnostic failed, so trust only the lower bound",
    "no-solution-found": "none found and none ruled out, so there is no estimate",
}
TRUSTED_STATUSES = ("exact", "converged")
_LOOSE_DECADES = 3
_PAGE_BITS = 33_000  # about 10,000 digits


@dataclass(frozen=True, kw_only=True, repr=False)
class Result:
    """A count, how far to trust it, and how it was made. It cannot be changed.

    A figure that is missing is None. The logarithm of zero is -inf.
    """

    status: str
    """exact, converged, imprecise, unreliable or no-solution-found."""
    count: Amount | None = None
    """An int, or a Decimal if the problem has weights."""
    log10_count: float | None = None
    """Of the magnitude."""
    interval: tuple[Amount, Amount] | None = None
    log10_interval: tuple[float, float] | None = None
    log10_lower_bound: float | None = None
    """Holds at the stated confidence even where the chains did not mix."""
    log10_upper_bound: float | None = None
    """It is proved."""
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
        if self.status not in STATUS_WORDS:
            raise InputError(f"status must be one of {', '.join(STATUS_WORDS)}, not {self.status!r}")
        values = {name: freeze(getattr(self, name)) for name in _FIELDS} | self._counts_as(Count)
        # Freezing, like JSON, turns an infinity into None. These are the places where it has a meaning.
        if self.count == 0 and values["log10_count"] is None:
            values["log10_count"] = -math.inf
        if self.count == 0 and self.status == "exact":
            values["log10_lower_bound"] = values["log10_upper_bound"] = -math.inf
        if self.log10_interval is not None:
            low, high = values["log10_interval"]
            values["log10_interval"] = (-math.inf if low is None else low, -math.inf if high is None else high)
        vars(self).update(values)

    def to_json(self) -> str:
        """One line of strict JSON. Counts are strings: every digit if exact, else as in "2.7951e5"."""
        record = {name: getattr(self, name) for name in _FIELDS}
        for name in ("log10_count", "log10_interval", "log10_lower_bound", "log10_upper_bound"):
            record[name] = freeze(record[name])
        if self.count is not None:
            record["count"] = self._spelt(self.count)
        if self.interval is not None:
            record["interval"] = [record["count"] if end == self.count else self._spelt(end) for end in self.interval]
        version = FORMAT_VERSION if self._is_weighted else 1
        return json.dumps({"format_version": version, **record}, allow_nan=False, separators=(",", ":"))

    @classmethod
    def from_json(cls, text: str | bytes) -> Result:
        """Read what `to_json` or `splitcount count --json` wrote, in this version or an earlier one."""
        try:
            record = checked_record(text)
            values = {name: record[name] for name in _FIELDS}
            spelt = {values["count"], *(values["interval"] or ())} - {None}
            parse = amounts.parse_decimal if "weighted" in record["problem"] else Count._parse
            counts = {digits: parse(digits) for digits in spelt}
            values["count"] = counts.get(values["count"])
            if values["interval"] is not None:
                values["interval"] = tuple(counts[end] for end in values["interval"])
            return cls(**values)
        except InputError:
            raise
        except (ValueError, RecursionError) as error:
            raise InputError(f"not a splitcount result: {error}") from None

    @property
    def _is_weighted(self) -> bool:
        return "weighted" in self.problem

    def _spelt(self, count: Amount) -> str:
        return scientific(count) if isinstance(count, int) and self.status != "exact" else amounts.spelt(count)

    def _counts_as(self, whole: type[int]) -> dict[str, Any]:
        def converted(count: Amount | None) -> Amount | None:
            return count if count is None or isinstance(count, decimal.Decimal) else whole(count)

        interval = None if self.interval is None else tuple(map(converted, self.interval))
        return {"count": converted(self.count), "interval": interval}

    def __getstate__(self) -> dict[str, Any]:
        """Standard types only, so that a pickle names nothing private."""
        return vars(self) | self._counts_as(int)

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update({"log10_upper_bound": None} | state)
        self.__post_init__()

    def __repr__(self) -> str:
        return f"<Result {self._brief()}, {self.status}, method={self.method!r}, seed={self.seed}>"

    def __str__(self) -> str:
        return "\n".join(f"{label:10}{text}" for label, text in self._facts())

    def _repr_html_(self) -> str:
        left = 'style="text-align:left"'
        rows = (f"<tr><th {left}>{k}</th><td {left}>{html.escape(v)}</td></tr>" for k, v in self._facts())
        return f'<table class="tex2jax_ignore mathjax_ignore">{"".join(rows)}</table>'

    def _brief(self) -> str:
        """The count and its error, as in `279,500 ± 1.2%`."""
        if self.count is None:
            return "no estimate"
        if self.status == "exact":
            return exact_figure(self.count)
        estimate = figure(self.count, self._digits())
        return estimate if self.rel_error is None else f"{estimate} ± {percent(self.rel_error)}"

    def _facts(self) -> list[tuple[str, str]]:
        """The labelled lines of the answer."""
        source, description = self.problem.get("source"), self.problem.get("description", "")
        confidence = f"{100 * self.confidence:g}% confidence"
        lines = [
            ("Problem", f"{source}: {description}" if source else str(description)),
            ("Count", self._brief() + (" (not to be trusted)" if self.status == "unreliable" and self.count else "")),
        ]
        if self.status == "exact" and isinstance(self.count, int) and self.count >= 10**FULL_DIGITS:
            fits = self.count.bit_length() <= _PAGE_BITS
            lines.append(("In full", str(self.count) if fits else "every digit is in the JSON form"))
        if self.interval is not None and self.status in ("converged", "imprecise"):
            low = figure(self.interval[0], self._digits(), decimal.ROUND_FLOOR)
            high = figure(self.interval[1], self._digits(), decimal.ROUND_CEILING)
            lines.append(("Interval", f"{low} to {high}, at {confidence}"))
        elif self.log10_lower_bound is not None and self.status != "exact":
            bound = figure_of_log10(self.log10_lower_bound, 3, decimal.ROUND_FLOOR, weighted=self._is_weighted)
            lines.append(("At least", f"{bound}, at {confidence}"))
        if (most := self._telling_upper_bound()) is not None:
            lines.append(("At most", figure_of_log10(most, 3, decimal.ROUND_CEILING, weighted=self._is_weighted)))
        work = [plural(self.replicates, "replicate")] if self.replicates else []
        lines += [
            ("Status", f"{self.status}: {STATUS_WORDS[self.status]}"),
            ("Method", ", ".join([self.method, *work, duration(self.seconds), f"seed {self.seed}"])),
            *(("Note", note) for note in self.notes),
        ]
        return [(label, printable(text)) for label, text in lines]

    def _telling_upper_bound(self) -> float | None:
        """Beside a trusted count, one that is far above it tells nothing."""
        most = None if self.status == "exact" else self.log10_upper_bound
        is_loose = most is not None and self.status == "converged" and most > (self.log10_count or 0) + _LOOSE_DECADES
        return None if is_loose else most

    def _digits(self) -> int:
        return supported_digits(self.log10_count or 0.0, self.rel_error)


Result.__module__ = "splitcount"

_FIELDS = tuple(entry.name for entry in fields(Result))
