"""Exact counts of parts. Budgets are in steps, so that a seed repeats: about 1e8 to a second."""

from __future__ import annotations

import math
from dataclasses import replace

from .. import _core
from .._parts import Formula, Part, Reduction, System, Table

QUICK_STEPS = 10_000_000


def settle(reduction: Reduction, budget: int | None, control: _core.Control, *, spare: int = 0) -> Reduction:
    """Count parts into the factor, smallest first, until one passes the budget or only the `spare` largest are left.

    The parts that remain come largest first.
    """
    parts, counts = sorted(reduction.parts, key=_size, reverse=True), []
    while len(parts) > spare and (count := _count(parts[-1], budget, control)) is not None:
        if count == 0:
            return Reduction(0, notes=(*reduction.notes, "An exact count of one independent part found no solution."))
        counts.append(count)
        parts.pop()
    return replace(reduction, factor=reduction.factor * math.prod(counts), parts=tuple(parts), lift=None)


def settle_small(reduction: Reduction, control: _core.Control, *, spare: int = 0) -> Reduction:
    return settle(reduction, QUICK_STEPS, control, spare=spare)


def _size(part: Part) -> int:
    if isinstance(part, Formula):
        return len(part.literals)
    if isinstance(part, System):
        return len(part.coefficients)
    return len(part.rows) * len(part.columns) if isinstance(part, Table) else len(part.degrees) ** 2


def _count(part: Part, budget: int | None, control: _core.Control) -> int | None:
    if isinstance(part, Formula):
        from .formula import count_formula

        return count_formula(part, budget, control)
    if isinstance(part, System):
        from .linear import count_system

        return count_system(part, budget, control)
    from .margins import count_graph, count_table

    return count_table(part, budget, control) if isinstance(part, Table) else count_graph(part, budget, control)
