"""Propositional formulas in conjunctive normal form."""

from __future__ import annotations

import numbers
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import chain, pairwise
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

import numpy as np

from splitcount import _core
from splitcount._kinds.formula.directives import multiplier_of, parse_dimacs, weights_of
from splitcount._model import amounts, limits
from splitcount._model.checks import items_of, projection_on, shown, whole_array, whole_number
from splitcount._model.conditions import Lookup, Name, Pairs, Position, as_truth, assignment
from splitcount._model.errors import InputError
from splitcount._model.literal_weights import (
    Given,
    Weight,
    Weights,
    as_content,
    completed,
    effective,
    exact_weight,
    given_in,
)
from splitcount._model.problem import Problem
from splitcount._model.wording import plural

if TYPE_CHECKING:
    from numpy.typing import NDArray


class CNF(Problem):
    """The models of `clauses`, which hold DIMACS literals: 3 is the third variable, and −3 its negation.

    `clauses` may be a PySAT formula. `variables` defaults to the highest one named, and each that no clause uses
    doubles the count. With `show`, models that agree on those variables count as one. `multiplier` scales the count.

    Each of `xors` must have an odd number of true literals. With `weights`, which maps literals to numbers, a model
    counts as the product of its literals' weights. A variable with none weighs 1 either way, and a lone weight W
    between 0 and 1 leaves 1 − W to the other literal. `names` maps variables to their names, or lists those in order.
    """

    __module__ = "splitcount"
    _kind = "cnf"
    variables: int
    show: tuple[int, ...] | None
    multiplier: int | Fraction
    _literals: NDArray[np.int32]  # each clause is ended by 0
    _xors: NDArray[np.int32] = np.empty(0, dtype=np.int32)
    _weights: Weights | None = None
    _names: Mapping[int, str] | None = None
    _circuit: str | None = None
    """Its description, if the hidden variables are gates on the shown ones."""
    _conditions = 0
    """How many of the last clauses are units that were given."""

    def __init__(
        self,
        clauses: Iterable[Iterable[int]],
        variables: int | None = None,
        *,
        show: Iterable[int] | None = None,
        multiplier: Weight = 1,
        weights: Mapping[int, Weight] | None = None,
        xors: Iterable[Iterable[int]] = (),
        names: Mapping[int, str] | Iterable[str] | None = None,
    ) -> None:
        declared, scale, given = 0, _multiplier(multiplier, weights is not None), None
        if hasattr(clauses, "nv"):
            clauses, declared, comments = _from_pysat(clauses)
            show, scale = comments.show if show is None else show, scale * multiplier_of(comments)
            given = (
                None if comments.weights is None else [Given(literal, text) for literal, text, _ in comments.weights]
            )
        elif hasattr(clauses, "clausify"):
            raise InputError("clauses is a PySAT formula that is not in CNF: pass pysat.formula.CNF(from_clauses=...)")
        literals, parities = _flattened("clauses", clauses), _flattened("xors", xors)
        highest = max(int(np.abs(each).max(initial=0)) for each in (literals, parities))
        if variables is not None:
            variables = whole_number("variables", variables, 0, limits.VARIABLES)
            if variables < highest:
                raise InputError(f"variables is {variables:,}, but the clauses use variable {highest:,}")
        most = limits.VARIABLES if variables is None else variables
        projection = None if show is None else projection_on(show, most)
        given = given if weights is None else given_in(weights, most)
        named = {} if names is None else _names_in(names, most)
        if variables is None:
            variables = max(
                highest, declared, *(projection or ()), *(abs(each.literal) for each in given or ()), *named
            )
        self._set(_literals=literals, _xors=parities, variables=variables, show=projection, _names=named)
        self._weigh(
            _multiplier(scale, given is not None), *((None, []) if given is None else completed(given, variables))
        )

    @classmethod
    def _of_dimacs(cls, parsed: _core.Dimacs) -> CNF:
        formula, multiplier = cls.__new__(cls), multiplier_of(parsed)
        # A plain formula has no way to hold a multiplier of 0 but as an empty clause.
        is_void = not multiplier and parsed.weights is None
        literals = np.append(parsed.literals, np.int32(0)) if is_void else parsed.literals
        show = None if parsed.show is None else tuple(parsed.show)
        formula._set(_literals=literals, _xors=parsed.xors, variables=parsed.variables, show=show)
        formula._weigh(1 if is_void else multiplier, *weights_of(parsed))
        return formula

    @classmethod
    def _of_circuit(
        cls,
        literals: NDArray[np.int32],
        inputs: int,
        gates: int,
        weights: Weights | None,
        names: Mapping[int, str],
        description: str,
        show: Sequence[int] | None = None,
    ) -> CNF:
        """The gates are numbered after the inputs. With some inputs hidden it is a formula like any other."""
        formula, is_whole = cls.__new__(cls), show is None or len(show) == inputs
        formula._set(
            _literals=literals, variables=inputs + gates, _names=names, _circuit=description if is_whole else None
        )
        formula._set(show=tuple(range(1, inputs + 1) if show is None else show))
        formula._weigh(1, weights, [])
        return formula

    def _given(self, given: object) -> CNF:
        units = self._literals_given(given)
        literals = np.concatenate([self._literals, np.column_stack([units, np.zeros_like(units)]).ravel()])
        return self._changed(_literals=literals, _conditions=self._conditions + len(units))

    @property
    def _inputs(self) -> int:
        """How many variables may be given."""
        return len(self._literal_columns()) if self._circuit else self.variables

    def _lookup(self) -> Lookup:
        return Lookup(self.names.items(), range(1, self._inputs + 1))

    def _literals_given(self, given: object, lookup: Lookup | None = None) -> NDArray[np.int32]:
        if isinstance(given, Pairs) and any(isinstance(key, Position) for key, _ in given):
            raise InputError("a UAI evidence file is for a factor graph: give a formula's as a JSON object")
        if isinstance(given, Pairs) or hasattr(given, "items"):
            values = assignment(given, lookup or self._lookup(), self._truth)
            units = np.array([variable if value else -variable for variable, value in values.items()], dtype=np.int64)
        else:
            items = items_of("given", given, "a mapping or a list of literals", limits.LITERALS, ordered=False)
            units = whole_array(items, -self._inputs, self._inputs, lambda index: f"given[{index}]")
            if not units.all():
                raise InputError("given has 0, which is not a literal: variables start at 1")
        return np.unique(units).astype(np.int32)

    def _truth(self, variable: int, value: object) -> int:
        truth = as_truth(value)
        if truth is None and (truth := Lookup((), range(2)).find(value)) is None:  # type: ignore[assignment]
            raise InputError(
                f"variable {shown(self.names.get(variable, variable))} must be true or false, not {shown(value)}"
            )
        return int(truth)

    @property
    def names(self) -> Mapping[int, str]:
        """Of the variables that have one."""
        return MappingProxyType(self._names or {})

    def _column_names(self) -> tuple[Sequence[Name], Sequence[Sequence[Name]]] | None:
        if not (names := self._names):
            return None
        columns = self._literal_columns()
        return [names.get(variable, variable) for variable in columns], [(False, True)] * len(columns)

    def _weigh(self, multiplier: int | Fraction, weights: Weights | None, notes: list[str]) -> None:
        weights, dropped = (None, []) if weights is None else effective(weights, self.show)
        self._set(multiplier=multiplier, _weights=weights, _notes=(*notes, *dropped))

    @property
    def weights(self) -> Mapping[int, Fraction] | None:
        """Of both literals of each shown variable that has a weight other than 1."""
        return None if self._weights is None else MappingProxyType(self._weights)

    @property
    def xors(self) -> tuple[tuple[int, ...], ...]:
        """The XORs, as they were given."""
        return _unflattened(self._xors)

    @property
    def _is_weighted(self) -> bool:
        return self._weights is not None or isinstance(self.multiplier, Fraction)

    @property
    def _is_projected(self) -> bool:
        return self.show is not None and not self._circuit

    @cached_property
    def clauses(self) -> tuple[tuple[int, ...], ...]:
        """The clauses, as they were given."""
        return _unflattened(self._literals)

    def __getstate__(self) -> dict[str, object]:
        return {name: value for name, value in self.__dict__.items() if name != "clauses"}

    def _content(self) -> tuple[object, ...]:
        show = None if self.show is None else np.array(self.show, dtype=np.int64)
        content = (self.variables, self._literals, show, self.multiplier.numerator)
        if not self._is_weighted and not len(self._xors):
            return content
        return *content, self.multiplier.denominator, self._xors, as_content(self._weights)

    def _literal_columns(self) -> Sequence[int]:
        return range(1, self.variables + 1) if self.show is None else self.show

    def _describe(self) -> str:
        words = self._circuit or self._describe_clauses()
        return f"{words}, given {plural(self._conditions, 'value')}" if self._conditions else words

    def _describe_clauses(self) -> str:
        clauses = len(self._literals) - int(np.count_nonzero(self._literals)) - self._conditions
        words = "weighted " if self._is_weighted else ""
        words += f"formula with {plural(self.variables, 'variable')}, {plural(clauses, 'clause')}"
        if len(self._xors):
            words += f", {plural(int(np.count_nonzero(self._xors == 0)), 'XOR')}"
        if self.show is not None:
            words += f", projected on {len(self.show):,}"
        if isinstance(self.multiplier, Fraction) or self.multiplier < 1:
            words += f", multiplied by {amounts.spelt(amounts.trimmed(amounts.as_decimal(self.multiplier), 6))}"
        elif self.multiplier >= 10**15:
            words += f", with a multiplier of {self.multiplier.bit_length():,} bits"
        elif self.multiplier > 1:
            words += f", multiplied by {self.multiplier:,}"
        return words


