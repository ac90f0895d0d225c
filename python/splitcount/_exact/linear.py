"""Exact counts of linear systems, and exactly uniform draws from them."""

from __future__ import annotations

from collections.abc import Callable

from .._core import Control, Key, SystemSampler, count_system
from .._errors import SamplingError
from .._parts import Draws, System

__all__ = ["count_system", "system_sampler"]


def system_sampler(part: System, budget: int | None, control: Control) -> Callable[[int, Key], Draws] | None:
    """A source of independent uniform solutions, or None if counting them passes the budget."""
    sampler = SystemSampler.build(part, budget, control)
    if sampler is None:
        return None
    if sampler.count() == 0:
        raise SamplingError("the system has no solution")
    return lambda n, key: sampler.draw(n, key, control).reshape(n, len(part.spans))
