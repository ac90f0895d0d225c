"""How formulas are counted and sampled."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from splitcount import _core
from splitcount._estimation import tuning
from splitcount._estimation.pilot import Entry, Start
from splitcount._kinds.formula import karp_luby
from splitcount._kinds.formula.clauses import Role
from splitcount._kinds.formula.enumeration import pilot as enumeration
from splitcount._kinds.formula.part import Formula
from splitcount._kinds.formula.problem import CNF
from splitcount._kinds.formula.reduction import NO_XORS, simplify
from splitcount._kinds.formula.verbatim import verbatim
from splitcount._kinds.formula.weighing import weighed
from splitcount._kinds.kind import Kind
from splitcount._methods import ON_CHAINS, cheapest
from splitcount._methods.elimination import pilot as mini_buckets
from splitcount._model import amounts
from splitcount._model.errors import InputError
from splitcount._model.literal_weights import Weights
from splitcount._model.part import Draws, Reduction
from splitcount._model.problem import SomeProblem

if TYPE_CHECKING:
    from splitcount._kinds.quantities import Quantities
    from splitcount._model.compilation import Compilation

ENUMERATION = enumeration.EnumerationPilot.method

_WITH_WEIGHTS = ("splitting", "monte-carlo")
_SATISFIABILITY_STEPS = 10**9


def _unless_projected(start: Start, otherwise: Start = lambda part, request: ()) -> Start:
    """Chains and tables would count each projected model once for each of its extensions."""
    return lambda part, request: (otherwise if part.is_projected else start)(part, request)


_FOR_ANY_WEIGHTS: dict[str, Start] = {
    ENUMERATION: enumeration.pilots,
    mini_buckets.NAME: _unless_projected(mini_buckets.pilots),
    karp_luby.NAME: karp_luby.pilots,
}


class OnClauses(Kind[SomeProblem, Formula]):
    """Any problem that is counted as a formula."""

    def __init__(self, problem: SomeProblem, weights: Weights | None, multiplier: int | Fraction = 1) -> None:
        super().__init__(problem)
        self._multiplier = multiplier if isinstance(multiplier, int) else amounts.as_decimal(multiplier)
        self._is_signed = multiplier < 0 or any(weight.numerator < 0 for weight in (weights or {}).values())
        self._given: tuple[Formula, NDArray[np.int32]] | None = None
        names = _WITH_WEIGHTS if weights else ON_CHAINS
        self.methods = {name: _unless_projected(ON_CHAINS[name], enumeration.pilots) for name in names}
        self.methods = {} if self._is_signed else {**self.methods, **_FOR_ANY_WEIGHTS}

    @property
    def portfolio(self) -> Sequence[Entry]:
        if self._is_signed:
            return ()
        return (
            Entry(_unless_projected(cheapest.pilots), tuning.CHAINS_SHARE),
            Entry(enumeration.pilots, 0.9),
            Entry(_FOR_ANY_WEIGHTS[mini_buckets.NAME], tuning.MINI_BUCKETS_SHARE),
            Entry(karp_luby.pilots, tuning.KARP_LUBY_SHARE),
        )

    def _reduced(
        self,
        formula: Formula,
        weights: Weights | None,
        control: _core.Control,
        *,
        sampling: bool,
        xors: NDArray[np.int32] = NO_XORS,
    ) -> Reduction[Formula]:
        if sampling and self._is_signed:
            raise InputError("some weights are negative, so models cannot be drawn in proportion to them")
        self._given = formula, xors
        formula, scale = weighed(formula, weights, control) if weights else (formula, 1)
        reduction = simplify(formula, control, sampling=sampling, xors=xors, keeps_origin=True)
        if not (factor := amounts.product([reduction.factor, scale, self._multiplier])) and self.problem._is_weighted:
            return Reduction(0, notes=("The models, if there are any, weigh 0 in all.",))
        # With negative weights, one model bounds nothing.
        return replace(reduction, factor=factor, has_solution=reduction.has_solution and not self._is_signed)

    def prepared_for(self, method: str, reduction: Reduction[Formula], control: _core.Control) -> Reduction[Formula]:
        if method in ON_CHAINS and any(part.is_projected for part in reduction.parts):
            note = f"Chains cannot count this projection, so {ENUMERATION} ran in place of {method}."
            return replace(reduction, notes=(*reduction.notes, note))
        if method == mini_buckets.NAME and any(part.is_projected for part in reduction.parts):
            raise InputError(
                f"method {method} cannot count a projection whose hidden variables are not determined. Use auto"
            )
        if method == karp_luby.NAME:
            return karp_luby.on_one_circuit(reduction, control)
        return reduction

    def why_not(self, method: str) -> str:
        if method not in (*ON_CHAINS, *_FOR_ANY_WEIGHTS):
            return super().why_not(method)
        return "cannot take negative weights" if self._is_signed else "cannot take weights"

    def _refuse_signed(self) -> None:
        if self._is_signed:
            raise InputError("some weights are negative, so there are no shares of them. Use count, with given")

    def explain_zero(self, control: _core.Control) -> Mapping[str, Any]:
        """Weights can be 0 or cancel, so whether there are models is another question. None is unknown."""
        if not self.problem._is_weighted or self._given is None:
            return {}
        formula, xors = self._given
        nothing_shown = replace(formula, roles=np.zeros(formula.variables, dtype=np.uint8))
        try:
            reduction = simplify(nothing_shown, control, sampling=False, xors=xors)
            counts = [
                reduction.factor,
                *(part.count_exactly(_SATISFIABILITY_STEPS, control) for part in reduction.parts),
            ]
        except _core.OutOfTime:
            return {"satisfiable": None}
        return {"satisfiable": False if 0 in counts else None if None in counts else True}


class Formulas(OnClauses[CNF]):
    last_resort = "An exact counter may do better on this formula: try the exact method, or Ganak."

    def __init__(self, problem: CNF) -> None:
        super().__init__(problem, problem._weights, problem.multiplier)

    def reduce(self, control: _core.Control, *, sampling: bool) -> Reduction[Formula]:
        problem, roles = self.problem, None
        columns = np.array(problem.show or (), dtype=np.intp) - 1
        if problem.show is not None:
            roles = np.full(problem.variables, Role.HIDDEN, dtype=np.uint8)
            roles[columns] = Role.SHOWN
        formula = Formula(problem.variables, problem._literals, roles)
        reduction = self._reduced(formula, problem._weights, control, sampling=sampling, xors=problem._xors)
        if (lift := reduction.lift) is None or problem.show is None:
            return reduction
        return replace(reduction, lift=lambda draws, n, rng: lift(draws, n, rng).take(columns, axis=1))

    def prepared_for(self, method: str, reduction: Reduction[Formula], control: _core.Control) -> Reduction[Formula]:
        problem = self.problem
        if method == "classic" and problem.show is None and not problem._is_weighted and not len(problem._xors):
            # The paper's scores and levels are those of the formula as it was given.
            return replace(verbatim(problem), has_solution=reduction.has_solution)
        return super().prepared_for(method, reduction, control)

    def quantities(self, control: _core.Control) -> Quantities[Any]:
        from splitcount._kinds.formula.quantities import Variables

        self._refuse_signed()
        return Variables(self, control)

    def compiled(self, control: _core.Control) -> Compilation | None:
        from splitcount._kinds.formula.compilation import CompiledFormula

        if self._is_signed:
            return None
        compilation = CompiledFormula(self.problem, control, for_conditions=True)
        return compilation if compilation.compile() else None

    def no_draws(self) -> Draws:
        return np.empty((0, len(self.problem._literal_columns())), dtype=np.int8)
