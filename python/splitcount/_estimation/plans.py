"""The steps that `auto` can take. Each kind of problem lists its own, and `follow` runs them.

Every choice depends on steps and on the seed, and never on the clock.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Generic, TypeAlias

from splitcount._estimation.allowance import Allowance
from splitcount._estimation.estimator import Estimator, Request
from splitcount._estimation.rounds import Outcome, Rounds
from splitcount._estimation.settling import QUICK_STEPS, settle
from splitcount._model.memory import TooLarge
from splitcount._model.part import Reduction, SomePart

Builder: TypeAlias = Callable[[Sequence[SomePart], Request], Estimator]
"""Makes a method's estimator of the product of the parts' counts."""


@dataclass
class Search(Generic[SomePart]):
    """Where a run stands."""

    request: Request
    rounds: Rounds
    announce: Callable[[str], None]
    """Takes the name of each phase."""
    reduction: Reduction[SomePart] = field(default_factory=lambda: Reduction(1))
    """What the estimators count the parts of. Once it has none, its factor is the count."""
    outcome: Outcome | None = None
    notes: list[str] = field(default_factory=list)
    obstacle: str | None = None
    """What ended the search early."""
    _estimators: list[Estimator] = field(default_factory=list)

    @property
    def has_solution(self) -> bool:
        return self.reduction.has_solution or any(estimator.saw_solution() for estimator in self._estimators)

    def so_far(self) -> Outcome | None:
        return self.rounds.so_far(self._estimators)

    def build(self, builder: Builder[SomePart], method: str | None, stream: int, allowance: Allowance) -> Estimator:
        key = self.request.key.child(stream)
        request = self.request._replace(method=method or self.request.method, key=key, allowance=allowance)
        self._estimators.append(builder(self.reduction.parts, request))
        return self._estimators[-1]

    def pursue(self, builder: Builder[SomePart], method: str | None = None) -> Outcome:
        self.announce("starting")
        self.outcome = self.rounds.pursue(self.build(builder, method, 0, Allowance()))
        return self.outcome

    def settled(self, budget: int | None) -> Reduction[SomePart]:
        self.announce("counting exactly")
        return settle(self.reduction, budget, self.request.control)

    def try_exact(self, budget: int | None) -> bool:
        """All the parts or none, since estimators may be at work on them."""
        if not (settled := self.settled(budget)).parts:
            self.reduction = settled
        return not settled.parts


Step: TypeAlias = Callable[[Search[SomePart]], bool]
"""Returns whether the search is over."""


def follow(plan: Sequence[Step[SomePart]], search: Search[SomePart]) -> None:
    for step in plan:
        try:
            if step(search):
                return
        except TooLarge as error:
            if (earlier := search.rounds.so_far()) is None:
                raise
            search.outcome, search.obstacle = earlier, f"Splitting could not take over. {error}".rstrip(".")
            return


def count_easy_parts(search: Search[SomePart]) -> bool:
    search.reduction = search.settled(QUICK_STEPS)
    return not search.reduction.parts


def count_exactly(search: Search[SomePart]) -> bool:
    search.obstacle = None if search.try_exact(None) else "The exact counter ran out of memory"
    return True


def unless_doubted(method: str, builder: Builder[SomePart]) -> Step[SomePart]:
    """One method alone, which hands over only if its diagnostics fail."""

    def step(search: Search[SomePart]) -> bool:
        doubts = search.pursue(builder, method).estimate.doubts
        search.notes += [f"auto moved on from {method}. {doubt}" for doubt in doubts[:1]]
        return not doubts

    return step
