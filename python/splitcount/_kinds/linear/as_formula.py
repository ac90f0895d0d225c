"""A part of a linear system as a formula, for stochastic enumeration and for the solver."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from splitcount import _core
from splitcount._estimation.plan import built_once
from splitcount._kinds.formula.clauses import Clauses
from splitcount._kinds.linear.boxed_rows import BoxedRows
from splitcount._kinds.linear.encoding import MOST_NODES, Encoding
from splitcount._model.divisible import Literal, Witnesses
from splitcount._model.part import Draws

_STEPS_PER_NODE = 1000
# The solver needs no more than adders, which are far quicker to write than a large diagram.
_MOST_NODES_FOR_THE_SOLVER = 2000


@dataclass(frozen=True, eq=False)
class _Encoded(Clauses):
    digits: Sequence[range] = ()

    @property
    def has_binary_draws(self) -> bool:
        return all(len(own) == 1 for own in self.digits)

    def decoded(self, models: Draws) -> Draws:
        return models[:, : len(self.digits)].copy() if self.has_binary_draws else from_digits(models, self.digits)


def encoding_steps(part: BoxedRows) -> float:
    sizes = ((len(terms), min(abs(lower), abs(upper))) for terms, lower, upper in part.rows())
    return _STEPS_PER_NODE * sum(min(MOST_NODES, length + length * limit) for length, limit in sizes)


@built_once
def formula_of(part: BoxedRows, control: _core.Control) -> Clauses:
    encoding = _encoding(part, MOST_NODES, control)
    formula = encoding.formula()
    return _Encoded(formula.variables, formula.literals, formula.roles, digits=encoding.digits)


def witnesses(part: BoxedRows, literals: Sequence[Literal], draws: Draws, control: _core.Control) -> Witnesses:
    encoding = _encoding(part, _MOST_NODES_FOR_THE_SOLVER, control)
    wanted = [encoding.is_above(each.coordinate, each.value) * (1 if each.is_above else -1) for each in literals]
    formula = encoding.formula()
    phases = np.zeros(formula.variables, dtype=np.bool_)
    phases[[own[-1] - 1 for own in encoding.digits if own]] = (2 * draws.mean(axis=0) < part.spans)[part.spans > 0]
    return _core.Witnesses(formula.literals, wanted, phases.tolist())


def from_digits(bits: Draws, digits: Sequence[range]) -> Draws:
    """Modulo 2^64."""
    values = np.zeros((len(bits), len(digits)), dtype=np.int64)
    for place in range(max(map(len, digits), default=0)):
        wide = [variable for variable, own in enumerate(digits) if len(own) > place]
        values[:, wide] |= bits[:, [digits[variable][place] - 1 for variable in wide]].astype(np.int64) << place
    return values


def _encoding(part: BoxedRows, most_nodes: int, control: _core.Control) -> Encoding:
    encoding = Encoding(part.spans.tolist(), control, most_nodes)
    for terms, lower, upper in part.rows():
        encoding.add_row(terms, terms.values(), lower, upper)
    return encoding
