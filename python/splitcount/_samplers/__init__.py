"""The ways to draw solutions of one part."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeAlias

from .. import _core
from .._errors import SamplingError
from .._exact import QUICK_STEPS
from .._parts import Draws, Formula, Graph, Part, System, Table

Sampler: TypeAlias = Callable[[int, _core.Key], Draws]

_MOST_EFFORT_IN_DOUBT = 2


def sampler_for(part: Part, key: _core.Key, control: _core.Control) -> tuple[Sampler, str | None]:
    """The best sampler of a part, and the reason if it cannot be vouched for."""
    if isinstance(part, Table | Graph):
        from .trades import trade_sampler

        if (sampler := trade_sampler(part, key.child(0), control)) is not None:
            return sampler, None
    from .._methods.schedule import MOST_EFFORT, Schedule
    from .descents import DescentSampler

    doubted: DescentSampler | None = None
    for effort in range(MOST_EFFORT + 1):
        if (sampler := _exact_sampler(part, 4 * QUICK_STEPS * 6**effort, control)) is not None:
            return sampler, None
        schedule = Schedule(part, effort, key.child(1).child(effort), control)
        if schedule.complete:
            doubted = DescentSampler(schedule, key.child(2).child(effort))
            if doubted.doubt is None:
                return doubted, None
        if doubted is not None and effort >= _MOST_EFFORT_IN_DOUBT:
            return doubted, doubted.doubt
    raise SamplingError("no solution was found, and none was ruled out")


def _exact_sampler(part: Part, budget: int, control: _core.Control) -> Sampler | None:
    if isinstance(part, Formula):
        from .._exact.formula import formula_sampler

        return formula_sampler(part, budget, control)
    if isinstance(part, System):
        from .._exact.linear import system_sampler

        return system_sampler(part, budget, control)
    return None
