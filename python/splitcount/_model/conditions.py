"""The argument `given`: which variables and states its names and numbers mean."""

from __future__ import annotations

import numbers
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np

from splitcount._model.checks import shown
from splitcount._model.errors import InputError

Given: TypeAlias = Mapping[Any, Any] | Iterable[int] | None
Name: TypeAlias = str | int
_LISTED = 12


class Position(int):
    """A number from 0 that is never a name, as in a UAI evidence file."""


class Pairs(list[tuple[object, object]]):
    """What the command was given. Unlike a mapping, it can hold a variable twice."""


class Lookup:
    """Finds a thing by its name, or else by its number."""

    def __init__(self, names: Iterable[tuple[int, Name]], numbers: range) -> None:
        self._numbers = numbers
        self._by_name: dict[Name, list[int]] = {}
        for number, name in names:
            self._by_name.setdefault(name, []).append(number)

    def find(self, key: object) -> int | None:
        if isinstance(key, bool) or not isinstance(key, str | numbers.Integral):
            return None
        is_short_number = isinstance(key, str) and key.isascii() and key.isdecimal() and len(key) < 19
        number = int(key) if is_short_number or not isinstance(key, str) else None
        if isinstance(key, Position):
            return number if number in self._numbers else None
        named = self._by_name.get(key if isinstance(key, str) else int(key)) or self._by_name.get(number)  # type: ignore[arg-type]
        if named and len(named) > 1:
            raise InputError(f"{shown(key)} is the name of both {named[0]} and {named[1]}: give one of those numbers")
        if named or number is None:
            return named[0] if named else None
        if number.bit_length() < 64 and self._by_name.get(str(number), [number]) != [number]:
            raise InputError(f"{number} could be a number, or the name '{number}': give a name, as a string")
        # Where the names are numbers, one that is missing is a mistake, and no position.
        is_position = number in self._numbers and not any(isinstance(name, int) for name in self._by_name)
        return number if is_position else None

    def variable(self, key: object) -> int:
        if (found := self.find(key)) is not None:
            return found
        import difflib

        by_lower_case = {str(name).lower(): name for name in self._by_name}
        near = difflib.get_close_matches(key.lower(), by_lower_case, 5) if isinstance(key, str) else []
        if near:
            hint = f"Did you mean {' or '.join(shown(by_lower_case[name]) for name in near)}?"
        elif self._by_name and not isinstance(key, Position):
            hint = f"The names are {listed(list(self._by_name))}"
        else:
            hint = f"They go by number, from {self._numbers.start} to {self._numbers.stop - 1:,}"
        raise InputError(f"there is no variable {shown(key)}. {hint}")


def listed(names: Sequence[Name]) -> str:
    return ", ".join(map(shown, names[:_LISTED])) + f" and {len(names) - _LISTED:,} more" * (len(names) > _LISTED)


def as_truth(value: object) -> bool | None:
    if isinstance(value, bool | np.bool_):
        return bool(value)
    return {"true": True, "false": False}.get(value.lower()) if isinstance(value, str) else None


def assignment(given: object, variables: Lookup, state_of: Callable[[int, object], int]) -> dict[int, int]:
    """The state of each variable in `given`."""
    if not isinstance(given, Pairs) and not hasattr(given, "items"):
        raise InputError(f"given must map variables to values, as in {{'Rain': 'yes'}}, not {shown(given)}")
    states: dict[int, int] = {}
    for key, value in given if isinstance(given, Pairs) else given.items():
        variable = variables.variable(key)
        if states.setdefault(variable, state := state_of(variable, value)) != state:
            raise InputError(f"variable {shown(key)} is given two different values: keep one")
    return states
