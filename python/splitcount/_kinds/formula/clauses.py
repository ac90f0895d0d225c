"""A formula in the form that the Rust core takes."""

from __future__ import annotations

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from splitcount import _core
from splitcount._estimation import tuning
from splitcount._estimation.plan import built_once
from splitcount._estimation.portfolio import count_exactly
from splitcount._methods.elimination.exact import Elimination
from splitcount._methods.elimination.part import FactoredPart
from splitcount._model import amounts, limits
from splitcount._model.amounts import Amount
from splitcount._model.counter import Counter
from splitcount._model.divisible import Literal
from splitcount._model.part import Draws

Odds: TypeAlias = tuple[int, int]
"""What a variable weighs when false and when true, scaled to whole numbers. Neither is 0."""
EVEN: Odds = (1, 1)

_FACTORING_STEPS_PER_LITERAL = 20


class Role(IntEnum):
    """See src/formula/role.rs."""

    HIDDEN = 0
    DETERMINED = 1
    SHOWN = 2
    WEIGHTED = 3


@dataclass(frozen=True, eq=False)
class Origin:
    """The formula that a part was cut from, whose gates simplification may have blurred."""

    formula: Clauses
    names: NDArray[np.uint32]
    """The part's variables there, from 0."""
    factor: Amount
    others: Sequence[Clauses]
    """Its count is the product of the factor, these parts' counts, and the part's own."""


@dataclass(frozen=True, eq=False)
class Clauses(FactoredPart):
    """DIMACS literals, each clause ended by 0. After simplification no clause is empty or names a variable twice."""

    variables: int
    literals: NDArray[np.int32]
    roles: NDArray[np.uint8] | None = None
    """None if every variable is just shown."""
    odds: list[Odds] | None = None
    """None if no variable is weighted."""
    origin: Origin | None = None

    @property
    def size(self) -> int:
        return len(self.literals)

    @property
    def content(self) -> Hashable:
        return self.variables, self.literals.tobytes(), self.is_shown.tobytes(), tuple(self.odds or ())

    @property
    def is_weighted(self) -> bool:
        return self.odds is not None

    @property
    def is_projected(self) -> bool:
        return self.roles is not None and not self.roles.all()

    @property
    def is_shown(self) -> NDArray[np.bool_]:
        return np.ones(self.variables, dtype=np.bool_) if self.roles is None else self.roles != Role.HIDDEN

    @property
    def is_free_to_choose(self) -> NDArray[np.bool_]:
        """The shown variables, less those that are known to follow from the others."""
        return self.is_shown if self.roles is None else self.roles >= Role.SHOWN

    @cached_property
    def uses(self) -> NDArray[np.intp]:
        """How many clauses each variable is in."""
        return np.bincount(np.abs(self.literals), minlength=self.variables + 1)[1:]

    @cached_property
    def lengths(self) -> NDArray[np.intp]:
        return np.diff(np.flatnonzero(self.literals == 0), prepend=-1) - 1

    @cached_property
    def log_weights(self) -> NDArray[np.float64] | None:
        """Of the odds' sizes, as (variables, 2)."""
        return None if self.odds is None else np.array([[math.log(abs(each)) for each in pair] for pair in self.odds])

    @cached_property
    def log_ceiling(self) -> float:
        """Every choice of the variables that are free to choose, and the heavier value of the others."""
        weights = np.zeros((self.variables, 2)) if self.log_weights is None else self.log_weights
        return float(np.where(self.is_free_to_choose, np.logaddexp(*weights.T), weights.max(axis=1)).sum())

    @property
    def has_binary_draws(self) -> bool:
        return True

    def decoded(self, models: Draws) -> Draws:
        """As the coordinates of the problem that this formula stands for."""
        return models

    @cached_property
    def is_factorable(self) -> bool:
        """Tables have no hidden variable, and no negative entry."""
        return not self.is_projected and all(low > 0 and high > 0 for low, high in self.odds or ())

    @property
    def factoring_steps(self) -> float:
        return _FACTORING_STEPS_PER_LITERAL * self.size

    @built_once
    def factors(self, control: _core.Control) -> _core.Factors | None:
        budget = int(tuning.QUICK_STEPS + 5 * self.factoring_steps)
        return _core.Factors.of_formula(self.variables, self.literals, self.odds, budget, control)

    def as_coordinates(self, states: NDArray[np.uint16]) -> Draws:
        return states.astype(np.uint8)

    def count_exactly(self, budget: int | None, control: _core.Control) -> Amount | None:
        return count_exactly(self, budget, control)

    def counters(self, *, sampling: bool) -> Sequence[Counter]:
        if self.odds and min(map(min, self.odds)) < 0:
            # These are multiplied out in full, and one product of that length cannot be interrupted.
            bits = sum(max(map(int.bit_length, pair)) for pair in self.odds)
            limits.check_limit("bits of weights in one part, some negative,", bits, limits.SIGNED_BITS)
        search = 1 - tuning.SEARCH_SHARE if self.is_projected else tuning.SEARCH_SHARE
        # The frontier DP soon gives up where it does not suit.
        shares = {"frontier DP": tuning.FRONTIER_SHARE, "search": search, "AllSAT": 1 - search}
        if (self.lengths == 2).sum() >= tuning.LEAST_BINARY_SHARE * len(self.lengths):
            shares["backtracking"] = tuning.BACKTRACKING_SHARE
        counters = [ClauseCounter(name, share, self, sampling=sampling) for name, share in shares.items() if share]
        if self.is_factorable and tuning.ELIMINATION_SHARE:
            return [*counters, Elimination(self, sampling=sampling)]
        return counters


class ClauseCounter(Counter):
    def __init__(self, algorithm: str, share: float, formula: Clauses, *, sampling: bool) -> None:
        self.name, self.share, self.lists = algorithm, share, algorithm == "AllSAT"
        self._arguments = (formula.variables, formula.literals, formula.roles, formula.odds, sampling)
        self._counter: _core.FormulaCounter | None = None
        self._granted = 0.0

    @property
    def forecast(self) -> float:
        return self._counter.steps_left(self.log_floor) if self._counter else 0.0

    def advance(self, budget: float, control: _core.Control) -> None:
        self._count(max(budget, self._granted), control)
        # AllSAT slows as it goes, so its forecast earns it no credit.
        credit = tuning.SEARCH_CREDIT * budget * (budget >= tuning.LEAST_CREDITED and not self.lists)
        while self.count is None and 0 < self.forecast <= credit - self._granted:
            self._count(1.2 * self._granted, control)

    def _count(self, budget: float, control: _core.Control) -> None:
        counter = self._counter = self._counter or _core.FormulaCounter(self.name, *self._arguments)
        self._granted = budget
        counted = counter.count(int(min(budget, 2**62)), control)
        self.has_given_up = counted is None and (self.forecast == math.inf or budget == math.inf)
        if counted is not None:
            self.count = as_amount(*counted)
            self.sampler = lambda n, key: counter.draw(n, key, control).reshape(n, -1)

    def compiled(self, odds: list[Odds] | None) -> _core.CompiledFormula:
        """In place of its sampler."""
        assert self._counter is not None
        return self._counter.compiled(odds)


def as_amount(digits: int, exponent: int) -> Amount:
    return amounts.product([digits, amounts.power(2, exponent)]) if exponent else digits


def dimacs(literals: Sequence[Literal]) -> NDArray[np.int32]:
    return np.array(
        [each.coordinate + 1 if each.is_above else -each.coordinate - 1 for each in literals], dtype=np.int32
    )
