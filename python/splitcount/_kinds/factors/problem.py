"""Factor graphs: tables over variables with a few states each."""

from __future__ import annotations

import math
import numbers
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from splitcount._kinds.factors.libraries import variables_and_factors
from splitcount._model import limits
from splitcount._model.checks import items_of, shown, whole_number
from splitcount._model.conditions import Lookup, Name, Position, as_truth, assignment, listed
from splitcount._model.errors import InputError
from splitcount._model.problem import Problem
from splitcount._model.wording import plural

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray

States: TypeAlias = int | Iterable[Any]


class FactorGraph(Problem):
    """The sum, over all the joint states of `variables`, of the product of the tables in `factors`.

    `variables` maps each name to its states, or to how many there are. A list of those names the variables 0, 1, ...
    Each factor is a scope, which lists variables, and a table with an axis for each of them. Its entries may not be
    negative, and are used as they are: for a Bayesian network the count is 1, and with `given` it is the probability
    of that evidence.
    """

    __module__ = "splitcount"
    _kind = "factors"
    _sizes: NDArray[np.uint32]
    _arities: NDArray[np.uint32]
    _scopes: NDArray[np.uint32]  # end to end, as are the values
    _values: NDArray[np.float64]
    _names: tuple[Name, ...] | None = None
    _states: tuple[tuple[Name, ...] | None, ...] | None = None
    _evidence: tuple[tuple[int, int], ...] = ()

    def __init__(
        self, variables: Mapping[Any, States] | Iterable[States], factors: Iterable[tuple[Iterable[Any], ArrayLike]]
    ) -> None:
        names = _distinct("variables", variables) if isinstance(variables, Mapping) else None
        each = variables.values() if isinstance(variables, Mapping) else variables
        given = items_of("variables", each, "a mapping from names to states, or a list of sizes", limits.VARIABLES)
        read = [
            _states_of(f"variables[{shown(name)}]", states)
            for name, states in zip(names or range(len(given)), given, strict=True)
        ]
        sizes = [size for size, _ in read]
        numbers = {name: number for number, name in enumerate(names or range(len(sizes)))}
        scopes, tables, entries = [], [], 0
        for index, factor in enumerate(items_of("factors", factors, "a list of scopes with tables", limits.VARIABLES)):
            if not isinstance(factor, tuple | list) or len(factor) != 2:
                raise InputError(f"factors[{index}] must be a scope and a table, not {shown(factor)}")
            scopes.append(_scope(f"the scope of factors[{index}]", factor[0], numbers))
            shape = tuple(sizes[variable] for variable in scopes[-1])
            limits.check_limit("table entries", entries := entries + math.prod(shape), limits.CELLS)
            tables.append(_table(f"the table of factors[{index}]", factor[1], shape))
        self._fill(sizes, scopes, np.concatenate([*tables, []]))
        self._set(_names=names, _states=tuple(states for _, states in read))

    @classmethod
    def of(cls, model: object) -> FactorGraph:
        """A discrete Bayesian network, Markov network or factor graph of pgmpy or pyAgrum."""
        return cls(*variables_and_factors(model))

    @classmethod
    def _of_checked(
        cls, sizes: Sequence[int], scopes: Sequence[Sequence[int]], values: NDArray[np.float64], **names: object
    ) -> FactorGraph:
        graph = cls.__new__(cls)
        graph._fill(sizes, scopes, values)
        graph._set(**names)
        return graph

    def _fill(self, sizes: Sequence[int], scopes: Sequence[Sequence[int]], values: NDArray[np.float64]) -> None:
        limits.check_limit("states", sum(sizes), limits.CELLS)
        self._set(
            _sizes=np.array(sizes, dtype=np.uint32),
            _arities=np.array([len(scope) for scope in scopes], dtype=np.uint32),
            _scopes=np.array([variable for scope in scopes for variable in scope], dtype=np.uint32),
            _values=values + 0.0,  # -0.0 would change the hash
        )

    @property
    def names(self) -> Sequence[Name]:
        """Of the variables, in the order of a draw's columns."""
        return range(len(self._sizes)) if self._names is None else self._names

    @cached_property
    def states(self) -> tuple[Sequence[Name], ...]:
        """For each variable, its states in the order of their numbers."""
        named = self._states or (None,) * len(self._sizes)
        return tuple(states or range(size) for states, size in zip(named, self._sizes.tolist(), strict=True))

    @property
    def factors(self) -> tuple[tuple[tuple[Name, ...], NDArray[np.float64]], ...]:
        """Each scope, by name, with its table."""
        return tuple((tuple(self.names[variable] for variable in scope), table) for scope, table in self._tables())

    def _tables(self) -> Iterator[tuple[NDArray[np.uint32], NDArray[np.float64]]]:
        start = 0
        for scope in np.split(self._scopes, np.cumsum(self._arities))[:-1]:
            shape = self._sizes[scope].tolist()
            yield scope, self._values[start : (start := start + math.prod(shape))].reshape(shape)

    @cached_property
    def _starts(self) -> NDArray[np.intp]:
        """Where each variable's states start in a list of them all, and then its length."""
        return np.concatenate([[0], np.cumsum(self._sizes, dtype=np.intp)])

    @cached_property
    def _log_lightest(self) -> float:
        """No joint state weighs less, unless it weighs 0."""
        least = np.min(self._values, where=self._values > 0, initial=1.0)
        return len(self._arities) * math.log(least)

    @property
    def _is_weighted(self) -> bool:
        return True

    def _given(self, given: object) -> FactorGraph:
        variables = Lookup(enumerate(self._names or ()), range(len(self._sizes)))
        return self._changed(
            _evidence=tuple(sorted({*self._evidence, *assignment(given, variables, self._state).items()}))
        )

    def _state(self, variable: int, value: object) -> int:
        states = self.states[variable]
        named = () if isinstance(states, range) else states
        if (state := Lookup(enumerate(named), range(len(states))).find(value)) is not None:
            return state
        if (truth := as_truth(value)) is not None:
            alike = [state for state, name in enumerate(states) if as_truth(name) is truth]
            if len(alike) == 1 or list(map(str, states)) == ["0", "1"]:
                return alike[0] if alike else int(truth)
        choices = f"0 to {len(states) - 1}" if not named or isinstance(value, Position) else listed(states)
        raise InputError(
            f"variable {shown(self.names[variable])} has no state {shown(value)}: its states are {choices}"
        )

    def _column_names(self) -> tuple[Sequence[Name], Sequence[Sequence[Name]]] | None:
        return (self.names, self.states) if self._names or any(self._states or ()) else None

    def _content(self) -> tuple[object, ...]:
        return self._sizes, self._arities, self._scopes, self._values.view(np.int64), self._evidence

    def _describe(self) -> str:
        words = f"factor graph with {plural(len(self._sizes), 'variable')}, {plural(len(self._arities), 'table')}"
        return f"{words}, given {plural(len(self._evidence), 'value')}" if self._evidence else words


