"""A formula simplified so that no shown variable is forgotten, with the exact counters' traces kept.

Each shown variable is then forced, or free, or in a part, or equal to a literal that is one of those.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from splitcount import _core
from splitcount._estimation import tuning
from splitcount._estimation.opinion import Floats
from splitcount._estimation.plan import built_once
from splitcount._estimation.portfolio import Counters
from splitcount._kinds.formula.clauses import EVEN, ClauseCounter, Odds, Role, as_amount
from splitcount._kinds.formula.part import Formula
from splitcount._kinds.formula.problem import CNF
from splitcount._kinds.formula.reduction import loose_factor, merged_odds
from splitcount._kinds.formula.weighing import weighed
from splitcount._kinds.quantities import share, shares
from splitcount._methods.elimination.beliefs import Beliefs
from splitcount._model import amounts
from splitcount._model.amounts import Amount
from splitcount._model.conditions import Lookup, Name
from splitcount._model.counter import Counter
from splitcount._model.part import Draws

_FORCED, _FREE = -2, -1
# A forecast from less work is too rough to give up on.
_LEAST_TRY_STEPS = 3e8


class _Traced(Formula):
    def counters(self, *, sampling: bool) -> Sequence[Counter]:
        return [counter for counter in super().counters(sampling=True) if isinstance(counter, ClauseCounter)]


class _TracedForConditions(_Traced):
    """Backtracking's trace is a list of all the models, which each condition would have to read."""

    def counters(self, *, sampling: bool) -> Sequence[Counter]:
        return [counter for counter in super().counters(sampling=True) if counter.name != "backtracking"]


class _TracedOrEliminated(_Traced):
    """Elimination leaves no trace, so it gives only the marginals with nothing given."""

    @built_once
    def factors(self, control: _core.Control) -> _core.Factors | None:
        budget = int(tuning.QUICK_STEPS + 5 * self.factoring_steps)
        return _core.Factors.of_formula(self.variables, self.literals, self.odds, budget, control, for_marginals=True)

    def counters(self, *, sampling: bool) -> Sequence[Counter]:
        return [*super().counters(sampling=True), *([Beliefs(self)] if self.is_factorable else [])]


class _Piece:
    """A part, whose literals have numbers of their own."""

    def __init__(self, formula: Formula, variables: Draws, control: _core.Control) -> None:
        self.formula, self.variables = formula, variables
        self.counters: Counters | None = Counters(formula, control)
        self.count: Amount | None = None
        self.compiled: _core.CompiledFormula
        self._beliefs: Floats | None = None

    def advance(self, budget: float) -> None:
        if self.counters is None or (count := self.counters.advance(budget)) is None:
            return
        if count and isinstance(winner := self.counters.winner, Beliefs):
            self._beliefs = winner.marginals
        elif count and isinstance(winner, ClauseCounter):
            self.compiled = winner.compiled(self.formula.odds)
        self.count, self.counters = count, None

    def shares(self, given: Sequence[int], control: _core.Control) -> Floats:
        return (self.compiled.marginals(given, control) if self._beliefs is None else self._beliefs).reshape(-1, 2)


