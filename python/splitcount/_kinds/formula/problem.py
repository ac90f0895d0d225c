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
    between 0 and 1 leaves 1 − W to the other literal.
    """

    __module__ = "splitcount"
    _kind = "cnf"
    variables: int
    show: tuple[int, ...] | None
    multiplier: int | Fraction
    _literals: NDArray[np.int32]  # each clause is ended by 0
    _xors: NDArray[np.int32] = np.empty(0, dtype=np.int32)
    _weights: Weights | None = None

    def __init__(
        self,
        clauses: Iterable[Iterable[int]],
        variables: int | None = None,
        *,
        show: Iterable[int] | None = None,
        multiplier: Weight = 1,
        weights: Mapping[int, Weight] | None = None,
        xors: Iterable[Iterable[int]] = (),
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
        if variables is None:
            variables = max(highest, declared, *(projection or ()), *(abs(each.literal) for each in given or ()))
        self._set(_literals=literals, _xors=parities, variables=variables, show=projection)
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
        return self.show is not None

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
        clauses = len(self._literals) - int(np.count_nonzero(self._literals))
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
