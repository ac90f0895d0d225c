"""Variables that switch a large part of a problem on and off. Chains can hardly flip one, so its sides are separate
basins, and are better counted apart."""

from __future__ import annotations

from itertools import pairwise

import numpy as np

from .. import _core
from .._parts import Formula, Part, Reduction, System

# A switch is in this share of the constraints, and in this many times more than the median variable.
_SHARE = 0.2
_EXCESS = 12
_LESSER_EXCESS = 4


def switch_variable(part: Part, *, lesser: bool = False) -> int | None:
    """The 0/1 variable that is in most constraints, if that makes it a switch. Variables count from 0."""
    if isinstance(part, Formula):
        tally = np.bincount(np.abs(part.literals), minlength=part.variables + 1)
        constraints, uses, is_binary = tally[0], tally[1:], np.ones(part.variables, dtype=np.bool_)
    elif isinstance(part, System):
        constraints, uses = len(part.lower), np.bincount(part.columns, minlength=len(part.spans))
        is_binary = part.spans == 1
    else:
        return None
    variable, median = int((uses * is_binary).argmax()), np.sort(uses)[len(uses) // 2]
    least = _LESSER_EXCESS * median if lesser else max(_SHARE * constraints, _EXCESS * median)
    return variable if is_binary[variable] and uses[variable] >= least else None


def sides(part: Part, variable: int, control: _core.Control) -> list[Reduction]:
    """What is left of a formula or a system with a 0/1 variable at each of its values."""
    if isinstance(part, Formula):
        from .._reduction.cnf import condition

        return [condition(part, [sign * (variable + 1)], control) for sign in (1, -1)]
    assert isinstance(part, System)
    return [_system_with(part, variable, value, control) for value in (1, 0)]


def _system_with(system: System, variable: int, value: int, control: _core.Control) -> Reduction:
    from .._problems.linear import LinearSystem
    from .._problems.linear_rows import scaled_row
    from .._reduction.linear import reduce_linear

    terms = list(zip(system.columns.tolist(), system.coefficients.tolist(), strict=True))
    limits = zip(pairwise(system.row_starts.tolist()), system.lower.tolist(), system.upper.tolist(), strict=True)
    rows = [scaled_row("a row", dict(terms[start:end]), lower, upper) for (start, end), lower, upper in limits]
    bounds = [(value, value) if index == variable else (0, span) for index, span in enumerate(system.spans.tolist())]
    return reduce_linear(LinearSystem._of_rows(rows, bounds, map(str, range(len(bounds)))), control, sampling=False)
