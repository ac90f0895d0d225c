"""One run of `count`: from the problem, through the method or `auto`'s choice of one, to a result."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from splitcount import _core
from splitcount._estimation.allowance import Allowance
from splitcount._estimation.estimator import Request
from splitcount._estimation.plans import Search, count_exactly, follow
from splitcount._estimation.rounds import Goal, Outcome, Rounds
from splitcount._estimation.settling import settle_small
from splitcount._estimation.verdict import Verdict
from splitcount._jobs.progress import Watcher
from splitcount._kinds.kind import Kind
from splitcount._model.result import Result
from splitcount._model.settings import Method, method_name

_REPORT_SECONDS = 0.2
_REASONS = {
    "exact": "auto chose exact: the count was within the exact counter's budget.",
    "importance": "auto chose importance: an exact count was too dear, and it is the fastest estimate on margins.",
    "splitting": "auto chose splitting: an exact count was too dear, and the pilot showed no cheaper estimate.",
    "stochastic-enumeration": "auto chose stochastic-enumeration: its pilot promised the quickest answer.",
    "capture-recapture": "auto chose capture-recapture: the pilot showed few enough solutions for it to be cheapest.",
}


class Run:
    def __init__(
        self, kind: Kind[Any, Any], method: Method, goal: Goal, seed: int, control: _core.Control, watcher: Watcher
    ) -> None:
        self._kind, self._name, self._control, self._watcher = kind, method_name(method), control, watcher
        self._verdict = Verdict(kind.problem, goal, seed, control, kind.last_resort)
        request = Request(method, goal.target_se, _core.Key(seed), control, Allowance(), kind.challenge)
        self._search: Search[Any] = Search(request, Rounds(goal, control, self._report), watcher.update)
        self._next_report = 0.0
        hash(kind.problem)  # every result needs it, and it must not hold up a run that is being stopped

    def finish(self) -> Result:
        search, name = self._search, self._name
        self._watcher.update("simplifying")
        search.reduction = self._kind.reduce(self._control, sampling=False)

        if not search.reduction.parts:
            note = ("Simplification settled the count.",) if search.reduction.factor else ()
            return self._exact(note)
        if name == "auto":
            follow(self._kind.plan, search)
        elif name == "exact":
            count_exactly(search)
        else:
            search.reduction = settle_small(search.reduction, self._control, spare=1)
            if search.reduction.parts:
                search.reduction = self._kind.prepared_for(name, search.reduction, self._control)
            if search.reduction.parts:
                search.pursue(self._kind.methods[name])
        if search.reduction.parts:
            return self._result(search.outcome, search.obstacle)
        return self._exact(self._reasons("exact"))

    def cut_short(self, cause: str) -> Result:
        return self._result(self._search.so_far(), cause)

    def _exact(self, notes: tuple[str, ...]) -> Result:
        reduction = self._search.reduction
        details = {} if reduction.factor else self._kind.explain_zero(self._control)
        return self._verdict.exact("exact" if self._name == "auto" else self._name, reduction, notes, details)

    def _reasons(self, method: str) -> tuple[str, ...]:
        return (*self._search.notes, _REASONS[method]) if self._name == "auto" else ()

    def _result(self, outcome: Outcome | None, cause: str | None) -> Result:
        has_solution = self._search.has_solution or self._kind.problem._has_solution
        reduction = replace(self._search.reduction, has_solution=has_solution)
        if outcome is None:
            return self._verdict.nothing(self._name, reduction, cause)
        if not outcome.is_rough:
            reduction = replace(reduction, notes=(*reduction.notes, *self._reasons(outcome.method)))
        return self._verdict.estimated(outcome, reduction, cause)

    def _report(self, fraction: float) -> None:
        start = self._control.seconds
        if self._watcher.watching and start >= self._next_report:
            self._watcher.update("counting", fraction, self.cut_short("The run is still going"))
            # Reports may take a tenth of the time at most.
            self._next_report = start + max(min(_REPORT_SECONDS, start / 4), 10 * (self._control.seconds - start))
