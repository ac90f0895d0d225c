"""What an experiment knows of a run, before and after it is done."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from splitcount._model.result import Result
from splitcount._model.result_row import FAILED, Figures


@dataclass(frozen=True, eq=False)
class Series:
    """The runs of one method on one problem. They differ in their numbers, and so in their seeds."""

    problem_hash: str
    method: str
    settings: Mapping[str, Any]
    """Those of the method that are not at their defaults, so that a new setting leaves old stores valid."""
    options: Mapping[str, Any]
    """The arguments of `count` that can change a result."""
    experiment_seed: int
    name: str
    description: str

    @cached_property
    def key(self) -> str:
        return _canonical([self.problem_hash, self.method, self.settings, self.options, self.experiment_seed])

    def seed_of(self, number: int) -> int:
        """48 bits, which a spreadsheet holds without rounding."""
        identity = _canonical([self.experiment_seed, self.problem_hash, self.method, self.settings, number])
        return int.from_bytes(hashlib.sha256(identity.encode()).digest()[:6], "big")


@dataclass(slots=True, eq=False)
class Run:
    """One count. It has a `result`, or else an `error`."""

    _series: Series = field(repr=False)
    number: int
    seed: int
    threads: int
    _figures: Figures | None = field(default=None, repr=False)
    _result_json: bytes = field(default=b"null", repr=False)
    error: str | None = None

    @property
    def status(self) -> str:
        return FAILED if self._figures is None else self._figures.status

    @property
    def result(self) -> Result | None:
        return None if self._figures is None else Result.from_json(self._result_json)


def _canonical(value: object) -> str:
    return json.dumps(value, sort_keys=True, separators=(",", ":"))
