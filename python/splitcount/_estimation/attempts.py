"""The attempts to estimate one part: follow the cheapest pilot, audit its replicates, and answer any doubt."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from splitcount import _core
from splitcount._estimation import tuning
from splitcount._estimation.audit import Audit, Doubt, Work, opinion_of
from splitcount._estimation.log import log, power_of_ten
from splitcount._estimation.missed_modes import MissedModes
from splitcount._estimation.opinion import Gap, Opinion
from splitcount._estimation.pilot import Entry, Pilot, Request
from splitcount._estimation.plan import Replicator
from splitcount._estimation.portfolio import Counters, Pilots, growing_budgets
from splitcount._estimation.replicates import Goal, Replicates
from splitcount._estimation.standing import Side
from splitcount._model.divisible import Divisible, Literal
from splitcount._model.part import Part
from splitcount._model.settings import Method

DRAWS = 256
"""Of each replicate that makes any."""

_TOO_FEW = Doubt("There are too few replicates to audit.")


@dataclass(frozen=True)
class Rules:
    """What all the cases of one run share."""

    method: Method
    entries: Sequence[Entry]
    goal: Goal
    control: _core.Control
    sampling: bool = False
    steps_in_doubt: float = math.inf
    """What the exact counters get once every estimator has failed."""
    report: Callable[[float], None] = lambda share: None
    replicator: Replicator = field(default_factory=Replicator)


class Attempts(ABC):
    """They go turn by turn, so that other cases and the exact counters can have turns in between."""

    def __init__(self, part: Part, rules: Rules, key: _core.Key, name: str, *, is_whole: bool) -> None:
        self.part, self.name, self._rules, self._key, self._is_whole = part, name, rules, key, is_whole
        self.target_se = rules.goal.target_se
        self.replicates: Replicates | None = None
        """Of the latest attempt that found anything."""
        self.is_audited = False
        self.doubts: list[str] = []
        self.notes: list[str] = []
        self.spent = self.first_attempt_steps = 0.0
        """The estimators' steps, those on its sides included."""
        self._noisy: list[Opinion] = []
        self._missed_modes: MissedModes | None = None
        self._first_unbiased: float | None = None

    @cached_property
    def counters(self) -> Counters:
        return Counters(self.part, self._rules.control, sampling=self._rules.sampling)

    @cached_property
    def pilots(self) -> Pilots:
        request = Request(self._rules.method, self._key.child(0), self._rules.control)
        return Pilots(self.part, self._rules.entries, request, self.name)

    @property
    def must_estimate(self) -> bool:
        """A method that was asked for by name is not overtaken by an exact count."""
        return self._is_whole and self._rules.method != "auto"

    @property
    def open_doubts(self) -> list[str]:
        question = self._missed_modes.question if self._missed_modes else None
        return [] if self.is_audited else [*self.doubts[-1:], *filter(None, [question])]

    @property
    def is_hopeful(self) -> bool:
        return self.replicates is not None and not self.open_doubts

    @property
    def log_unbiased(self) -> float:
        """From the first attempt, because the best of several would not be."""
        if self._first_unbiased is not None:
            return self._first_unbiased
        return self.replicates.log_unbiased if self.replicates else -math.inf

    @abstractmethod
    def _side(self, literal: Literal) -> Work[Side]: ...

    @abstractmethod
    def _split(self, literal: Literal, doubt: Doubt) -> Work[None]: ...

    def _turns(self) -> Work[None]:
        pilots, rules = self.pilots, self._rules
        fixed = rules.goal.replicates if self._is_whole else None
        while leader := (yield from pilots.cheapest(pilots.leaders, self.target_se)):
            replicates = self._start(leader, self.target_se, fixed, rules.report)
            doubt = yield from self._attempt(leader, replicates)
            while doubt is None:
                self.is_audited = True
                yield 0.0  # The search adds replicates meanwhile, which may raise a doubt.
                doubt = self._own_doubt(leader, replicates)
            self._log(doubt.text)
            self.is_audited, self._missed_modes, self._first_unbiased = False, None, self.log_unbiased
            self.doubts += [doubt.text] * (doubt is not _TOO_FEW)
            if fixed:
                return
            is_mendable = doubt.is_noise and len(self.doubts) <= tuning.RETRIES
            if doubt.literals and isinstance(self.part, Divisible) and not is_mendable:
                uses = self.part.uses
                return (yield from self._split(max(doubt.literals, key=lambda each: uses[each.coordinate]), doubt))
            if replicates.estimate.exhausted or not leader.escalate():
                leader.failure = doubt.text
                self.notes.append(f"auto moved on from {leader.method}. {doubt.text}")
        if self.replicates is None and pilots.too_large and self._is_whole:
            raise pilots.too_large
        self.doubts = self.doubts or [pilot.failure for pilot in pilots.leaders[:1] if pilot.failure]
        if not self.must_estimate:
            yield rules.steps_in_doubt

    def _start(
        self, pilot: Pilot, target_se: float, fixed: int | None = None, report: Callable[[float], None] = lambda _: None
    ) -> Replicates:
        rules, plan = self._rules, pilot.plan(self.pilots.aim(target_se))
        goal = replace(rules.goal, rel_error=rules.goal.rel_error * target_se / rules.goal.target_se, replicates=fixed)
        draws = DRAWS if rules.sampling or (isinstance(self.part, Divisible) and fixed != 1) else 0
        return Replicates(plan, goal, rules.control, draws=draws, report=report, replicator=rules.replicator)

    def _attempt(self, leader: Pilot, replicates: Replicates) -> Work[Doubt | None]:
        plan = replicates.plan
        self.first_attempt_steps = self.first_attempt_steps or self.spent + plan.first_round * plan.steps
        self.replicates = self.replicates or replicates
        early_se = tuning.EARLY_AUDIT_SE if plan.needs_audit else math.inf
        yield from replicates.rounds(lambda: (replicates.estimate.rel_se or math.inf) < early_se)
        estimate, steps = replicates.estimate, len(replicates) * plan.steps
        if estimate.log_count is not None:
            self.replicates = replicates
            found = (
                f"{power_of_ten(estimate.log_count)} ± {math.inf if estimate.rel_se is None else estimate.rel_se:.1%}"
            )
            self._log(f"{len(replicates)} replicates of {leader.name}, {steps:.1e} steps: {found}")
        if doubt := self._own_doubt(leader, replicates):
            return doubt
        if not plan.needs_audit and estimate.log_count is not None:
            return None
        if (opinion := opinion_of(leader.name, replicates)) is None:
            return _TOO_FEW
        self.pilots.hear(opinion)
        control, replicator = self._rules.control, self._rules.replicator
        audit = Audit(self.pilots, leader, plan, opinion, self._noisy, steps, self._start, control, replicator)
        return (yield from self._audit(audit))

    def _own_doubt(self, leader: Pilot, replicates: Replicates) -> Doubt | None:
        """What the method's own diagnostics say. The case could be split where its highest replicate went."""
        if not replicates.estimate.doubts:
            return None
        doubt = Doubt(replicates.estimate.doubts[0], is_noise=True)
        if (opinion := opinion_of(leader.name, replicates)) is None:
            return doubt
        self.pilots.hear(opinion)
        self._noisy.append(opinion)
        *rest, top = sorted(opinion.records, key=lambda record: (record.draws is not None, record.log_count))
        literals = Gap.between(replace(opinion, records=rest), replace(opinion, records=[top])).literals
        median = sorted(each.log_count for each in rest)[len(rest) // 2]
        has_strayed = top.log_count > median + math.log(tuning.STRAYED)
        uses = self.part.uses if isinstance(self.part, Divisible) and literals else None
        has_switch = uses is not None and max(uses[at] for at, *_ in literals) >= tuning.SWITCH_USES * uses.mean()
        has_alternative = not self.doubts and len(self.pilots.leaders) > 1
        return doubt._replace(literals=literals, is_noise=has_alternative or not (has_strayed or has_switch))

    def _audit(self, audit: Audit) -> Work[Doubt | None]:
        is_small = not self.part.is_weighted and audit.opinion.log_count <= math.log(tuning.MOST_LISTED)
        budgets = growing_budgets()
        # The search gives the counters as many steps as are yielded, unless they are out of the race.
        while is_small:
            yield 0.0  # They run beside each turn, so only in an empty one do they stand still to be read.
            if not self.counters.can_list:
                break
            yield (steps := next(budgets))
            if self.must_estimate:
                self.counters.advance(self.counters.granted + steps)
        if self.must_estimate and (count := self.counters.advance(self.spent / 4)) is not None:
            return audit.against_exact(count)
        doubt = audit.contradiction() or (yield from audit.diagnostic_runs())
        if doubt is None and isinstance(self.part, Divisible):
            self._missed_modes = MissedModes(audit, self.part, self._side)
            doubt = yield from self._missed_modes.check()
        return doubt or (yield from audit.second_opinion()) or audit.contradiction()

    def _log(self, text: str) -> None:
        log(self._rules.control, f"{self.name}: {text}")
