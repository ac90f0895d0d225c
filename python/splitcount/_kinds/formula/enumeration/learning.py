"""What the solver has taught one pilot about a formula, and the order of decisions that it lays out with that."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from splitcount import _core
from splitcount._estimation import tuning
from splitcount._kinds.formula.clauses import Clauses, Role
from splitcount._kinds.formula.enumeration.proposal import NO_CLAUSES, Layout, Literals

_LONGEST_CLAUSE = 24
_STEPS_PER_LAID_OUT_LITERAL = 20


class Learning:
    def __init__(self, formula: Clauses, order: str, jitter: _core.Key | None, control: _core.Control) -> None:
        self._formula, self._order, self._jitter, self._control = formula, order, jitter, control
        self._cores = self._learnt = NO_CLAUSES
        self._activity = np.zeros(formula.variables)
        self._levels: NDArray[np.uint32] | None = None
        self._layouts: dict[bool, Layout] = {}
        self.model = np.zeros(formula.variables, dtype=np.bool_)
        self.steps = 0

    def warm_up(self, budget: float, key: _core.Key) -> None:
        """Has the solver look for scattered models."""
        formula, literals = self._formula, np.concatenate([self._formula.literals, self._learnt])
        clauses, activity, model, steps = _core.warm_up_solver(
            formula.variables, literals, key, int(budget), self._control
        )
        self._learnt = _shortest(np.concatenate([self._learnt, clauses]), formula.size // 2 + 500)
        self.model, self.steps = model if len(model) else self.model, self.steps + steps
        self._layouts.pop(True, None)
        if "activity" in self._order:
            self._activity, self._levels, self._layouts = activity, None, {}

    def add_cores(self, cores: Iterable[Literals]) -> None:
        """Clauses that rule out lanes which had no model."""
        kept = _shortest(np.concatenate([self._cores, *cores]), self._formula.size + 5000)
        if not np.array_equal(kept, self._cores):
            self._cores, self._layouts = kept, {}

    def layout(self, *, with_learnt: bool) -> Layout:
        """Learnt clauses slow every lane, so they may not pay."""
        if with_learnt not in self._layouts:
            self._levels = self._ordered() if self._levels is None else self._levels
            implied = np.concatenate([self._cores, self._learnt]) if with_learnt else self._cores
            self._layouts[with_learnt] = Layout(self._formula, self._levels, implied)
            self.steps += _STEPS_PER_LAID_OUT_LITERAL * self._formula.size
        return self._layouts[with_learnt]

    def _ordered(self) -> NDArray[np.uint32]:
        formula, priorities = self._formula, self._formula.uses + 1e3 * self._activity
        if self._order.startswith("connected"):
            order = _core.connected_order(formula.literals, priorities, self._control)
        else:
            order = np.argsort(0 * priorities if self._order == "given" else -priorities, kind="stable").astype(
                np.uint32
            )
        if self._jitter is not None:
            order, spread = by_role(order, formula), 1 + tuning.JITTER * formula.is_free_to_choose.sum()
            order = order[np.argsort(np.random.default_rng(self._jitter.seed()).normal(np.arange(len(order)), spread))]
        return by_role(order, formula)


def by_role(order: NDArray[np.uint32], formula: Clauses) -> NDArray[np.uint32]:
    """The shown variables come first, then those that follow from them, and then the hidden ones."""
    roles = np.full(len(order), Role.SHOWN) if formula.roles is None else formula.roles[order]
    return order[np.argsort(Role.SHOWN - np.minimum(roles, Role.SHOWN), kind="stable")]


def _shortest(literals: Literals, most_literals: int) -> Literals:
    """The shortest of these clauses, in their own order."""
    lengths = np.diff(np.flatnonzero(literals == 0), prepend=-1)
    order = np.argsort(lengths, kind="stable")
    is_kept = np.zeros(len(lengths), dtype=np.bool_)
    is_kept[order] = np.cumsum(lengths[order]) <= most_literals
    return literals[np.repeat(is_kept & (lengths > 1) & (lengths <= _LONGEST_CLAUSE), lengths)]