def _multiplier(value: object, has_weights: bool) -> int | Fraction:
    is_whole = isinstance(value, numbers.Integral) and not isinstance(value, bool)
    number = Fraction(int(value)) if is_whole else exact_weight("multiplier", value)  # type: ignore[call-overload]
    if number <= 0 and not has_weights:
        raise InputError(f"multiplier must be above 0, not {shown(value)}")
    limits.check_limit("bits in multiplier", number.numerator.bit_length() - 1, limits.MULTIPLIER_BITS)
    return number.numerator if number.denominator == 1 else number


def _names_in(names: object, variables: int) -> dict[int, str]:
    if not isinstance(names, Mapping):
        names = dict(enumerate(items_of("names", names, "a mapping from variables to names, or a list", variables), 1))
    if strays := [name for name in names.values() if not isinstance(name, str) or not name]:
        raise InputError(f"names must be strings that are not empty, not {shown(strays[0])}")
    return {whole_number("a key of names", variable, 1, variables): str(name) for variable, name in names.items()}


def _from_pysat(formula: Any) -> tuple[Iterable[Iterable[int]], int, _core.Dimacs]:
    """The clauses, the number of variables, and what the comments say: a projection there is never ignored."""
    if hasattr(formula, "soft"):
        raise InputError(
            "clauses is a MaxSAT formula (WCNF), whose weighted clauses have no count: pass its .hard clauses"
        )
    if getattr(formula, "atmosts", None):
        raise InputError("clauses has cardinality constraints (CNFPlus): encode them as clauses, or use a LinearSystem")
    lines = [f"p cnf {limits.VARIABLES} 0", *(line for line in formula.comments if line.startswith("c"))]
    try:
        comments = parse_dimacs("\n".join(lines).encode(errors="replace"))
    except _core.DimacsError as error:
        raise InputError(f"clauses.comments: {error.args[0]}") from None
    return formula.clauses, whole_number("clauses.nv", formula.nv, 0, limits.VARIABLES), comments


