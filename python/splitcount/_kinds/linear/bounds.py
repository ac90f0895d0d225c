"""Bounds that propagation cannot find, from linear programmes.

The solver's floating point only suggests how to combine the rows. Each combination is then checked in exact
arithmetic, and its small residue bounded as in Neumaier and Shcherbina (2004), so no solution is ever cut off.
"""

from __future__ import annotations

import math
import threading
from collections import defaultdict
from collections.abc import Mapping, Sequence
from concurrent.futures import Future, wait
from fractions import Fraction
from typing import Any, NamedTuple, NoReturn

import numpy as np

from splitcount._core import Infeasible, Presolve
from splitcount._kinds.linear.rows import Limits
from splitcount._model.errors import InputError

_SOLVED = 0
_QUICK_COEFFICIENTS = 10_000

_Side = tuple[int, int]
"""A variable, and 1 for its upper bound or -1 for its lower."""


class _Proof(NamedTuple):
    """A sum is at most constant + leak × M, where M ≥ 0 is the furthest that any variable goes on an open side."""

    constant: Fraction
    leak: Fraction


def derive_bounds(system: Presolve) -> None:
    """Give every variable both bounds, or refuse the system."""
    box = system.bounds()
    sides = [(j, sign) for j, limits in enumerate(box) for sign in (1, -1) if _signed(limits, sign)[1] is None]
    try:
        programme = _Programme(system, box, sides)
    except OverflowError:
        _give_up(system, sides[0])
    programme.relax_until_feasible()
    proofs: dict[_Side, _Proof] = {}
    # Variables that have their other bound are all held by a bound on their sum.
    floors = {(j, sign): low for j, sign in sides if (low := _signed(box[j], sign)[0]) is not None}
    if floors:
        constant, leak = programme.maximise(list(floors))
        room = constant - sum(floors.values())
        proofs = {side: _Proof(room + low, leak) for side, low in floors.items()}
    proofs |= {side: programme.maximise([side]) for side in sides if side not in floors}
    leakiest = max(sides, key=lambda side: proofs[side].leak)
    if proofs[leakiest].leak >= 1:
        _give_up(system, leakiest)
    furthest = max(Fraction(0), *(proof.constant for proof in proofs.values())) / (1 - proofs[leakiest].leak)
    for (variable, sign), (constant, leak) in proofs.items():
        system.tighten(variable, _signed((None, math.floor(constant + leak * furthest)), sign))


def _signed(limits: Limits, sign: int) -> Limits:
    """The limits of sign × x."""
    low, high = limits if sign > 0 else limits[::-1]
    return None if low is None else sign * low, None if high is None else sign * high


def _give_up(system: Presolve, side: _Side) -> NoReturn:
    raise InputError(f"no bound could be proved for {system.name_of(side[0])}. Give it {_bound_called(side)}")


def _bound_called(side: _Side) -> str:
    return "an upper bound" if side[1] > 0 else "a lower bound"


class _Programme:
    """The rows as inequalities terms·x ≤ limit. The last column is a slack that loosens them all."""

    def __init__(self, system: Presolve, box: Sequence[Limits], open_sides: Sequence[_Side]) -> None:
        from scipy.sparse import csr_array

        self.system = system
        self.box = box
        self.first_open = open_sides[0]
        self.inequalities = [
            ({variable: sign * factor for variable, factor in zip(columns, factors, strict=True)}, limit)
            for columns, factors, lower, upper in system.rows()
            for sign in (1, -1)
            if (limit := _signed((lower, upper), sign)[1]) is not None
        ]
        self.scales = [max(map(abs, terms.values())) for terms, _ in self.inequalities]
        self.slack = len(box)
        starts, columns, values, limits = [0], [], [], []
        for (terms, limit), scale in zip(self.inequalities, self.scales, strict=True):
            system.control.check()
            columns += [*terms, self.slack]
            values += [*(factor / scale for factor in terms.values()), -1.0]
            limits.append(limit / scale)
            starts.append(len(columns))
        self.matrix: Any = csr_array((values, columns, starts), shape=(len(limits), self.slack + 1))
        self.limits = np.array(limits)
        ends = [(-math.inf if low is None else low, math.inf if high is None else high) for low, high in box]
        self.bounds = np.array([*ends, (0, math.inf)], dtype=float)

    def relax_until_feasible(self) -> None:
        """Proofs hold whatever limits the solver saw, so it is given some that it can meet."""
        result = self._solve({self.slack: -1}, self.limits, self.bounds)
        if result.status != _SOLVED:
            _give_up(self.system, self.first_open)
        if result.x[-1] > 0:
            weights = self._weights(result)
            largest = max(weights.values(), default=1)
            rounded = {row: (weight / largest).limit_denominator(10**6) for row, weight in weights.items()}
            for constant, leak in (self._proof({}, weights), self._proof({}, rounded)):
                if constant < 0 and leak == 0:
                    raise Infeasible("the rows contradict each other, even in real numbers")
        self.bounds[-1] = 2 * max(result.x[-1], 0)

    def maximise(self, sides: Sequence[_Side]) -> _Proof:
        objective = dict(sides)
        result = self._solve(objective, self.limits, self.bounds)
        if result.status == _SOLVED:
            return self._proof(objective, self._weights(result))
        ray = self._solve(objective, 0 * self.limits, np.where(np.isinf(self.bounds), np.sign(self.bounds), 0))
        if ray.status != _SOLVED or ray.fun > -1e-9:
            _give_up(self.system, sides[0])
        side = max(sides, key=lambda side: side[1] * ray.x[side[0]])
        name, verb = self.system.name_of(side[0]), "grow" if side[1] > 0 else "fall"
        raise InputError(f"the system is unbounded: {name} can {verb} without limit. Give it {_bound_called(side)}")

    def _solve(self, objective: Mapping[int, int], limits: Any, bounds: Any) -> Any:
        from scipy.optimize import linprog

        control = self.system.control
        control.check()
        costs = np.zeros(self.slack + 1)
        costs[list(objective)] = [-sign for sign in objective.values()]
        options: Any = {"time_limit": max(control.seconds_left, 0) + 1}
        outcome: Future[Any] = Future()

        def solve() -> None:
            try:
                outcome.set_result(linprog(costs, self.matrix, limits, bounds=bounds, options=options))
            except Exception as error:
                outcome.set_exception(error)

        # The solver cannot be interrupted, so a long run is left behind on a thread of its own.
        if self.matrix.nnz > _QUICK_COEFFICIENTS:
            threading.Thread(target=solve, daemon=True).start()
        else:
            solve()
        while not wait([outcome], timeout=0.05).done:
            control.check()
        return outcome.result()

    def _weights(self, result: Any) -> dict[int, Fraction]:
        duals = -result.ineqlin.marginals
        return {row: Fraction(duals[row]) / self.scales[row] for row in np.flatnonzero(duals > 0).tolist()}

    def _proof(self, objective: Mapping[int, int], weights: Mapping[int, Fraction]) -> _Proof:
        """The objective is the weighted sum of the rows, plus a residue that the bounds must hold."""
        constant = leak = Fraction(0)
        residues = defaultdict(Fraction, {variable: Fraction(sign) for variable, sign in objective.items()})
        for row, weight in weights.items():
            self.system.control.check()
            terms, limit = self.inequalities[row]
            constant += weight * limit
            for variable, factor in terms.items():
                residues[variable] -= weight * factor
        for variable, residue in residues.items():
            end = self.box[variable][residue > 0]
            if end is None:
                leak += abs(residue)
            else:
                constant += residue * end
        return _Proof(constant, leak)
