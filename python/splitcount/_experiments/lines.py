"""The lines of a store, as docs/experiments.md describes them.

A run's line holds its whole result first and its figures last. A torn line therefore lacks its figures, and a whole
one is summarised without parsing its result.
"""

from __future__ import annotations

import dataclasses
import json
import math
from typing import Any, NamedTuple

from splitcount._core import VERSION
from splitcount._experiments.records import Run, Series
from splitcount._model import amounts
from splitcount._model.errors import InputError
from splitcount._model.result_row import Figures, flat

FORMAT_VERSION = 1
_RESULT, _SERIES, _RUN = b'{"result":', b',"series":', b',"run":'
_SERIES_TYPES = (str, str, dict, dict, int, str, str)
_NUMBER_OR_NULL = {int, float, type(None)}
_decode_start = json.JSONDecoder().raw_decode


class TrueCount(NamedTuple):
    problem_hash: str
    value: amounts.Amount


def header(seed: int) -> bytes:
    return b'{"format":"splitcount-store","format_version":%d,"seed":%d}\n' % (FORMAT_VERSION, seed)


def seed_in_header(line: bytes, path: object) -> int:
    try:
        record = json.loads(line)
        known = record["format"] == "splitcount-store" and type(record["format_version"]) is int
    except (ValueError, LookupError, TypeError, RecursionError):
        known = False
    if known and record["format_version"] > FORMAT_VERSION:
        raise InputError(
            f"{path} is a store of format version {record['format_version']}, and splitcount {VERSION} reads up to "
            f"{FORMAT_VERSION}. Upgrade splitcount to open it"
        )
    if not known or type(record.get("seed")) is not int:
        raise InputError(f"{path} is not a splitcount store, and was left as it is. Name a store, or a new file")
    return int(record["seed"])


def of_run(run: Run) -> bytes:
    outcome = {"figures": list(flat(run._figures).values())} if run._figures else {"error": run.error}
    head = {"number": run.number, "seed": run.seed, "threads": run.threads, **outcome}
    series = {field.name: getattr(run._series, field.name) for field in dataclasses.fields(Series)}
    return b"".join([_RESULT, run._result_json, _SERIES, _json(series), _RUN, _json(head), b"}\n"])


def of_true_count(truth: TrueCount) -> bytes:
    return _json({"problem_hash": truth.problem_hash, "true_count": amounts.spelt(truth.value)}) + b"\n"


class Parser:
    """Parses each series once, however many runs repeat it."""

    def __init__(self) -> None:
        self._series: dict[bytes, Series] = {}

    def parse(self, line: bytes) -> Run | TrueCount | None:
        """None for a line that is torn or damaged."""
        for read in (self._as_written, self._as_any_json):
            try:
                return read(line)
            except (ValueError, LookupError, TypeError, RecursionError):
                continue
        return None

    def _as_written(self, line: bytes) -> Run:
        run_at = line.rindex(_RUN)
        series_at = line.rindex(_SERIES, 0, run_at)
        tail = line[run_at + len(_RUN) :].decode()
        head, end = _decode_start(tail)
        # A power cut can leave a block of zeros within a line.
        if tail[end:].rstrip() != "}" or not line.startswith(_RESULT) or 0 in line:
            raise ValueError
        series = self._parse_series(line[series_at + len(_SERIES) : run_at])
        return _run(series, head, line[len(_RESULT) : series_at])

    def _as_any_json(self, line: bytes) -> Run | TrueCount:
        record = json.loads(line)
        if "true_count" in record:
            return TrueCount(str(record["problem_hash"]), amounts.parse(record["true_count"]))
        return _run(self._parse_series(_json(record["series"])), record["run"], _json(record["result"]))

    def _parse_series(self, text: bytes) -> Series:
        if text not in self._series:
            record = json.loads(text)
            values = [record[field.name] for field in dataclasses.fields(Series)]
            if not all(map(isinstance, values, _SERIES_TYPES)):
                raise TypeError
            self._series[text] = Series(*values)
        return self._series[text]


def _run(series: Series, head: dict[str, Any], result_json: bytes) -> Run:
    run = Run(series, int(head["number"]), int(head["seed"]), int(head["threads"]))
    if "error" in head:
        run.error = str(head["error"])
        return run
    status, estimate, log10, low, high, error, seconds, levels, replicates, method = head["figures"]
    if not {type(log10), type(low), type(high), type(error)} <= _NUMBER_OR_NULL:
        raise TypeError
    # JSON has null for the logarithm of zero.
    if estimate is not None and log10 is None:
        log10 = high = -math.inf
    if high is not None and low is None:
        low = -math.inf
    run._figures = Figures(
        str(status), estimate, log10, low, high, error, float(seconds), int(levels), replicates, method
    )
    run._result_json = result_json
    return run


def _json(value: object) -> bytes:
    return json.dumps(value, allow_nan=False, separators=(",", ":")).encode()
