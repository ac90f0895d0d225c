"""A formula's marginals: the share of the models in which each shown variable is true."""

from __future__ import annotations

from typing import Any

import numpy as np

from splitcount import _core
from splitcount._kinds.formula.compilation import CompiledFormula
from splitcount._kinds.formula.problem import CNF
from splitcount._kinds.kind import Kind
from splitcount._kinds.quantities import CountOf, Quantities, share, unknown
from splitcount._model.amounts import Amount

_SIMPLIFYING_STEPS_PER_LITERAL = 300


class Variables(Quantities[CNF]):
    def __init__(self, kind: Kind[CNF, Any], control: _core.Control) -> None:
        super().__init__(kind, control)
        self._compiled = CompiledFormula(self.problem, control, for_conditions=False)
        self.names, self.proved = self._compiled.names, unknown(len(self._compiled.names))
        self.simplifying_steps = _SIMPLIFYING_STEPS_PER_LITERAL * (
            len(self.problem._literals) + len(self.problem._xors)
        )

    def _prove_together(self, budget: float) -> None:
        self._compiled.advance(budget)
        if self._compiled.has_solution is not None:
            self.has_solution = self._compiled.has_solution
        if self.has_solution is not False:
            self.proved = np.fmax(self.proved, self._compiled.marginals([], self.control))

    def _recounted(self, place: int, total: Amount, count: CountOf) -> float:
        variable = self.problem._literal_columns()[place]
        true = count(self.problem._given([variable]))
        # Weighted counts are rounded, so their difference would not show a 0.
        is_whole = isinstance(total, int) and isinstance(true, int)
        return share(true, int(total) - int(true) if is_whole else count(self.problem._given([-variable])))
