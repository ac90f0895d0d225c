"""A formula in the form that the Rust core takes."""

from __future__ import annotations

import math
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from splitcount import _core
from splitcount._model import amounts
from splitcount._model.amounts import Amount
from splitcount._model.part import Part

Odds: TypeAlias = tuple[int, int]
"""What a variable weighs when false and when true, scaled to whole numbers. Neither is 0."""
EVEN: Odds = (1, 1)


class Role(IntEnum):
    """See src/formula/role.rs."""

    HIDDEN = 0
    DETERMINED = 1
    SHOWN = 2
    WEIGHTED = 3


@dataclass(frozen=True, eq=False)
class Clauses(Part):
    """DIMACS literals, each clause ended by 0. After simplification no clause is empty or names a variable twice."""

    variables: int
    literals: NDArray[np.int32]
    roles: NDArray[np.uint8] | None = None
    """None if every variable is just shown."""
    odds: list[Odds] | None = None
    """None if no variable is weighted."""

    @property
    def size(self) -> int:
        return len(self.literals)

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
    def log_weights(self) -> NDArray[np.float64] | None:
        """Of the odds, as (variables, 2). They must be positive."""
        return None if self.odds is None else np.array([(math.log(low), math.log(high)) for low, high in self.odds])

    def count_exactly(self, budget: int | None, control: _core.Control) -> Amount | None:
        """A call with a larger budget goes on from where the last one ended."""
        if (counted := self._counter(control, tracing=False).count(budget, control)) is None:
            return None
        digits, exponent = counted
        return amounts.product([digits, amounts.power(2, exponent)]) if exponent else digits

    def _counter(self, control: _core.Control, *, tracing: bool) -> _core.FormulaCounter:
        if (control, tracing) not in self._counters:
            counter = _core.FormulaCounter(self.variables, self.literals, self.roles, self.odds, tracing)
            self._counters[control, tracing] = counter
        return self._counters[control, tracing]

    @cached_property
    def _counters(self) -> dict[tuple[_core.Control, bool], _core.FormulaCounter]:
        return {}
