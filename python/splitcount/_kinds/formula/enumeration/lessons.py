"""What the solver has taught the pilot about a formula."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from splitcount import _core
from splitcount._kinds.formula.clauses import Clauses
from splitcount._kinds.formula.enumeration.course import Course, Literals
from splitcount._kinds.formula.enumeration.orders import order_of

_LONGEST_CLAUSE = 24


class Lessons:
    def __init__(self, formula: Clauses, control: _core.Control) -> None:
        self._formula, self._control = formula, control
        self._cores = self._learned = np.empty(0, dtype=np.int32)
        self._activity, self._model = np.zeros(formula.variables), np.zeros(formula.variables, dtype=np.bool_)
        self.edition = 0
        """It goes up when the cores change."""

    def study(self, budget: int, key: _core.Key) -> int:
        """Has the solver look for scattered models, and returns the steps that it took."""
        formula, literals = self._formula, np.concatenate([self._formula.literals, self._learned])
        clauses, self._activity, model, steps = _core.study_formula(
            formula.variables, literals, key, budget, self._control
        )
        self._learned = _shortest(np.concatenate([self._learned, clauses]), formula.size // 2 + 500)
        self._model = model if len(model) else self._model
        return steps

    def add_cores(self, cores: Iterable[Literals]) -> None:
        """Clauses that rule out lanes which had no model."""
        kept = _shortest(np.concatenate([self._cores, *cores]), self._formula.size + 5000)
        self._cores, self.edition = kept, self.edition + (not np.array_equal(kept, self._cores))

    def course(self, order: str, *, is_studied: bool) -> Course:
        """Learned clauses slow every lane, so only a studied course has them."""
        implied = np.concatenate([self._cores, self._learned]) if is_studied else self._cores
        levels = order_of(order, self._formula, self._activity, self._control)
        course = Course.unlearned(self._formula, levels, implied, self._control)
        return course._replace(usual=self._model) if is_studied else course


def _shortest(literals: Literals, most_literals: int) -> Literals:
    """The shortest of these clauses, in their own order."""
    lengths = np.diff(np.flatnonzero(literals == 0), prepend=-1)
    order = np.argsort(lengths, kind="stable")
    is_kept = np.zeros(len(lengths), dtype=np.bool_)
    is_kept[order] = np.cumsum(lengths[order]) <= most_literals
    return literals[np.repeat(is_kept & (lengths > 1) & (lengths <= _LONGEST_CLAUSE), lengths)]
