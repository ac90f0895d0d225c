"""What all problems share: they are immutable, picklable, and equal by content."""

from __future__ import annotations

import copy
import hashlib
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any, ClassVar, NoReturn, TypeVar

import numpy as np

from splitcount._model.errors import InputError

SomeProblem = TypeVar("SomeProblem", bound="Problem")


class Problem(ABC):
    """A set whose members are to be counted.

    A public class gives its `__module__` as "splitcount", so that its pickles outlive any move of its file.
    """

    _kind: ClassVar[str]
    # Where a problem came from, and what was remarked on the way, are no part of its content.
    _source: str | None = None
    _notes: tuple[str, ...] = ()
    _labels: tuple[Sequence[str], ...] = ()
    """Those that a file gave to the nodes, or to the rows and to the columns."""
    _has_solution = False
    """Whether it was taken from one."""

    @property
    def _is_weighted(self) -> bool:
        """Whether its count is a Decimal."""
        return False

    @property
    def _is_projected(self) -> bool:
        return False

    @abstractmethod
    def _content(self) -> tuple[object, ...]:
        """All that defines the problem, as None, ints, strings, integer arrays and tuples of these.

        Bytes stand for a large item that is already spelt as `_absorb` would spell it.
        """

    @abstractmethod
    def _describe(self) -> str:
        """A few words in which a misread file would show, such as "13 × 17 table, 122 ones"."""

    def _literal_columns(self) -> Sequence[int] | None:
        """If draws are written as DIMACS literals: the variable in each of their columns."""
        return None

    def _column_names(self) -> tuple[Sequence[str | int], Sequence[Sequence[str | int]]] | None:
        """If a draw is a row of variables, and some have names: those, and the names of each one's states."""
        return None

    def _given(self: SomeProblem, given: object) -> SomeProblem:
        """The problem whose solutions are those of this one that agree with `given`."""
        raise InputError(f"only formulas and factor graphs can be given values, and not a {self._describe()}")

    def _competition_type(self) -> str:
        """The Model Counting Competition's name for this count."""
        return f"{'p' * self._is_projected}{'w' * self._is_weighted}mc"

    def _set(self, **fields: object) -> None:
        """Fill in a problem under construction. It takes over the arrays, which become read-only."""
        for name, value in fields.items():
            if isinstance(value, np.ndarray):
                # The Rust core takes slices, and an array unpickled from a shared buffer may start at any byte.
                fields[name] = array = np.require(value, requirements=["C", "A"])
                array.flags.writeable = False
        self.__dict__.update(fields)

    def _changed(self: SomeProblem, **fields: object) -> SomeProblem:
        """A copy with other fields, which may be part of its content."""
        changed = copy.copy(self)
        for name in [name for name in vars(changed) if isinstance(getattr(type(self), name, None), cached_property)]:
            del changed.__dict__[name]
        changed._set(**fields)
        return changed

    def _noted(self: SomeProblem, notes: Iterable[str], source: str | None = None) -> SomeProblem:
        """A copy with more notes, and with the name of its file if that is given."""
        noted = copy.copy(self)
        noted._set(_notes=(*self._notes, *notes), _source=source or self._source)
        return noted

    def _labelled(self: SomeProblem, names: tuple[Sequence[str], ...]) -> SomeProblem:
        labelled = copy.copy(self)
        labelled._set(_labels=names)
        return labelled

    def _record(self) -> dict[str, Any]:
        record = {"kind": self._kind, "description": self._describe(), "hash": self._hash, "source": self._source}
        return {**record, "weighted": True} if self._is_weighted else record

    @cached_property
    def _hash(self) -> str:
        digest = hashlib.sha256()
        _absorb(digest, (self._kind, *self._content()))
        return digest.hexdigest()[:32]

    def __eq__(self, other: object) -> bool:
        return self._hash == other._hash if isinstance(other, Problem) else NotImplemented

    def __hash__(self) -> int:
        return int(self._hash[:15], 16)

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self._describe()}>"

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError(f"a {type(self).__name__} cannot be changed: make a new one")

    def __delattr__(self, name: str) -> NoReturn:
        self.__setattr__(name, None)

    def __setstate__(self, state: dict[str, object]) -> None:
        self._set(**state)


def _absorb(digest: hashlib._Hash, value: object) -> None:
    """Stores are keyed by the digest, so it must not vary with the platform or the release."""
    if isinstance(value, np.ndarray) and value.dtype != object:
        digest.update(f"array {value.shape};".encode())
        flat, step = value.reshape(-1), 1 << 16
        for start in range(0, flat.size, step):
            digest.update(flat[start : start + step].astype("<i8").tobytes())
    elif isinstance(value, tuple | list | np.ndarray):
        digest.update(f"tuple {len(value)};".encode())
        if set(map(type, value)) == {int}:
            digest.update(("int %x;" * len(value) % tuple(value)).encode())
        else:
            for item in value:
                _absorb(digest, item)
    elif isinstance(value, bytes):
        digest.update(value)
    elif isinstance(value, int | np.integer):
        digest.update(f"int {value:x};".encode())
    else:
        digest.update(f"{value!r};".encode())
