"""One run of `count`: from the problem, through the method or `auto`'s choice of one, to a result."""

from __future__ import annotations

from dataclasses import replace

from . import _core
from ._exact import QUICK_STEPS, settle, settle_small
from ._memory import TooLarge
from ._methods.settings import Method, method_name
from ._parts import Graph, Reduction, Table
from ._problems import CNF, Problem
from ._progress import Watcher
from ._reduction import reduce
from ._result import Result
from ._rounds import Goal, Outcome, Rounds
from ._verdict import Verdict

_REPORT_SECONDS = 0.2
# The exact counter gets this share of the steps that the chains are about to take, and more once they have failed.
_EXACT_SHARE = 1 / 3
_EXACT_GROWTH = 6
_EXACT_GROWTH_UNREACHED = 16
_REASONS = {
    "exact": "auto chose exact: the count was within the exact counter's budget.",
    "importance": "auto chose importance: an exact count was too dear, and it is the fastest estimate on margins.",
    "splitting": "auto chose splitting: an exact count was too dear, and the pilot showed no cheaper estimate.",
    "capture-recapture": "auto chose capture-recapture: the pilot showed few enough solutions for it to be cheapest.",
}


class Run:
    def __init__(
        self, problem: Problem, method: Method, goal: Goal, seed: int, control: _core.Control, watcher: Watcher
    ) -> None:
        self._problem, self._method, self._goal = problem, method, goal
        self._control, self._watcher, self._key = control, watcher, _core.Key(seed)
        self._name = method_name(method)
        self._verdict = Verdict(problem, goal, seed, control)
        self._rounds = Rounds(goal, control, self._report)
        self._reduction = Reduction(1)
        """What the estimators count the parts of."""
        self._notes: list[str] = []
        self._next_report = 0.0

    def finish(self) -> Result:
        self._watcher.update("simplifying")
        self._reduction = reduce(self._problem, self._control, sampling=False)
        if not self._reduction.parts:
            note = ("Simplification settled the count.",) if self._reduction.factor else ()
            return self._verdict.exact("exact" if self._name == "auto" else self._name, self._reduction, note)
        if self._name == "auto":
            return self._choose()
        if self._name == "exact":
            return self._try_exact(None) or self._result(None, "The exact counter ran out of memory")
        self._reduction = settle_small(self._reduction, self._control, spare=1)
        if not self._reduction.parts:
            return self._verdict.exact(self._name, self._reduction, ())
        if self._name == "classic" and isinstance(self._problem, CNF) and self._problem.show is None:
            from ._reduction.verbatim import verbatim

            # The paper's scores and levels are those of the formula as it was given.
            self._reduction = verbatim(self._problem)
        return self._result(self._pursue(self._method))

    def cut_short(self, cause: str) -> Result:
        return self._result(self._rounds.so_far(), cause)

    def _pursue(self, method: Method) -> Outcome:
        from ._methods.named import estimator_for

        self._watcher.update("starting")
        parts, target_se = self._reduction.parts, self._goal.target_se
        return self._rounds.pursue(estimator_for(method, parts, target_se, self._key.child(0), self._control))

    def _choose(self) -> Result:
        """The cheapest method first. Each choice depends on steps and on the seed, and never on the clock."""
        self._reduction = self._settled(QUICK_STEPS)
        if not self._reduction.parts:
            return self._exact(self._reduction)
        if isinstance(self._reduction.parts[0], Table | Graph):
            outcome = self._pursue("importance")
            if not outcome.estimate.doubts:
                return self._result(outcome)
            self._notes.append(f"auto moved on from importance. {outcome.estimate.doubts[0]}")
        try:
            return self._on_chains()
        except TooLarge as error:
            if (earlier := self._rounds.so_far()) is None:
                raise
            return self._result(earlier, f"Splitting could not take over. {error}".rstrip("."))

    def _on_chains(self) -> Result:
        from ._methods.cheapest import cheaper_on_chains
        from ._methods.escalation import Recipe, on_chains

        recipe = Recipe("splitting", cheaper_on_chains, self._goal.target_se, self._control)
        estimator = on_chains(self._reduction.parts, recipe, self._key.child(1))
        tried = QUICK_STEPS
        while True:
            self._watcher.update("finding the levels")
            share = int(_EXACT_SHARE * estimator.prepare())
            if share > 2 * tried and (result := self._try_exact(tried := share)):
                return result
            outcome = self._rounds.converge(estimator)
            if not outcome.estimate.doubts or self._goal.replicates is not None:
                return self._result(outcome)
            goes_on = self._rounds.escalate(estimator, outcome)
            tried *= _EXACT_GROWTH if outcome.estimate.log_count is not None else _EXACT_GROWTH_UNREACHED
            if (result := self._try_exact(tried if goes_on else None)) or not goes_on:
                return result or self._result(outcome)

    def _settled(self, budget: int | None) -> Reduction:
        self._watcher.update("counting exactly")
        return settle(self._reduction, budget, self._control)

    def _try_exact(self, budget: int | None) -> Result | None:
        settled = self._settled(budget)
        return None if settled.parts else self._exact(settled)

    def _exact(self, settled: Reduction) -> Result:
        return self._verdict.exact("exact", settled, self._reasons("exact"))

    def _reasons(self, method: str) -> tuple[str, ...]:
        return (*self._notes, _REASONS[method]) if self._name == "auto" else ()

    def _result(self, outcome: Outcome | None, cause: str | None = None) -> Result:
        if outcome is None:
            return self._verdict.nothing(self._name, self._reduction, cause)
        reduction = replace(self._reduction, notes=(*self._reduction.notes, *self._reasons(outcome.method)))
        return self._verdict.estimated(outcome, reduction, cause)

    def _report(self, fraction: float) -> None:
        start = self._control.seconds
        if self._watcher.watching and start >= self._next_report:
            self._watcher.update("counting", fraction, self._result(self._rounds.so_far(), "The run is still going"))
            # Reports may take a tenth of the time at most.
            self._next_report = start + max(min(_REPORT_SECONDS, start / 4), 10 * (self._control.seconds - start))