def _unflattened(literals: NDArray[np.int32]) -> tuple[tuple[int, ...], ...]:
    listed, ends = literals.tolist(), [-1, *np.flatnonzero(literals == 0).tolist()]
    return tuple(tuple(listed[previous + 1 : end]) for previous, end in pairwise(ends))


def _flattened(name: str, clauses: object) -> NDArray[np.int32]:
    """The literals of `clauses`, with a 0 after each clause."""
    rows = items_of(name, clauses, "a sequence of clauses", limits.LITERALS, ordered=False)
    if isinstance(rows, np.ndarray) and rows.ndim == 2:
        lengths = np.full(len(rows), rows.shape[1])
    else:
        rows = [_clause(name, index, row) for index, row in enumerate(rows)]
        lengths = np.fromiter(map(len, rows), dtype=np.int64, count=len(rows))
    limits.check_limit(f"literals in {name}", int(lengths.sum()) + len(rows), limits.LITERALS)
    ends = np.cumsum(lengths)

    def name_of(index: int) -> str:
        clause = int(np.searchsorted(ends, index, side="right"))
        return f"{name}[{clause}][{index - ends[clause] + lengths[clause]}]"

    items = rows.reshape(-1) if isinstance(rows, np.ndarray) else list(chain.from_iterable(rows))
    literals = whole_array(items, -limits.VARIABLES, limits.VARIABLES, name_of).astype(np.int32)
    if not literals.all():
        where = name_of(int(np.argmin(literals != 0)))
        raise InputError(f"{where} is 0, which is not a literal: variables start at 1, and a clause needs no closing 0")
    return np.insert(literals, ends, 0)


def _clause(name: str, index: int, clause: Any) -> Any:
    if type(clause) in (list, tuple):
        return clause
    return items_of(f"{name}[{index}]", clause, "a sequence of literals", limits.LITERALS, ordered=False)
