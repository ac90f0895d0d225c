"""A factor graph's marginals: the probability of each state of each variable."""

from __future__ import annotations

import functools
from typing import Any

import numpy as np

from splitcount import _core
from splitcount._estimation.opinion import Floats
from splitcount._kinds.factors.part import Network
from splitcount._kinds.factors.problem import FactorGraph
from splitcount._kinds.kind import Kind
from splitcount._kinds.quantities import CountOf, Quantities, share, shares
from splitcount._methods.elimination.beliefs import Beliefs
from splitcount._model import amounts
from splitcount._model.amounts import Amount
from splitcount._model.conditions import Position
from splitcount._model.part import Draws

_SIMPLIFYING_STEPS_PER_ENTRY = 20
_SIMPLIFYING_STEPS_PER_TABLE = 1000


class States(Quantities[FactorGraph]):
    def __init__(self, kind: Kind[FactorGraph, Any], control: _core.Control) -> None:
        super().__init__(kind, control)
        graph, self._starts = self.problem, self.problem._starts
        self.names, self.states, self.proved = graph.names, graph.states, np.zeros(self._starts[-1])
        self.simplifying_steps = _SIMPLIFYING_STEPS_PER_ENTRY * len(graph._values)
        self.simplifying_steps += _SIMPLIFYING_STEPS_PER_TABLE * len(graph._arities)
        self._owners = np.repeat(np.arange(len(graph._sizes)), graph._sizes)
        self._counts: dict[int, list[Amount]] = {}
        if not self.reduction.factor:
            self.has_solution = False
            return
        [network] = self.reduction.parts
        assert isinstance(network, Network)
        left = zip(self._starts.tolist(), network.states, strict=False)
        self._left = np.array([start + state for start, states in left for state in states], dtype=np.intp)
        owners = self._owners[self._left]
        self.proved[self._left] = np.where(np.bincount(owners)[owners] == 1, 1, np.nan)
        self._beliefs = Beliefs(network)

    def means(self, draws: Draws) -> Floats:
        return np.bincount((draws + self._starts[:-1]).ravel(), minlength=len(self.proved)) / len(draws)

    def _prove_together(self, budget: float) -> None:
        if self.is_settled or self._beliefs.has_given_up:
            return
        self._beliefs.advance(budget, self.control)
        if self._beliefs.count is not None:
            self.has_solution = bool(self._beliefs.count)
        if self._beliefs.count:
            own, owners = self._beliefs.marginals, self._owners[self._left]
            self.proved[self._left] = shares(own, np.bincount(owners, own > 0)[owners] - 1.0)

    def _recounted(self, place: int, total: Amount, count: CountOf) -> float:
        """A Bayesian network may be too wide as a whole, and yet not above any one variable."""
        variable = int(self._owners[place])
        if variable not in self._counts:
            states = range(self.problem._sizes[variable])
            self._counts[variable] = [count(self.problem._given({Position(variable): Position(it)})) for it in states]
        others = [*self._counts[variable], 0]
        own = others.pop(place - self._starts[variable])
        return share(own, functools.reduce(amounts.total, others))
