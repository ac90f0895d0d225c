"""Runs a method on each part, and answers a doubt with more effort or with a cut."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple, TypeAlias

from splitcount import _core
from splitcount._estimation.chain_part import ChainPart
from splitcount._estimation.combining import Sum, product_of
from splitcount._estimation.estimator import Estimate, Estimator, Numbered, Request, Rough
from splitcount._estimation.schedule import MOST_EFFORT
from splitcount._estimation.settling import settle_small
from splitcount._model.amounts import Amount
from splitcount._model.memory import TooLarge
from splitcount._model.settings import method_name

# A part is cut into regions at most this deep.
_MOST_CUTS = 4


Start: TypeAlias = "Callable[[Any, int, Request, _core.Key, int], Estimator | int]"
"""From a part, the effort, the request, a key and the cuts that are left: an attempt, or else a variable to cut on."""


class Recipe(NamedTuple):
    """How to run one method."""

    request: Request
    start: Start
    most_effort: int = MOST_EFFORT
    cuts: int = 0
    rough: Callable[[ChainPart], Rough | None] = lambda part: None
    """The figure of a pilot that `start` ran on this part."""

    @property
    def name(self) -> str:
        return method_name(self.request.method)


def escalating(parts: Sequence[ChainPart], recipe: Recipe) -> Estimator:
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
        self._saw_solution = False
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
        return self._saw_solution or (self._attempt is not None and self._attempt.saw_solution())

    def rough(self) -> Rough | None:
        return (self._attempt and self._attempt.rough()) or self._recipe.rough(self._part)

    def escalate(self) -> bool:
        attempt, escalated, self._saw_solution = self._current(), True, self.saw_solution()
        if attempt.cut is not None and self._recipe.cuts < _MOST_CUTS:
            self._attempt = self._cut(self._part, attempt.cut, self._key.child(self._effort).child(3))
        elif not attempt.escalate():
            escalated = not isinstance(attempt, Sum) and self._effort < self._recipe.most_effort
            if escalated:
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
                self._attempt = Failure(self.name, f"The chains were in doubt, and more do not fit: {error}")
                self._effort = self._recipe.most_effort
        return self._attempt

    def _start(self, key: _core.Key) -> Estimator:
        recipe = self._recipe
        started = recipe.start(self._part, self._effort, recipe.request, key, _MOST_CUTS - recipe.cuts)
        return self._cut(self._part, started, key.child(3)) if isinstance(started, int) else started

    def _cut(self, part: ChainPart, variable: int, key: _core.Key) -> Estimator:
        """Count the two sides of a variable apart, so that the population cannot drain out of one of them."""
        recipe, control = self._recipe._replace(cuts=self._recipe.cuts + 1), self._recipe.request.control
        regions = [settle_small(side, control, spare=1) for side in part.sides(variable, control)]
        regions = sorted((region for region in regions if region.factor), key=lambda region: not region.parts)
        if not regions:
            return Failure(recipe.name, "Neither side of a cut has a solution.")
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

    def rough(self) -> Rough:
        return Rough(0.0, 0.0)

    def estimate(self, confidence: float) -> Estimate:
        return Estimate(self.replicates, log_count=0.0, rel_se=0.0, log_lower_bound=0.0, log_unbiased=0.0)


class Failure(Estimator):
    """An attempt that ended before its replicates."""

    first_look = 1

    def __init__(self, name: str, reason: str) -> None:
        self.name, self._reason = name, reason

    def run(self, replicates: int) -> None:
        """There is no plan for them to follow."""

    def estimate(self, confidence: float) -> Estimate:
        return Estimate(replicates=0, doubts=(self._reason,))