class CompiledFormula:
    """No weight may be negative."""

    def __init__(self, problem: CNF, control: _core.Control, *, for_conditions: bool) -> None:
        self._problem, self._columns = problem, np.array(problem._literal_columns(), dtype=np.intp) - 1
        self.names: Sequence[Name] = [problem.names.get(each, each) for each in problem._literal_columns()]
        self._is_shown = np.zeros(problem.variables, dtype=np.bool_)
        self._is_shown[self._columns] = True
        roles = np.where(self._is_shown, Role.WEIGHTED, Role.HIDDEN).astype(np.uint8)
        formula: Formula = (_TracedForConditions if for_conditions else _TracedOrEliminated)(
            len(roles), problem._literals, roles
        )
        formula, scale = weighed(formula, problem._weights, control) if problem._weights else (formula, 1)
        self._factor: Amount = 0
        self._pieces: list[_Piece] = []
        if reduced := _core.reduce_formula(len(roles), formula.literals, problem._xors, roles, 2**62, control):
            self._odds = formula.odds and merged_odds(formula.odds, reduced, control)
            multiplier = problem.multiplier
            multiplier_amount = multiplier if isinstance(multiplier, int) else amounts.as_decimal(multiplier)
            self._factor = amounts.product([scale, multiplier_amount, loose_factor(self._odds, reduced)])
            self._place(formula, reduced, control)

    def _place(self, formula: Formula, reduced: _core.ReducedFormula, control: _core.Control) -> None:
        # For each variable: the literal that stands for it, and then its piece and its number there, or its value.
        self._stand_ins = np.arange(1, reduced.variables + 1)
        for variable, literal in reversed(reduced.merged):
            self._stand_ins[variable - 1] = self._stand_ins[abs(literal) - 1] * (1 if literal > 0 else -1)
        self._homes, self._numbers = np.full(reduced.variables, _FORCED), np.zeros(reduced.variables, dtype=np.intp)
        self._numbers[[literal - 1 for literal in reduced.forced if literal > 0]] = 1
        self._homes[reduced.free] = _FREE
        for variables, literals, roles in [*reduced.parts, reduced.small_components]:
            if len(variables):
                odds = self._odds and [self._odds[variable] for variable in variables.tolist()]
                part = replace(formula, variables=len(variables), literals=literals, roles=roles, odds=odds)
                self._homes[variables], self._numbers[variables] = len(self._pieces), range(1, len(variables) + 1)
                self._pieces.append(_Piece(part, variables, control))

    @property
    def has_solution(self) -> bool | None:
        """None until it is compiled."""
        counts = [self._factor, *(piece.count for piece in self._pieces)]
        return False if 0 in counts else None if None in counts else True

    def compile(self) -> bool:
        """Goes on until it is done, or plainly out of reach. Returns whether it is ready for conditions."""
        budget = tuning.QUICK_STEPS
        while self.has_solution is None and budget < 1e17:
            self.advance(budget := 2 * budget)
            if budget > _LEAST_TRY_STEPS and any(it.counters and it.counters.is_far_off for it in self._pieces):
                break
        return bool(self.has_solution)

    def advance(self, budget: float) -> None:
        """Smallest first. Once a piece has not fitted the budget, the larger ones get no more than a quick try."""
        for piece in reversed(self._pieces):
            if self.has_solution is None:
                piece.advance(budget)
                budget = min(budget, tuning.FIRST_BUDGET) if piece.count is None else budget

    def literals(self, given: object) -> list[int]:
        return list(self._problem._literals_given(given, self._lookup).tolist())

    def keeps(self, given: Sequence[int]) -> bool:
        return all(self._is_shown[abs(literal) - 1] for literal in given)

    @cached_property
    def _lookup(self) -> Lookup:
        return self._problem._lookup()

    def _by_home(self, given: Sequence[int]) -> dict[int, list[int]] | None:
        """The literals of each piece, and those of free variables. None if they contradict what is forced."""
        by_home = defaultdict(list)
        literals = {int(self._stand_ins[abs(each) - 1]) * (1 if each > 0 else -1) for each in given}
        for literal in sorted(literals):
            home, number = int(self._homes[abs(literal) - 1]), int(self._numbers[abs(literal) - 1])
            if -literal in literals or (home == _FORCED and number != (literal > 0)):
                return None
            by_home[home].append(literal if home < 0 else number if literal > 0 else -number)
        return by_home

    def count(self, given: Sequence[int], control: _core.Control) -> Amount:
        if (by_home := self._by_home(given)) is None:
            return 0
        counts = [
            as_amount(*piece.compiled.count(by_home[home], control)) if home in by_home else piece.count or 0
            for home, piece in enumerate(self._pieces)
        ]
        count, free = amounts.product([*counts, self._factor]), by_home[_FREE]
        if isinstance(count, int) and not self._odds:
            return count >> len(free)
        odds = [(self._odds_of(abs(literal) - 1), literal > 0) for literal in free]
        return amounts.product([count, *(amounts.quotient(pair[value], sum(pair)) for pair, value in odds)])

    def marginals(self, given: Sequence[int], control: _core.Control) -> Floats:
        """They are NaN in the pieces that are not compiled."""
        by_home = self._by_home(given) or {}
        both = self._loose_shares(by_home.get(_FREE, []))
        for home, piece in enumerate(self._pieces):
            both[piece.variables] = piece.shares(by_home.get(home, []), control) if piece.count else np.nan
        literals = self._stand_ins[self._columns]
        variables, values = np.abs(literals) - 1, (literals > 0).astype(np.intp)
        return shares(both[variables, values], both[variables, 1 - values])

    def draw(self, given: Sequence[int], n: int, key: _core.Key, control: _core.Control) -> Draws:
        by_home = self._by_home(given) or {}
        chances, rng = self._loose_shares(by_home.get(_FREE, []))[:, 1], np.random.default_rng(key.seed())
        models, free = np.tile(chances == 1, (n, 1)), np.flatnonzero(self._homes == _FREE)
        models[:, free] = rng.random((n, len(free))) < chances[free]
        for home, piece in enumerate(self._pieces):
            rows = piece.compiled.draw(by_home.get(home, []), n, key.child(home), control)
            models[:, piece.variables] = rows.reshape(n, -1)
        literals = self._stand_ins[self._columns]
        return np.asarray(models[:, np.abs(literals) - 1] == (literals > 0))

    def _odds_of(self, variable: int) -> Odds:
        return self._odds[variable] if self._odds else EVEN

    def _loose_shares(self, given_free: Sequence[int]) -> Floats:
        """Of false and of true, for the variables that are forced or free."""
        both = np.column_stack([self._numbers == 0, self._numbers == 1]).astype(np.float64)
        both[free := np.flatnonzero(self._homes == _FREE)] = 0.5
        for variable in free.tolist() if self._odds else ():
            low, high = self._odds_of(variable)
            both[variable] = share(low, high), share(high, low)
        for literal in given_free:
            both[abs(literal) - 1] = literal < 0, literal > 0
        return both
