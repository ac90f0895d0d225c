"""A factor graph with some states ruled out. Its coordinates are 0 or 1, and say which state each variable is in."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from splitcount import _core
from splitcount._estimation.plan import built_once
from splitcount._estimation.portfolio import count_exactly
from splitcount._kinds.factors.problem import FactorGraph
from splitcount._methods.elimination.exact import Elimination
from splitcount._methods.elimination.part import FactoredPart
from splitcount._model.amounts import Amount
from splitcount._model.counter import Counter
from splitcount._model.divisible import Divisible, Literal, Witnesses
from splitcount._model.part import Draws, Part, Reduction


@dataclass(frozen=True, eq=False)
class Restriction:
    graph: FactorGraph
    allowed: NDArray[np.bool_]
    """For each state of each variable in turn."""
    sampling: bool

    @built_once
    def factors(self, control: _core.Control) -> _core.Factors | None:
        graph = self.graph
        arrays = graph._sizes, graph._arities, graph._scopes, graph._values
        return _core.Factors.of_tables(*arrays, self.allowed, self.sampling, control)

    def reduce(self, control: _core.Control) -> Reduction[Network]:
        if (factors := self.factors(control)) is None:
            evidence = " that agrees with what is given" * bool(self.graph._evidence)
            return Reduction(0, notes=(f"Every joint state{evidence} has a weight of 0.",))
        return Reduction(1, (Network(self, factors.states),), lift=lambda draws, n, rng: draws[0])


@dataclass(frozen=True, eq=False)
class Network(FactoredPart, Divisible):
    restriction: Restriction
    states: list[list[int]]
    """Those that each variable has left."""

    has_other_estimators = False

    @property
    def log_lightest(self) -> float:  # type: ignore[override]
        return self.restriction.graph._log_lightest

    @property
    def size(self) -> int:
        return len(self.restriction.graph._scopes)

    @property
    def is_weighted(self) -> bool:
        return True

    @cached_property
    def _coordinates(self) -> NDArray[np.intp]:
        """A row of variables and a row of states. A variable with two states needs only one coordinate."""
        shown = (own[1:] if len(own) <= 2 else own for own in self.states)
        return (
            np.array([(variable, state) for variable, own in enumerate(shown) for state in own], np.intp)
            .reshape(-1, 2)
            .T
        )

    @property
    def spans(self) -> NDArray[np.int64]:
        return np.ones(self._coordinates.shape[1], dtype=np.int64)

    @cached_property
    def uses(self) -> NDArray[np.intp]:
        return np.asarray(np.bincount(self.restriction.graph._scopes, minlength=len(self.states))[self._coordinates[0]])

    def factors(self, control: _core.Control) -> _core.Factors | None:
        return self.restriction.factors(control)

    def count_exactly(self, budget: int | None, control: _core.Control) -> Amount | None:
        return count_exactly(self, budget, control)

    def counters(self, *, sampling: bool) -> Sequence[Counter]:
        return [Elimination(self, sampling=sampling)]

    def as_coordinates(self, states: NDArray[np.uint16]) -> Draws:
        variables, values = self._coordinates
        return np.asarray(states[:, variables] == values.astype(np.uint16)).view(np.uint8)

    def as_draws(self, coordinates: Draws) -> Draws:
        draws = np.tile(np.array([own[0] for own in self.states], dtype=np.int16), (len(coordinates), 1))
        rows, columns = np.nonzero(coordinates)
        draws[rows, self._coordinates[0, columns]] = self._coordinates[1, columns]
        return draws

    def given(self, literal: Literal, steps: float, control: _core.Control, *, sampling: bool) -> Reduction[Part]:
        variable, state = self._coordinates[:, literal.coordinate]
        allowed, starts = self.restriction.allowed.copy(), self.restriction.graph._starts
        own = allowed[starts[variable] : starts[variable + 1]]
        own &= (np.arange(len(own)) == state) == literal.is_above
        return replace(self.restriction, allowed=allowed, sampling=sampling).reduce(control)

    def witnesses(self, literals: Sequence[Literal], draws: Draws, control: _core.Control) -> Witnesses:
        """From a formula with a variable for each state. A model may have several states of a variable: any will do."""
        graph, starts = self.restriction.graph, self.restriction.graph._starts
        clauses = [np.insert(np.arange(1, starts[-1] + 1), starts[1:], 0)]
        forbidden = [np.flatnonzero(~self.restriction.allowed)[:, None]]
        forbidden += [np.argwhere(table == 0) + starts[scope] for scope, table in graph._tables() if not table.all()]
        clauses += [np.pad(-1 - states, [(0, 0), (0, 1)]).ravel() for states in forbidden]
        numbers, phases = 1 + starts[self._coordinates[0]] + self._coordinates[1], np.ones(starts[-1], dtype=np.bool_)
        phases[numbers - 1] = draws.mean(axis=0) < 0.5
        wanted = [int(numbers[each.coordinate]) * (1 if each.is_above else -1) for each in literals]
        return _core.Witnesses(np.concatenate(clauses).astype(np.int32), wanted, phases.tolist())
