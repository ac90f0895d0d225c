"""The methods' names, and the settings that users may fix."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TypeAlias

from splitcount._model.checks import real_number, shown, whole_number
from splitcount._model.errors import InputError

METHODS = {
    "auto": "every problem",
    "splitting": "problems that have chains",
    "classic": "problems that have chains",
    "capture-recapture": "problems that have chains",
    "extended-capture-recapture": "problems that have chains",
    "monte-carlo": "problems that have chains",
    "importance": "tables and graphs",
    "stochastic-enumeration": "formulas and 0/1 linear systems",
    "mini-buckets": "factor graphs and formulas",
    "karp-luby": "formulas",
    "exact": "every problem",
}
"""Each method's name, and what it is for."""
MOST_CHAINS = 10**9
MOST_SWEEPS = 10**7


def _check_whole(settings: object, name: str, minimum: int, maximum: int) -> None:
    value = getattr(settings, name)
    if value is not None:
        object.__setattr__(settings, name, whole_number(name, value, minimum, maximum))


@dataclass(frozen=True, kw_only=True)
class Splitting:
    """Multilevel splitting. What is left as None is chosen by a pilot run, and raised if a diagnostic fails."""

    population: int | None = None
    """The chains of one replicate, rounded up to a multiple of 512."""
    sweeps: int | None = None
    """The sweeps on every level."""

    def __post_init__(self) -> None:
        _check_whole(self, "population", 1, MOST_CHAINS)
        _check_whole(self, "sweeps", 1, MOST_SWEEPS)


@dataclass(frozen=True, kw_only=True)
class Classic:
    """The adaptive splitting algorithm of Dupuis, Kaynar, Ridder, Rubinstein and Vaisman (2011)."""

    population: int | None = None
    """The paper's N. None starts at 10,000, and raises it if a diagnostic fails."""
    rho: float = 0.1
    """The share of each sample that is to be elite."""
    final_population: int | None = None
    """N for the last two levels, if it is to differ."""

    def __post_init__(self) -> None:
        _check_whole(self, "population", 2, MOST_CHAINS)
        _check_whole(self, "final_population", 2, MOST_CHAINS)
        object.__setattr__(self, "rho", real_number("rho", self.rho, 0, 1))


Splitting.__module__ = Classic.__module__ = "splitcount"

Method: TypeAlias = str | Splitting | Classic


def method_name(method: object) -> str:
    if isinstance(method, Splitting | Classic):
        return "splitting" if isinstance(method, Splitting) else "classic"
    if isinstance(method, str) and method in METHODS:
        return method
    names = ", ".join(METHODS)
    raise InputError(f"method must be one of {names}, or Splitting(...) or Classic(...), not {shown(method)}")
