"""What the solver has taught one pilot about a formula, and the order of decisions that it lays out with that."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from splitcount import _core
from splitcount._estimation import tuning
from splitcount._estimation.opinion import Floats
from splitcount._kinds.formula.clauses import Clauses, Role
from splitcount._kinds.formula.enumeration.proposal import NO_CLAUSES, Layout, Literals

_LONGEST_CLAUSE = 24
_FIRST_WARM_UP_STEPS = 1e5
_STEPS_PER_LAID_OUT_LITERAL = 20


class _Learnt(NamedTuple):
    clauses: Literals
    activity: Floats
    model: NDArray[np.bool_]


class WarmUps:
    """The solver's searches for scattered models, each longer than the last, which the pilots of one formula share.

    Each is a function of its number alone, so it does not matter which pilot asks first.
    """

    def __init__(self, formula: Callable[[], Clauses], key: _core.Key, control: _core.Control) -> None:
        self.formula, self.control, self._key = formula, control, key
        self._done: list[_Learnt] = []
        self._lock = threading.Lock()

    def steps(self, number: int) -> float:
        """With all those before it."""
        return max(_FIRST_WARM_UP_STEPS, 20.0 * self.formula().size) * 2.0 ** (number + 1)

    def __getitem__(self, number: int) -> _Learnt:
        formula = self.formula()
        with self._lock:
            while (done := len(self._done)) <= number:
                known, _, model = self._done[-1] if done else (NO_CLAUSES, None, np.zeros(formula.variables, np.bool_))
                literals, budget = np.concatenate([formula.literals, known]), int(self.steps(done) / 2)
                new, activity, found, _ = _core.warm_up_solver(
                    formula.variables, literals, self._key.child(done), budget, self.control
                )
                clauses = _shortest(np.concatenate([known, new]), formula.size // 2 + 500)
                self._done.append(_Learnt(clauses, activity, found if len(found) else model))
        return self._done[number]


class Learning:
    def __init__(self, warm_ups: WarmUps, order: str, jitter: _core.Key | None) -> None:
        self._warm_ups, self._order, self._jitter = warm_ups, order, jitter
        self._formula, self._control = warm_ups.formula(), warm_ups.control
        self._cores = self._learnt = NO_CLAUSES
        self._activity = np.zeros(self._formula.variables)
        self._levels: NDArray[np.uint32] | None = None
        self._layouts: dict[bool, Layout] = {}
        self._warm_up, self._paid = -1, 0.0
        self.model = np.zeros(self._formula.variables, dtype=np.bool_)
        self.steps = 0.0

    def warm_up(self, budget: float) -> Iterator[float]:
        """Takes the longest whose share of the steps is within the budget, or the first. It yields those before."""
        number = max(self._warm_up, 0)
        while self._warm_ups.steps(number + 1) / len(tuning.ORDERS) - self._paid <= budget:
            number += 1
        if number == self._warm_up:
            return
        yield (steps := self._warm_ups.steps(number) / len(tuning.ORDERS) - self._paid)
        self._learnt, activity, self.model = self._warm_ups[number]
        self._warm_up, self._paid, self.steps = number, self._paid + steps, self.steps + steps
        self._layouts.pop(True, None)
        if self._order == "activity":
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
        if self._order == "connected":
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
