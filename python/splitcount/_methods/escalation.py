"""Runs a method on the chains of each part: the pilot, the solver's challenge, and more effort after a doubt."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from .. import _core
from .._exact import settle_small
from .._memory import TooLarge
from .._parts import Formula, Part
from .challenge import challenge
from .combining import Sum, product_of
from .estimator import Estimate, Estimator, Numbered
from .schedule import MOST_EFFORT, Schedule
from .switches import sides, switch_variable

# A part is cut into regions at most this deep.
_MOST_CUTS = 4


@dataclass(frozen=True)
class Recipe:
    """How to run one method on chains."""

    name: str
    build: Callable[[Schedule, float, _core.Key], Estimator]
    """From the schedule, the relative standard error to aim for and the key of its replicates."""
    target_se: float
    control: _core.Control
    most_effort: int = MOST_EFFORT
    cuts: int = 0


def on_chains(parts: Sequence[Part], recipe: Recipe, key: _core.Key, factor: int = 1) -> Estimator:
    """An estimator of `factor` times the product of the parts' counts."""
    recipe = replace(recipe, target_se=recipe.target_se / math.sqrt(len(parts) or 1))
    members = [_Escalating(part, recipe, key.child(index)) for index, part in enumerate(parts)]
    return product_of(members or [_One(recipe.name)], factor)


class _Escalating(Estimator):
    def __init__(self, part: Part, recipe: Recipe, key: _core.Key) -> None:
        self._part, self._recipe, self._key = part, recipe, key
        self._effort = 0
        self._attempt: Estimator | None = None
        self._log_unbiased: float | None = None
        self._last: Estimate | None = None
        self.speak_for(_Failure(recipe.name, ""))

    def prepare(self) -> float:
        steps = self._current().prepare()
        self.speak_for(self._current())
        return steps

    def run(self, replicates: int) -> None:
        self._current().run(replicates)

    def estimate(self, confidence: float) -> Estimate:
        estimate = self._last = self._current().estimate(confidence)
        # The lower bound comes from the first attempt, because the best of several would not hold.
        return estimate if self._log_unbiased is None else replace(estimate, log_unbiased=self._log_unbiased)

    def escalate(self) -> bool:
        if isinstance(self._attempt, Sum):
            escalated = self._attempt.escalate()
        elif escalated := self._effort < self._recipe.most_effort:
            self._effort, self._attempt = self._effort + 1, None
        if escalated and self._log_unbiased is None and self._last is not None:
            self._log_unbiased = self._last.log_unbiased
        return escalated

    def _current(self) -> Estimator:
        if self._attempt is None:
            try:
                self._attempt = self._start(self._key.child(self._effort))
            except TooLarge as error:
                if self._effort == 0:
                    raise
                self._attempt = _Failure(self.name, f"The chains were in doubt, and more do not fit: {error}")
                self._effort = self._recipe.most_effort
        return self._attempt

    def _start(self, key: _core.Key) -> Estimator:
        part, recipe = self._part, self._recipe
        # The last cut is kept for what the solver finds.
        if recipe.cuts < _MOST_CUTS - 1 and (switch := switch_variable(part)) is not None:
            return self._cut(part, switch, key.child(3))
        schedule = Schedule(part, self._effort, key.child(0), recipe.control)
        if not schedule.complete:
            return _Failure(recipe.name, f"The chains got no further than a violation of {schedule.lowest_level:,}.")
        doubt = None
        if isinstance(part, Formula) and (cut := challenge(schedule, recipe.target_se, key.child(1))):
            if recipe.cuts < _MOST_CUTS:
                return self._cut(part, cut.variable, key.child(3))
            doubt = cut.doubt
        estimator = recipe.build(schedule, recipe.target_se, key.child(2))
        return estimator if doubt is None else _Doubted(estimator, doubt)

    def _cut(self, part: Part, variable: int, key: _core.Key) -> Estimator:
        """Count the two sides of a variable apart, so that the chains cannot drain out of one of them."""
        recipe = replace(self._recipe, cuts=self._recipe.cuts + 1)
        regions = [settle_small(side, recipe.control, spare=1) for side in sides(part, variable, recipe.control)]
        regions = sorted((region for region in regions if region.factor), key=lambda region: not region.parts)
        if not regions:
            return _Failure(recipe.name, "Neither side of a cut has a solution.")
        return Sum([on_chains(side.parts, recipe, key.child(index), side.factor) for index, side in enumerate(regions)])


class _One(Numbered):
    """The count of a region that simplification settled."""

    advice = ""

    def __init__(self, name: str) -> None:
        self.name = name

    def _run(self, indices: tuple[int, int]) -> None:
        """Every replicate would give the same."""

    def estimate(self, confidence: float) -> Estimate:
        return Estimate(self.replicates, log_count=0.0, rel_se=0.0, log_lower_bound=0.0, log_unbiased=0.0)


class _Failure(Estimator):
    """An attempt that ended before its replicates."""

    advice = "Try a longer time limit."
    first_look = 1

    def __init__(self, name: str, reason: str) -> None:
        self.name, self._reason = name, reason

    def run(self, replicates: int) -> None:
        """There is no plan for them to follow."""

    def estimate(self, confidence: float) -> Estimate:
        return Estimate(replicates=0, doubts=(self._reason,))


class _Doubted(Estimator):
    """An attempt that is known to miss solutions. It still gives a lower bound."""

    def __init__(self, estimator: Estimator, doubt: str) -> None:
        self._estimator, self._doubt = estimator, doubt
        self.speak_for(estimator)

    def run(self, replicates: int) -> None:
        self._estimator.run(replicates)

    def estimate(self, confidence: float) -> Estimate:
        return replace(self._estimator.estimate(confidence), doubts=(self._doubt,))