def _as_name(name: object) -> Name:
    return int(name) if isinstance(name, numbers.Integral) and not isinstance(name, bool) else str(name)


def _distinct(what: str, given: Iterable[object]) -> tuple[Name, ...]:
    seen: dict[str, Name] = {}
    for name in map(_as_name, given):
        if str(name) in seen:
            raise InputError(f"{what} has the name {shown(name)} twice")
        seen[str(name)] = name
    return tuple(seen.values())


def _states_of(what: str, states: object) -> tuple[int, tuple[Name, ...] | None]:
    if isinstance(states, numbers.Number):
        return whole_number(what, states, 1, limits.STATES), None
    names = _distinct(what, items_of(what, states, "a list of states, or how many there are", limits.STATES))
    if not names:
        raise InputError(f"{what} has no states")
    return len(names), names


def _scope(what: str, scope: object, numbers: Mapping[Name, int]) -> list[int]:
    names = _distinct(what, items_of(what, scope, "a list of variables", limits.AXES))
    if unknown := [name for name in names if name not in numbers]:
        raise InputError(f"{what} has {shown(unknown[0])}, which is not among the variables: {listed(list(numbers))}")
    return [numbers[name] for name in names]


def _table(what: str, table: Any, shape: tuple[int, ...]) -> NDArray[np.float64]:
    """It may also be flat, with the last variable changing fastest."""
    try:
        given = np.asarray(table)
        if given.dtype.kind not in "biufO" or np.any(getattr(table, "_mask", False)):
            raise TypeError
        values = given.astype(np.float64)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{what} must be an array of real numbers that fit a float, not {shown(table)}") from None
    if values.shape not in (shape, (math.prod(shape),)):
        raise InputError(f"{what} has the shape {values.shape}, but its scope has {shape}")
    is_valid = (values >= 0) & (values < math.inf) & ((values != 0) | (given == 0))
    if not is_valid.all():
        raise InputError(
            f"{what} has {shown(given[~is_valid].flat[0])}, but entries must be 0, or from 1e-308 to 1e308"
        )
    return values.reshape(-1)
