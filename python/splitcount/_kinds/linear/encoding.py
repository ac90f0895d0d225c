"""Linear rows as clauses. Every added variable is a gate, so the models are the solutions, one for one."""

from __future__ import annotations

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import accumulate, combinations, pairwise
from typing import TypeAlias

import numpy as np

from splitcount import _core
from splitcount._kinds.formula.clauses import Role
from splitcount._kinds.formula.part import Formula
from splitcount._model.limits import LITERALS, VARIABLES, check_limit

Terms: TypeAlias = list[tuple[int, int]]
"""Each a coefficient and a DIMACS literal."""
_Node: TypeAlias = tuple[float, float, "int | bool"]
"""The least and the most that may be still needed for this literal, or this constant, to say whether it is reached."""

_MOST_IN_PAIRS = 48
MOST_NODES = 50_000
"""Of one row's decision diagram. A larger row is summed by adders, through which little propagates."""


class Encoding:
    """The variables of the system come first, each as its binary digits from the lowest up."""

    def __init__(self, spans: Sequence[int], control: _core.Control, most_nodes: int | None = None) -> None:
        ends = list(accumulate((span.bit_length() for span in spans), initial=0))
        self.digits = [range(start + 1, end + 1) for start, end in pairwise(ends)]
        self._inputs = self._variables = ends[-1]
        self._literals: list[int] = []
        self._control, self._most_nodes = control, most_nodes or MOST_NODES
        for variable, span in enumerate(spans):
            self.add_row([variable], [1], None, span)

    def add_row(
        self, columns: Iterable[int], coefficients: Iterable[int], lower: int | None, upper: int | None
    ) -> None:
        pairs = zip(columns, coefficients, strict=True)
        terms = [
            (factor << place, digit) for column, factor in pairs for place, digit in enumerate(self.digits[column])
        ]
        if lower is not None:
            self._at_least(terms, lower)
        if upper is not None:
            self._at_least([(-factor, digit) for factor, digit in terms], -upper)
        check_limit("literals in the system's clauses", len(self._literals), LITERALS)
        check_limit("variables in the system's clauses", self._variables, VARIABLES)

    def is_above(self, variable: int, value: int) -> int:
        """A literal that says so. The value must be below the variable's span."""
        above: int | bool = False
        for place, digit in enumerate(self.digits[variable]):
            above = self._choice(digit, above, False) if value >> place & 1 else self._choice(digit, True, above)
        return above

    def formula(self, shown: Iterable[int] | None = None) -> Formula:
        """`shown` are variables of the system."""
        roles = np.full(self._variables, Role.DETERMINED if shown is None else Role.HIDDEN, dtype=np.uint8)
        digits = (
            range(1, self._inputs + 1) if shown is None else [d for variable in shown for d in self.digits[variable]]
        )
        roles[np.array(digits, dtype=np.intp) - 1] = Role.SHOWN
        return Formula(self._variables, np.array(self._literals, dtype=np.int32), roles)

    def _at_least(self, terms: Terms, needed: int) -> None:
        self._control.check()
        needed -= sum(factor for factor, _ in terms if factor < 0)
        terms = [(abs(factor), literal if factor > 0 else -literal) for factor, literal in terms]
        terms.sort(key=lambda term: -term[0])
        slack = sum(factor for factor, _ in terms) - needed
        if needed <= 0:
            return
        if slack < 0:
            self._clause()
        elif terms[-1][0] >= needed:
            self._clause(*(literal for _, literal in terms))
        elif len(terms) <= _MOST_IN_PAIRS and terms[0][0] <= slack < terms[-1][0] + terms[-2][0]:
            for (_, one), (_, other) in combinations(terms, 2):
                self._clause(one, other)
        elif not self._diagram(terms, needed, self._most_nodes + 2 * len(terms)):
            self._diagram(self._summed(terms), needed, math.inf)

    def _diagram(self, terms: Terms, needed: int, most_nodes: float) -> bool:
        """A decision diagram whose nodes each serve an interval (Abío and others, 2012). False if too large."""
        totals = list(accumulate((factor for factor, _ in reversed(terms)), initial=0))[::-1]
        layers: list[list[_Node]] = [[(-math.inf, 0, True), (total + 1, math.inf, False)] for total in totals]
        variables, literals = self._variables, len(self._literals)

        def find(depth: int, needed: float) -> _Node | None:
            node = layers[depth][bisect_right(layers[depth], needed, key=lambda node: node[0]) - 1]
            return node if needed <= node[1] else None

        stack = [(0, needed)]
        while stack:
            depth, wanted = stack[-1]
            factor, literal = terms[depth]
            low, high = find(depth + 1, wanted), find(depth + 1, wanted - factor)
            if low is None or high is None:
                stack.append((depth + 1, wanted if low is None else wanted - factor))
                continue
            if self._variables - variables > most_nodes:
                self._variables, self._literals[literals:] = variables, []
                return False
            self._control.check()
            start, end = max(low[0], high[0] + factor), min(low[1], high[1] + factor)
            node = (start, end, self._choice(literal, high[2], low[2]))
            layers[depth].insert(bisect_right(layers[depth], start, key=lambda node: node[0]), node)
            stack.pop()
        self._clause(node[2])
        return True

    def _choice(self, literal: int, high: int | bool, low: int | bool) -> int:
        """`high` if the literal holds, and else `low`, which implies `high`."""
        if high is True and low is False:
            return literal
        if high is low or (high is not True and high == low):
            return high
        gate = self._gate()
        self._clause(gate, _negated(low))
        self._clause(gate, -literal, _negated(high))
        self._clause(-gate, high)
        self._clause(-gate, literal, low)
        return gate

    def _summed(self, terms: Terms) -> Terms:
        """The binary digits of the sum, from the highest down."""
        columns, digits = defaultdict[int, list[int]](list), []
        for factor, literal in terms:
            for place in range(factor.bit_length()):
                columns[place] += [literal] * (factor >> place & 1)
        while columns:
            column = columns.pop(place := min(columns))
            while len(column) > 1:
                digit, carry = self._adder([column.pop() for _ in range(min(3, len(column)))])
                column.insert(0, digit)
                columns[place + 1].append(carry)
            digits += [(1 << place, digit) for digit in column]
        return digits[::-1]

    def _adder(self, inputs: list[int]) -> tuple[int, int]:
        self._control.check()
        digit, carry = self._gate(), self._gate()
        for values in range(1 << len(inputs)):
            unless = (-literal if values >> index & 1 else literal for index, literal in enumerate(inputs))
            self._clause(*unless, digit if values.bit_count() % 2 else -digit)
        for one, other in combinations(inputs, 2):
            self._clause(-one, -other, carry)
        for others in combinations(inputs, len(inputs) - 1):
            self._clause(*others, -carry)
        return digit, carry

    def _gate(self) -> int:
        self._variables += 1
        return self._variables

    def _clause(self, *literals: int | bool) -> None:
        if not any(literal is True for literal in literals):
            self._literals += [*(literal for literal in literals if literal is not False), 0]


def _negated(literal: int | bool) -> int | bool:
    return not literal if isinstance(literal, bool) else -literal
