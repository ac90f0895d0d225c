"""Propositional formulas in conjunctive normal form."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import chain, pairwise
from typing import TYPE_CHECKING, Any

import numpy as np

from splitcount import _core
from splitcount._model import limits
from splitcount._model.checks import items_of, whole_array, whole_number
from splitcount._model.errors import InputError
from splitcount._model.problem import Problem
from splitcount._model.wording import plural

if TYPE_CHECKING:
    from numpy.typing import NDArray


class CNF(Problem):
    """The models of `clauses`, which hold DIMACS literals: 3 is the third variable, and −3 its negation.

    `clauses` may be a PySAT formula. `variables` defaults to the highest one named, and each that no clause uses
    doubles the count. With `show`, models that agree on those variables count as one. `multiplier` scales the count.
    """

    __module__ = "splitcount"
    _kind = "cnf"
    variables: int
    show: tuple[int, ...] | None
    multiplier: int
    _literals: NDArray[np.int32]  # each clause is ended by 0

    def __init__(
        self,
        clauses: Iterable[Iterable[int]],
        variables: int | None = None,
        *,
        show: Iterable[int] | None = None,
        multiplier: int = 1,
    ) -> None:
        declared = 0
        if hasattr(clauses, "nv"):
            clauses, declared, comments = _from_pysat(clauses)
            show = comments.show if show is None else show
            multiplier = whole_number("multiplier", multiplier, 1) * comments.multiplier
        elif hasattr(clauses, "clausify"):
            raise InputError("clauses is a PySAT formula that is not in CNF: pass pysat.formula.CNF(from_clauses=...)")
        literals = _flattened(clauses)
        highest = max(int(literals.max(initial=0)), -int(literals.min(initial=0)))
        if variables is not None:
            variables = whole_number("variables", variables, 0, limits.VARIABLES)
            if variables < highest:
                raise InputError(f"variables is {variables:,}, but the clauses use variable {highest:,}")
        projection = None if show is None else _projection(show, limits.VARIABLES if variables is None else variables)
        if variables is None:
            variables = max(highest, declared, max(projection or (0,)))
        multiplier = whole_number("multiplier", multiplier, 1)
        limits.check_limit("bits in multiplier", multiplier.bit_length() - 1, limits.MULTIPLIER_BITS)
        self._set(_literals=literals, variables=variables, show=projection, multiplier=multiplier)

    @classmethod
    def _of_literals(
        cls, literals: NDArray[np.int32], variables: int, show: tuple[int, ...] | None = None, multiplier: int = 1
    ) -> CNF:
        """A formula from parts that have been checked."""
        formula = cls.__new__(cls)
        formula._set(_literals=literals, variables=variables, show=show, multiplier=multiplier)
        return formula

    @cached_property
    def clauses(self) -> tuple[tuple[int, ...], ...]:
        """The clauses, as they were given."""
        literals = self._literals.tolist()
        ends = [-1, *np.flatnonzero(self._literals == 0).tolist()]
        return tuple(tuple(literals[previous + 1 : end]) for previous, end in pairwise(ends))

    def __getstate__(self) -> dict[str, object]:
        return {name: value for name, value in self.__dict__.items() if name != "clauses"}

    def _content(self) -> tuple[object, ...]:
        show = None if self.show is None else np.array(self.show, dtype=np.int64)
        return self.variables, self._literals, show, self.multiplier

    def _literal_columns(self) -> Sequence[int]:
        return range(1, self.variables + 1) if self.show is None else self.show

    def _competition_type(self) -> str:
        return "mc" if self.show is None else "pmc"

    def _describe(self) -> str:
        clauses = len(self._literals) - int(np.count_nonzero(self._literals))
        words = f"formula with {plural(self.variables, 'variable')}, {plural(clauses, 'clause')}"
        if self.show is not None:
            words += f", projected on {len(self.show):,}"
        if self.multiplier >= 10**15:
            words += f", with a multiplier of {self.multiplier.bit_length():,} bits"
        elif self.multiplier > 1:
            words += f", multiplied by {self.multiplier:,}"
        return words


def parse_dimacs(text: bytes) -> _core.Dimacs:
    return _core.parse_dimacs(text, limits.VARIABLES, limits.LITERALS, limits.MULTIPLIER_BITS, _core.Control(1))


def _from_pysat(formula: Any) -> tuple[Iterable[Iterable[int]], int, _core.Dimacs]:
    """The clauses, the number of variables, and what the comments say: a projection there is never ignored."""
    if hasattr(formula, "soft"):
        raise InputError("clauses is a weighted formula (WCNF), and weights are not supported: pass its .hard clauses")
    if getattr(formula, "atmosts", None):
        raise InputError("clauses has cardinality constraints (CNFPlus): encode them as clauses, or use a LinearSystem")
    lines = [f"p cnf {limits.VARIABLES} 0", *(line for line in formula.comments if line.startswith("c"))]
    try:
        comments = parse_dimacs("\n".join(lines).encode(errors="replace"))
    except _core.DimacsError as error:
        raise InputError(f"clauses.comments: {error.args[0]}") from None
    return formula.clauses, whole_number("clauses.nv", formula.nv, 0, limits.VARIABLES), comments


def _projection(show: object, variables: int) -> tuple[int, ...]:
    items = items_of("show", show, "a sequence of variables", limits.VARIABLES, ordered=False)
    return tuple(np.unique(whole_array(items, 1, variables, lambda index: f"show[{index}]")).tolist())


def _flattened(clauses: object) -> NDArray[np.int32]:
    """The literals of `clauses`, with a 0 after each clause."""
    rows = items_of("clauses", clauses, "a sequence of clauses", limits.LITERALS, ordered=False)
    if isinstance(rows, np.ndarray) and rows.ndim == 2:
        lengths = np.full(len(rows), rows.shape[1])
    else:
        rows = [_clause(index, row) for index, row in enumerate(rows)]
        lengths = np.fromiter(map(len, rows), dtype=np.int64, count=len(rows))
    limits.check_limit("literals in clauses", int(lengths.sum()) + len(rows), limits.LITERALS)
    ends = np.cumsum(lengths)

    def name_of(index: int) -> str:
        clause = int(np.searchsorted(ends, index, side="right"))
        return f"clauses[{clause}][{index - ends[clause] + lengths[clause]}]"

    items = rows.reshape(-1) if isinstance(rows, np.ndarray) else list(chain.from_iterable(rows))
    literals = whole_array(items, -limits.VARIABLES, limits.VARIABLES, name_of).astype(np.int32)
    if not literals.all():
        where = name_of(int(np.argmin(literals != 0)))
        raise InputError(f"{where} is 0, which is not a literal: variables start at 1, and a clause needs no closing 0")
    return np.insert(literals, ends, 0)


def _clause(index: int, clause: Any) -> Any:
    if type(clause) in (list, tuple):
        return clause
    return items_of(f"clauses[{index}]", clause, "a sequence of literals", limits.LITERALS, ordered=False)
