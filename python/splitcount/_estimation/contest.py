"""Shares growing budgets among the exact counter and the estimators' pilots, and then runs the cheapest estimator."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Generic

from splitcount._estimation.allowance import Allowance, Overdrawn
from splitcount._estimation.estimator import Estimator
from splitcount._estimation.exact_turns import Turn, with_exact_turns
from splitcount._estimation.plans import Builder, Search, Step, count_exactly
from splitcount._estimation.settling import QUICK_STEPS
from splitcount._model.memory import TooLarge
from splitcount._model.part import SomePart

_FIRST_BUDGET = QUICK_STEPS / 4
_GROWTH = 1.6
_WORTH_RESUMING = 1.2
# An estimator runs once the budget has reached this share of what it is about to take.
_OTHERS_SHARE = 1 / 4
# What is left of a method's share each time that it finds no solution.
_AFTER_A_LOSS = 1 / 2
# The least share of one that has found some.
_AFTER_A_FIND = 0.7
# A pilot is getting nowhere if it foresees this many budgets, or this many times the steps of a method that is ready.
_FAR_OFF, _OUTCLASSED = 150, 6
_WHEN_FAR_OFF = 1 / 3


@dataclass(frozen=True)
class Entry(Generic[SomePart]):
    method: str
    builder: Builder[SomePart]
    share: float = 1.0
    """Of the exact counter's budget. It is less where the pilot is a small part of the method's work."""
    suits: Callable[[SomePart], bool] = lambda part: True
    head_start: float = 0.0
    """Its least allowance, so that on a small problem its pilot ends before the later entries spend anything."""


@dataclass(eq=False)
class _Contender:
    estimator: Estimator
    allowance: Allowance
    share: float
    forecast: float = 0.0
    steps: float = math.inf
    """What its replicates will take. It is infinite until its pilot is done."""

    def advance(self, budget: float, steps_to_beat: float) -> None:
        is_far_off = self.forecast > min(_FAR_OFF * budget, _OUTCLASSED * steps_to_beat)
        share = self.share * (_WHEN_FAR_OFF if is_far_off else 1)
        self.allowance.limit = max(self.allowance.limit, share * min(budget, steps_to_beat * _OTHERS_SHARE))
        try:
            self.steps = self.estimator.prepare()
        except Overdrawn as pause:
            self.forecast = pause.forecast


def contest(*entries: Entry[SomePart]) -> Step[SomePart]:
    def step(search: Search[SomePart]) -> bool:
        field = []
        for stream, entry in enumerate(entries, 1):
            if all(map(entry.suits, search.reduction.parts)):
                allowance = Allowance(entry.head_start)
                field.append(
                    _Contender(search.build(entry.builder, entry.method, stream, allowance), allowance, entry.share)
                )
        return with_exact_turns(search, partial(_hold, field, search)) or count_exactly(search)

    return step


def _hold(field: list[_Contender], search: Search[SomePart], try_exact: Turn) -> bool:
    """False if every estimator has dropped out."""
    rounds, budget, tried = search.rounds, _FIRST_BUDGET, QUICK_STEPS
    while field:
        if budget > _WORTH_RESUMING * tried and try_exact(tried := int(budget)):
            return True
        _run_pilots(field, budget, search)
        best = min(field, key=lambda contender: contender.steps)
        if (due := best.steps * _OTHERS_SHARE) > budget:
            budget = min(_GROWTH * budget, due)
            continue
        outcome = search.outcome = rounds.converge(best.estimator)
        if not outcome.estimate.doubts or rounds.goal.replicates is not None:
            return True
        # Replicates that came to nothing are owed to the others.
        budget += best.steps * _OTHERS_SHARE
        best.steps, best.forecast = math.inf, 0.0
        best.share = max(best.share, _AFTER_A_FIND) if best.estimator.saw_solution() else best.share * _AFTER_A_LOSS
        if not rounds.escalate(best.estimator, outcome):
            field.remove(best)
    return False


def _run_pilots(field: list[_Contender], budget: float, search: Search[SomePart]) -> None:
    search.announce("finding the levels")
    for contender in list(field):
        try:
            contender.advance(budget, min(each.steps for each in field))
        except TooLarge:
            if len(field) == 1:
                raise
            field.remove(contender)
