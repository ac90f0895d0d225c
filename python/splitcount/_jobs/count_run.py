"""One run of `count`: from the problem, through the method or `auto`'s choice of one, to a result."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Any

from splitcount import _core
from splitcount._estimation import tuning
from splitcount._estimation.attempts import Rules
from splitcount._estimation.log import log
from splitcount._estimation.pilot import Entry
from splitcount._estimation.plan import Replicator
from splitcount._estimation.replicates import Goal
from splitcount._estimation.search import Search
from splitcount._estimation.verdict import Verdict
from splitcount._jobs.progress import Watcher
from splitcount._kinds.kind import Kind
from splitcount._model.part import Part, Reduction
from splitcount._model.result import Result
from splitcount._model.settings import Method, method_name
from splitcount._model.wording import plural

_REPORT_SECONDS = 0.2
_EXACT_REASON = "auto chose exact: the count was within the exact counters' budget."


class Run:
    def __init__(
        self,
        kind: Kind[Any, Any],
        method: Method,
        goal: Goal,
        seed: int,
        control: _core.Control,
        watcher: Watcher,
        replicator: Replicator,
    ) -> None:
        self._kind, self._name, self._control, self._watcher = kind, method_name(method), control, watcher
        self._verdict = Verdict(kind.problem, self._name, goal, seed, control, kind.last_resort)
        entries = kind.portfolio
        if self._name in kind.methods:
            asked = kind.methods[self._name]
            entries = [Entry(asked), *(each._replace(may_lead=False) for each in entries if each.start != asked)]
        self._rules = Rules(
            method,
            entries,
            goal,
            control,
            steps_in_doubt=kind.steps_in_doubt,
            report=self._report,
            replicator=replicator,
        )
        self._search: Search | None = None
        self._next_report = 0.0
        hash(kind.problem)  # every result needs it, and it must not hold up a run that is being stopped

    def finish(self) -> Result:
        kind, name, control = self._kind, self._name, self._control
        self._watcher.update("simplifying")
        reduction = kind.reduce(control, sampling=False)
        sizes = sorted((part.size for part in reduction.parts), reverse=True)
        log(control, f"simplification left {plural(len(sizes), 'part')}, of sizes {sizes[:8]}")
        if name in kind.methods and reduction.parts:
            reduction = kind.prepared_for(name, reduction, control)
        search = self._start(reduction)
        if not reduction.parts:
            return self._exact(search, "Simplification settled the count.")

        self._watcher.update("counting exactly")
        if name == "exact" or not self._rules.entries:
            search.root.count_easy_cases(math.inf)
        else:
            search.root.count_easy_cases(tuning.QUICK_STEPS, spare=int(name != "auto"))
            if search.root.count is None:
                self._watcher.update("finding the levels")
                search.run(self._rules.goal)
        if search.root.count is not None:
            return self._exact(search, _EXACT_REASON if name == "auto" else None)
        is_alone = name == "exact" or not self._rules.entries
        return self._verdict.estimated(search, "The exact counter ran out of memory" if is_alone else None)

    def cut_short(self, cause: str) -> Result:
        if (search := self._search) is None:
            return self._verdict.nothing(cause)
        search.refresh()
        return self._verdict.estimated(search, cause) if search.root.count is None else self._exact(search, None)

    def _start(self, reduction: Reduction[Part]) -> Search:
        reduction = replace(reduction, has_solution=reduction.has_solution or self._kind.problem._has_solution)
        self._search = Search(reduction, self._rules, _core.Key(self._verdict.seed))
        return self._search

    def _exact(self, search: Search, reason: str | None) -> Result:
        count, reduction = search.root.count, search.root.reduction
        assert count is not None
        if not count and reduction.factor:
            reason = "The exact count of one independent part is 0."
        notes = [*reduction.notes, *([reason] if reason and reduction.factor else [])]
        return self._verdict.exact(count, notes, {} if count else self._kind.explain_zero(self._control))

    def _report(self, fraction: float) -> None:
        start = self._control.seconds
        if self._watcher.watching and start >= self._next_report:
            self._watcher.update("counting", fraction, self.cut_short("The run is still going"))
            # Reports may take a tenth of the time at most.
            self._next_report = start + max(min(_REPORT_SECONDS, start / 4), 10 * (self._control.seconds - start))
