"""Runs a method on the chains of each part: the pilot, the solver's challenge, and more effort after a doubt."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from splitcount import _core
from splitcount._estimation.chain_part import ChainPart
from splitcount._estimation.combining import Sum, product_of
from splitcount._estimation.estimator import Estimate, Estimator, Numbered, Request
from splitcount._estimation.schedule import MOST_EFFORT, Schedule
from splitcount._estimation.settling import settle_small
from splitcount._model.amounts import Amount
from splitcount._model.memory import TooLarge
from splitcount._model.settings import method_name

# A part is cut into regions at most this deep.
_MOST_CUTS = 4


class Recipe(NamedTuple):
    """How to run one method on chains."""

    request: Request
    build: Callable[[Schedule, float, _core.Key], Estimator]
    """From the schedule, the relative standard error to aim for and the key of its replicates."""
    most_effort: int = MOST_EFFORT
    cuts: int = 0

    @property
    def name(self) -> str:
        return method_name(self.request.method)


def on_chains(parts: Sequence[ChainPart], recipe: Recipe) -> Estimator:
    """An estimator of the product of the parts' counts."""
    return _product(parts, recipe, recipe.request.key, 1)


def _product(parts: Sequence[ChainPart], recipe: Recipe, key: _core.Key, factor: Amount) -> Estimator:
    target_se = recipe.request.target_se / math.sqrt(len(parts) or 1)
    recipe = recipe._replace(request=recipe.request._replace(target_se=target_se))
    members = [_Escalating(part, recipe, key.child(index)) for index, part in enumerate(parts)]
    return product_of(members or [_One(recipe.name)], factor)


class _Escalating(Estimator):
    def __init__(self, part: ChainPart, recipe: Recipe, key: _core.Key) -> None:
        self._part, self._recipe, self._key = part, recipe, key
        self._effort = 0
        self._attempt: Estimator | None = None
        self._log_unbiased: float | None = None
        self._last: Estimate | None = None
        self._reached = False
        self.name = recipe.name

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

    def saw_solution(self) -> bool:
        return self._reached or (self._attempt is not None and self._attempt.saw_solution())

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
        part, recipe, request = self._part, self._recipe, self._recipe.request
        # The last cut is kept for what the solver finds.
        if recipe.cuts < _MOST_CUTS - 1 and (switch := part.switch()) is not None:
            return self._cut(part, switch, key.child(3))
        schedule = Schedule(part, self._effort, key.child(0), request.control)
        if not schedule.complete:
            return _Failure(recipe.name, f"The chains got no further than a violation of {schedule.lowest_level:,}.")
        self._reached, doubt = True, None
        if request.challenge and (cut := request.challenge(schedule, request.target_se, key.child(1))):
            if recipe.cuts < _MOST_CUTS:
                return self._cut(part, cut.variable, key.child(3))
            doubt = cut.doubt
        estimator = recipe.build(schedule, request.target_se, key.child(2))
        return estimator if doubt is None else _Doubted(estimator, doubt)

    def _cut(self, part: ChainPart, variable: int, key: _core.Key) -> Estimator:
        """Count the two sides of a variable apart, so that the chains cannot drain out of one of them."""
        recipe, control = self._recipe._replace(cuts=self._recipe.cuts + 1), self._recipe.request.control
        regions = [settle_small(side, control, spare=1) for side in part.sides(variable, control)]
        regions = sorted((region for region in regions if region.factor), key=lambda region: not region.parts)
        if not regions:
            return _Failure(recipe.name, "Neither side of a cut has a solution.")
        return Sum([_product(side.parts, recipe, key.child(index), side.factor) for index, side in enumerate(regions)])


class _One(Numbered):
    """The count of a region that simplification settled."""

    advice = ""

    def __init__(self, name: str) -> None:
        self.name = name

    def _run(self, indices: tuple[int, int]) -> None:
        """Every replicate would give the same."""

    def saw_solution(self) -> bool:
        return True

    def estimate(self, confidence: float) -> Estimate:
        return Estimate(self.replicates, log_count=0.0, rel_se=0.0, log_lower_bound=0.0, log_unbiased=0.0)


class _Failure(Estimator):
    """An attempt that ended before its replicates."""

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
