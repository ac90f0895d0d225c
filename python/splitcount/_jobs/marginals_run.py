"""One run of `marginals`: what can be proved is, and the rest is estimated from the draws of an audited count."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from splitcount import _core
from splitcount._estimation import tuning
from splitcount._estimation.attempts import Rules
from splitcount._estimation.groups import Source, Sources
from splitcount._estimation.log import log
from splitcount._estimation.opinion import Floats
from splitcount._estimation.pilot import Entry
from splitcount._estimation.plan import Replicator
from splitcount._estimation.ratios import Ratios
from splitcount._estimation.replicates import Goal
from splitcount._estimation.search import Search
from splitcount._jobs.progress import Watcher
from splitcount._kinds.kind import Kind
from splitcount._kinds.quantities import Quantities
from splitcount._marginals.result import Marginals
from splitcount._model.part import Part, Reduction, Sampler
from splitcount._model.settings import Method, method_name
from splitcount._model.wording import plural

NO_SOLUTION = "There is no solution, so there are no marginals."
WALK, EXACT_DRAWS = "markov-chain", "exact-draws"

# What proofs get before anything is estimated, and besides once the count has proved to be within reach.
_FIRST_PROOF_STEPS, _LAST_PROOF_STEPS = 4e7, 1e9
_PROOF_STEPS_PER_COUNT_STEP = 10
_PROOF_GROWTH = 4
# The count behind the draws is audited to this many times the error that is asked of a share, and to 5% at most.
_COUNT_ERRORS, _LOOSEST_COUNT = 5, 0.05
_FIRST_GROUPS = 32
_GROWTH = (1.15, 3)
# That workers may make ahead. Their draws wait in memory.
_GROUPS_AT_ONCE = 256
_DRAWS_OF_A_REPLICATE, _DRAWS_OF_A_SAMPLER, _MOST_GROUP_BYTES = 1024, 64, 1 << 23
_MOST_DRAWS = 1e9
# Of the groups, by Kish's measure. With fewer, their weights have a tail that their spread does not show.
_LEAST_EFFECTIVE_SHARE = 0.25
_REPORT_SECONDS = 0.2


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
        """The goal's error is absolute."""
        self._kind, self._method, self._goal, self._seed = kind, method, goal, seed
        self._name, self._control, self._watcher = method_name(method), control, watcher
        self._replicator = replicator
        self._quantities: Quantities[Any] | None = None
        self._search: Search | None = None
        self._ratios: Ratios | None = None
        self._doubts: list[str] = []
        self._notes: Sequence[str] = ()
        self._next_report = 0.0
        hash(kind.problem)  # every result needs it, and it must not hold up a run that is being stopped

    def finish(self) -> Marginals:
        self._watcher.update("simplifying")
        quantities = self._quantities = self._kind.quantities(self._control)
        self._prove(quantities, budget := _FIRST_PROOF_STEPS if self._name in ("auto", "exact") else 0.0)
        while self._name == "exact" and not quantities.is_settled and budget < 1e17:
            self._prove(quantities, budget := budget * _PROOF_GROWTH)
        if quantities.is_settled or self._name == "exact":
            return self.so_far("The exact counters ran out of memory")
        reduction = quantities.reduction
        if self._name != "auto" and reduction.parts:
            reduction = self._kind.prepared_for(self._name, reduction, self._control)
        self._notes = reduction.notes
        walks = self._walks(reduction)
        search = self._audit(replace(reduction, parts=tuple(it for it in reduction.parts if it not in walks)))
        if search.root.count == 0:
            quantities.has_solution = False
        elif self._name == "auto":
            self._prove(quantities, self._proof_steps(search, list(walks)))
        return self.so_far(None if quantities.is_settled else self._estimate(quantities, reduction, walks, search))

    def _prove(self, quantities: Quantities[Any], budget: float) -> None:
        if not quantities.is_settled:
            self._watcher.update("counting exactly")
            quantities.prove(budget)
            left = 0 if quantities.is_settled else int(np.isnan(quantities.proved).sum())
            log(self._control, f"exact marginals, {budget:.1e} steps: {plural(left, 'value')} left")

    def _proof_steps(self, search: Search, walked: Sequence[Part]) -> float:
        """As many as the estimators have had, and more where the count is exact."""
        steps, quick = _FIRST_PROOF_STEPS + search.root.spent, int(tuning.QUICK_STEPS)
        is_exact = search.root.count is not None and all(part.count_exactly(quick, self._control) for part in walked)
        return _LAST_PROOF_STEPS + _PROOF_STEPS_PER_COUNT_STEP * steps if is_exact else steps

    def _walks(self, reduction: Reduction[Part]) -> dict[Part, Sampler]:
        walks, key = {}, _core.Key(self._seed).child(0)
        for index, part in enumerate(reduction.parts if self._name == "auto" else ()):
            if walk := self._kind.walk(part, key.child(index), self._control):
                walks[part], doubt = walk
                self._doubts += filter(None, [doubt])
        return walks

    def _audit(self, reduction: Reduction[Part]) -> Search:
        entries = [entry for entry in self._kind.portfolio if entry.can_draw]
        if asked := self._kind.methods.get(self._name):
            others = (entry._replace(may_lead=False) for entry in self._kind.portfolio if entry.start != asked)
            entries = [Entry(asked), *others]
        error = min(self._goal.rel_error, _LOOSEST_COUNT)
        goal = replace(self._goal, rel_error=min(_COUNT_ERRORS * error, _LOOSEST_COUNT))
        rules = Rules(
            self._method,
            entries,
            goal,
            self._control,
            sampling=True,
            steps_in_doubt=tuning.PATIENCE_STEPS,
            replicator=self._replicator,
        )
        search = self._search = Search(reduction, rules, _core.Key(self._seed).child(1))
        self._watcher.update("auditing the count")
        search.root.count_easy_cases(tuning.QUICK_STEPS, spare=int(self._name != "auto"))
        search.run(goal)
        if search.is_audited and search.root.standing.open_share > tuning.OPEN_SHARE * error:
            search.run(replace(goal, rel_error=error))
        if not search.is_audited:
            doubts = [doubt for top in search.root.cases if top.count is None for doubt in top.open_doubts]
            self._doubts += doubts or ["The audit did not end."]
        return search

    def _estimate(
        self, quantities: Quantities[Any], reduction: Reduction[Part], walks: dict[Part, Sampler], search: Search
    ) -> str | None:
        """Returns why it stopped short, if it did."""
        none = self._kind.no_draws()
        size = _DRAWS_OF_A_SAMPLER if search.root.count is not None else _DRAWS_OF_A_REPLICATE
        size = max(1, min(size, _MOST_GROUP_BYTES // max(1, math.prod(none.shape[1:]) * none.itemsize)))
        sources, cases = Sources(size, search.is_audited, self._control, self._replicator), iter(search.root.cases)
        each = [
            sources.of_sampler(walks[it]) if it in walks else sources.of_case(next(cases)) for it in reduction.parts
        ]
        if None in each or reduction.lift is None:
            return None
        source, goal = sources.product(list(filter(None, each)), reduction.lift), self._goal
        ratios = self._ratios = Ratios(quantities.lows, quantities.spans, size, goal.confidence)
        groups = expected = float(goal.replicates or _FIRST_GROUPS)
        while True:
            for start in range(ratios.groups, end := math.ceil(groups), _GROUPS_AT_ONCE):
                sources.expect(range(start, stop := min(start + _GROUPS_AT_ONCE, end)))
                self._grow(quantities, ratios, source, stop, expected)
            if ratios.effective_groups < _LEAST_EFFECTIVE_SHARE * ratios.groups:
                self._doubts.append(f"A few of the {plural(ratios.groups, 'replicate')} carry most of the weight.")
            if (errors := self._errors(quantities, ratios)) is None or goal.replicates:
                return None
            log(self._control, f"{plural(ratios.groups, 'group')} of {size:,} draws: ±{errors.max(initial=0):.2g}")
            if (excess := errors.max(initial=0) / goal.rel_error) <= 1:
                return None
            expected = ratios.groups * max(1.1 * excess**2, _GROWTH[0])
            if expected * size > _MOST_DRAWS:
                return f"It would take about {expected * size:.0e} draws, so the work ended"
            groups = min(expected, _GROWTH[1] * ratios.groups)

    def _grow(self, quantities: Quantities[Any], ratios: Ratios, source: Source, groups: int, expected: float) -> None:
        control, key = self._control, _core.Key(self._seed).child(2)
        while (done := ratios.groups) < groups:
            control.check()
            for log_weight, draws in source(range(done, min(done + control.threads, groups)), key):
                ratios.add(log_weight, None if draws is None else quantities.means(draws))
            if self._watcher.watching and (start := control.seconds) >= self._next_report:
                self._watcher.update("estimating", min(1, done / expected), self.so_far("The run is still going"))
                # Reports may take a tenth of the time at most.
                self._next_report = start + max(_REPORT_SECONDS, 10 * (control.seconds - start))

    def _errors(self, quantities: Quantities[Any], ratios: Ratios) -> Floats | None:
        """Only what has passed its audit has any. The cases that it left open may hold anything."""
        if self._doubts or self._search is None or (errors := ratios.errors) is None:
            return None
        errors += self._search.root.standing.open_share * quantities.spans
        return np.where(np.isnan(quantities.proved), errors, 0.0)

    def so_far(self, cause: str | None) -> Marginals:
        """`cause` is what ended the work early."""
        quantities, ratios = self._quantities, self._ratios
        if quantities is not None and quantities.has_solution is False:
            reasons = quantities.reduction.notes if "reduction" in vars(quantities) else ()
            return self._result("exact", [NO_SOLUTION, *reasons])
        has_draws = ratios is not None and ratios.effective_groups > 0
        if quantities is None or not (has_draws or quantities.is_settled):
            return self._without_draws(cause)
        is_open = np.isnan(quantities.proved)
        if ratios is None or not is_open.any():
            return self._result("exact", [], quantities.proved, np.zeros(len(is_open)))
        values, errors = np.where(is_open, ratios.values, quantities.proved), self._errors(quantities, ratios)
        done, asked = plural(ratios.groups, "replicate"), f"±{self._goal.rel_error:g}"
        if errors is None:
            status = "unreliable" if self._doubts else "imprecise"
            notes = [*self._doubts[:2], "So the estimates have no errors, and may be far out. The proved values stand."]
            notes = notes if self._doubts else [f"There are no errors from {done}.", *([f"{cause}."] if cause else [])]
            return self._result(status, notes, values, np.where(is_open, np.nan, 0.0))
        if errors.max() <= self._goal.rel_error and ratios.groups >= min(self._goal.replicates or 1e9, _FIRST_GROUPS):
            return self._result("converged", [], values, errors)
        note = f"{cause or 'The work ended'} after {done}, before {asked} was confirmed."
        return self._result("imprecise", [note, "Allow a larger abs_error, or more work."], values, errors)

    def _without_draws(self, cause: str | None) -> Marginals:
        quantities, search = self._quantities, self._search
        doubts = self._doubts or [doubt for top in (search.root.cases if search else ()) for doubt in top.open_doubts]
        advice = "Try the auto method, which estimates." if self._name == "exact" else "Allow it more time."
        notes = [*doubts[:2], *([f"{cause} before there was an estimate.", advice] if cause else [])]
        is_seen = search is not None and search.root.cases and search.root.standing.proved > -math.inf
        if not (is_seen or self._kind.problem._has_solution or (quantities and quantities.has_solution)):
            return self._result("no-solution-found", notes or ["No run reached a solution."])
        proved = None if quantities is None else quantities.proved
        return self._result(
            "unreliable" if doubts else "imprecise", notes, proved, None if proved is None else 0 * proved
        )

    def _result(
        self, status: str, notes: Sequence[str], values: Floats | None = None, errors: Floats | None = None
    ) -> Marginals:
        quantities, problem, found = self._quantities, self._kind.problem, dict[str, Any]()
        if quantities is not None:
            found, notes = {"names": quantities.names, "states": quantities.states}, [*quantities.notes, *notes]
            if values is not None and errors is not None:
                found |= {"values": quantities.arranged(values), "errors": quantities.arranged(np.abs(errors))}
        return Marginals(
            status=status,
            method=self._method_used(status),
            confidence=self._goal.confidence,
            seed=self._seed,
            seconds=self._control.seconds,
            replicates=self._ratios.groups if self._ratios else 0,
            problem=problem._record(),
            notes=(*problem._notes, *(self._notes if values is not None else ()), *notes),
            **found,
        )

    def _method_used(self, status: str) -> str:
        if status == "exact" or self._search is None:
            return "exact" if status == "exact" and self._name == "auto" else self._name
        leaves = sorted(self._search.leaves(), key=lambda pair: (-pair[1], -pair[0].part.size))
        plans = [case.replicates.plan for case, _ in leaves if case.replicates]
        return plans[0].method if plans else self._name if leaves else EXACT_DRAWS if self._search.root.cases else WALK
