"""Exact counts of a formula's models, and exactly uniform draws from the counter's trace."""

from __future__ import annotations

from collections.abc import Callable

from .. import _core
from .._errors import SamplingError
from .._parts import Draws, Formula


def count_formula(part: Formula, budget: int | None, control: _core.Control) -> int | None:
    """The count, or None once it is plain that it needs more than `budget` steps or about 1 GB."""
    return _core.count_formula_models(part.variables, part.literals, budget, control).count


def formula_sampler(
    part: Formula, budget: int | None, control: _core.Control
) -> Callable[[int, _core.Key], Draws] | None:
    """A function that makes n draws, or None if the counter gives up."""
    counted = _core.count_formula_models(part.variables, part.literals, budget, control, tracing=True)
    if counted.count is None:
        return None
    if counted.count == 0:
        raise SamplingError("the formula is unsatisfiable, so there is no model to draw")
    return lambda n, key: counted.draw(n, key, control).reshape(n, part.variables)
