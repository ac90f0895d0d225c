"""Exact counts of parts. Budgets are in steps, so that a seed repeats: about 1e8 to a second."""

from __future__ import annotations

from dataclasses import replace

from splitcount import _core
from splitcount._model import amounts
from splitcount._model.part import Reduction, SomePart

QUICK_STEPS = 10_000_000


def settle(
    reduction: Reduction[SomePart], budget: int | None, control: _core.Control, *, spare: int = 0
) -> Reduction[SomePart]:
    """Count parts into the factor, smallest first, until one passes the budget or only the `spare` largest are left.

    The parts that remain come largest first.
    """
    parts, counts = sorted(reduction.parts, key=lambda part: part.size, reverse=True), []
    while len(parts) > spare and (count := parts[-1].count_exactly(budget, control)) is not None:
        if count == 0:
            return Reduction(0, notes=(*reduction.notes, "The exact count of one independent part is 0."))
        counts.append(count)
        parts.pop()
    return replace(reduction, factor=amounts.product([reduction.factor, *counts]), parts=tuple(parts), lift=None)


def settle_small(reduction: Reduction[SomePart], control: _core.Control, *, spare: int = 0) -> Reduction[SomePart]:
    return settle(reduction, QUICK_STEPS, control, spare=spare)
