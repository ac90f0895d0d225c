"""Bucket elimination as an exact counter. Its cost is known before it starts, so it waits until that is affordable."""

from __future__ import annotations

import math

from splitcount import _core
from splitcount._estimation import tuning
from splitcount._methods.elimination.part import FactoredPart
from splitcount._model import amounts
from splitcount._model.counter import Counter
from splitcount._model.part import Sampler

# Draws and marginals need all the messages at once, which have at most half as many entries of 8 bytes.
MOST_ENTRIES_HELD = 2.5e8


class Elimination(Counter):
    name = "bucket elimination"

    def __init__(self, part: FactoredPart, *, sampling: bool) -> None:
        self._part, self._sampling, self.share = part, sampling, tuning.ELIMINATION_SHARE
        self._elimination: _core.Elimination | None = None

    def advance(self, budget: float, control: _core.Control) -> None:
        if budget < self._part.factoring_steps:
            return
        if (factors := self._part.factors(control)) is None:
            self.has_given_up = True
            return
        elimination = self._elimination = self._elimination or factors.elimination()
        counted = elimination.count(int(min(budget, 2**62)), control)
        if counted is None and elimination.steps + elimination.steps_ahead <= tuning.ELIMINATION_CREDIT * budget:
            counted = elimination.count(int(min(tuning.ELIMINATION_CREDIT * budget, 2**62)), control)
        if counted is None:
            self.has_given_up = elimination.is_hopeless or budget == math.inf
            is_far_off = elimination.order and elimination.steps_ahead > tuning.FAR_OFF_BUDGETS * 10 * budget
            self.share = tuning.ELIMINATION_SHARE / (10 if is_far_off else 1)
            return
        self.sampler = self._sampler(factors, elimination, control) if self._sampling else None
        self.has_given_up = self._sampling and self.sampler is None and counted[0] != 0
        if not self.has_given_up:
            digits, exponent = counted
            self.count = amounts.product([digits, amounts.power(2, exponent)]) if exponent else digits

    def _sampler(
        self, factors: _core.Factors, elimination: _core.Elimination, control: _core.Control
    ) -> Sampler | None:
        assert elimination.order is not None
        order, entries = elimination.order
        if entries > MOST_ENTRIES_HELD:
            return None
        part, messages = self._part, factors.mini_buckets(order, math.inf, 1, control)
        return lambda n, key: part.as_draws(
            part.as_coordinates(messages.replicates(1, n, [key], control)[0][1].reshape(n, -1))
        )
