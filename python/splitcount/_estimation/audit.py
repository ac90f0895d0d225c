"""The one audit. An estimate stands only if an unlike run agrees, none contradicts it, and it misses no mode.

Replicates can all lose the same solutions, and agree closely on a count that is too low. So their spread is no proof,
and what is not known counts against them.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Generator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias, TypeVar

from splitcount import _core
from splitcount._estimation import tuning
from splitcount._estimation.log import log, power_of_ten
from splitcount._estimation.opinion import Gap, Opinion, holds, log_beyond
from splitcount._estimation.pilot import Pilot
from splitcount._estimation.plan import Plan, Replicator
from splitcount._estimation.portfolio import Pilots
from splitcount._estimation.replicates import Replicates
from splitcount._estimation.standing import Side
from splitcount._model import amounts
from splitcount._model.amounts import Amount
from splitcount._model.divisible import Literal

_Outcome = TypeVar("_Outcome")
Work: TypeAlias = Generator[float | Side, None, _Outcome]
"""Before each piece of work it yields the steps that this will take, or a side that is to have a turn first."""

_FEWEST_RIVAL_RUNS = 4
_DIAGNOSTIC_DRAWS = 64
# However few replicates carry a mean, it is seldom this far above the count.
_LEAST_FLOOR = 1 / 4
# A gap this many times the failing one needs no more replicates to be sure of.
_PLAINLY = 1.7
# Replicates that spread are made again, larger. Their mean may be this far above the later one's, by luck.
_LUCK = math.log(1.35)


class Doubt(NamedTuple):
    text: str
    literals: Sequence[Literal] = ()
    """Where the case could be split."""
    side: Side | None = None
    """What is known already of where the only one holds."""
    log_missed: float = 0.0
    """Of how many times too low the estimate was shown to be."""
    is_noise: bool = False
    """Whether larger replicates may mend it."""
    log_owed: float = -math.inf
    """What must turn up where any one of the literals holds, since the runs that raised the doubt found more there."""


def opinion_of(source: str, replicates: Replicates) -> Opinion | None:
    estimate, runs = replicates.estimate, len(replicates)
    if estimate.log_count is None or estimate.rel_se is None:
        return None
    # A variance from few replicates is itself uncertain, and far more often too low than too high.
    planned = replicates.plan.variance if replicates.plan.variance < math.inf else 0.0
    variance = max(runs * estimate.rel_se**2, planned)
    log_floor = estimate.log_count + math.log(max(1 - tuning.FAILING_GAP * math.sqrt(variance / runs), _LEAST_FLOOR))
    return Opinion(source, estimate.log_count, variance, runs, log_floor, replicates.records[:runs])


@dataclass
class Audit:
    """The first two conditions. The third is in `missed_modes`."""

    pilots: Pilots
    leader: Pilot
    plan: Plan
    opinion: Opinion
    earlier: list[Opinion]
    """Of the replicates on this case that were thrown away as too noisy."""
    steps: float
    """What the leader's replicates took."""
    start: Callable[[Pilot, float], Replicates]
    """Makes a pilot's replicates for a standard error."""
    control: _core.Control
    replicator: Replicator

    def log(self, text: str) -> None:
        log(self.control, f"{self.pilots.name}: {text}")

    def contradiction(self) -> Doubt | None:
        """No run may have found clearly more, however noisy. No steady one may have other marginals, however low."""
        own, highest = self.opinion, self.pilots.highest
        if highest and highest.log_floor > own.log_count + 2 * own.rel_se + 1e-6:
            return _disagreement(own, highest)
        for earlier in self.earlier:
            if earlier.log_count > own.log_count + 2 * own.rel_se + _LUCK:
                return _disagreement(own, earlier)._replace(is_noise=False)
        for other in self.pilots.opinions:
            if other.is_steady and Gap.between(own, other).in_marginals > tuning.FAILING_GAP:
                return _disagreement(own, other)
        return next(filter(None, map(self._beyond, self.pilots.opinions)), None)

    def diagnostic_runs(self) -> Work[Doubt | None]:
        """Runs that are steered otherwise lose other solutions. None may find weight where the draws are not."""
        plans = list(self.plan.diagnostic_plans())
        for _, plan in plans:
            self.replicator.expect(plan, range(2), _DIAGNOSTIC_DRAWS)
        for name, plan in plans:
            yield 2 * plan.steps
            records = self.replicator.records(plan, range(2), _DIAGNOSTIC_DRAWS, self.control)
            log_count = max(record.log_count for record in records)
            self.log(f"diagnostic run, {2 * plan.steps:.1e} steps: {name} {power_of_ten(log_count)}")
            if log_count > -math.inf and (
                doubt := self._beyond(Opinion(f"a {name} run", log_count, 1.0, 2, -math.inf, records))
            ):
                return doubt
        return None

    def _beyond(self, other: Opinion) -> Doubt | None:
        own, log_allowed = self.opinion, self.opinion.log_allowed(0.0, self.plan.target_se)
        if other.log_count <= log_allowed or (log_size := log_beyond(own, other)) <= log_allowed:
            return None
        self.log(f"{other.source} found weight beyond the draws")
        literals = Gap.between(own, other).literals
        share = holds(literals, other.draws).mean(axis=0).min() if literals and other.draws is not None else 0
        return missed_region(own, log_size, literals, log_held=log_size + math.log(share) if share else -math.inf)

    def against_exact(self, count: Amount) -> Doubt | None:
        """An exact count is the best second opinion, and leaves nothing else to ask."""
        exact = Opinion("an exact count", amounts.log(count), 0.0, 1, -math.inf)
        is_off = abs(Gap.between(self.opinion, exact).in_count) > tuning.FAILING_GAP + 1
        return _disagreement(self.opinion, exact) if is_off else None

    def second_opinion(self) -> Work[Doubt | None]:
        """An unlike run, with a pilot of its own, must reach the same count and the same marginals."""
        rivals = [pilot for pilot in self.pilots.all if pilot.name != self.leader.name]
        target_se = max(tuning.RIVAL_SE, self.opinion.rel_se)
        doubt = Doubt("No unlike run reached a solution, so there is no second opinion.")
        # Where no other pilot is good enough, the leader's own, shaken up, is the last resort.
        deadline = self.pilots.granted + tuning.RIVALS_WAIT * max(self.pilots.granted + self.steps, tuning.QUICK_STEPS)
        while True:
            if (rival := (yield from self.pilots.cheapest(rivals, target_se, deadline))) is None:
                if deadline == math.inf:
                    return doubt
                rivals, deadline = [*rivals, *self.pilots.add_sibling(self.leader)], math.inf
                continue
            replicates = self.start(rival, target_se)
            other, gap = yield from self._hear(rival, replicates, target_se)
            is_sound = other is not None and other.rel_se <= 1.5 * target_se and not replicates.estimate.doubts
            if other is not None and gap is not None:
                self.pilots.hear(other)
                doubt = _disagreement(self.opinion, other)
                if beyond := self._beyond(other):
                    return beyond
                # Runs err by being too low, so a rival that is higher is heeded sooner than one that is lower.
                if gap.in_count > tuning.HIGHER_GAP or (is_sound and gap.in_marginals > tuning.FAILING_GAP):
                    return doubt
                if is_sound and gap.size <= tuning.FAILING_GAP:
                    return None
            if contradiction := self.contradiction():
                return contradiction
            if not rival.escalate():
                rivals.remove(rival)
            deadline -= len(replicates) * replicates.plan.steps

    def _hear(self, rival: Pilot, replicates: Replicates, target_se: float) -> Work[tuple[Opinion | None, Gap | None]]:
        """It is made as precise as the leader, where that is cheap, and more precise while the gap is suspicious."""
        plan, own = replicates.plan, self.opinion
        variance = plan.variance if plan.variance < math.inf else plan.first_round * target_se**2
        affordable = min(variance / (own.rel_se + 1e-6) ** 2, self.steps / 4 / plan.steps)
        first = math.ceil(max(_FEWEST_RIVAL_RUNS, variance / target_se**2, affordable))
        other = gap = None
        for size in (first, 2 * first, 4 * first):
            yield replicates.expect(size)
            replicates.grow_to(size)
            if (other := opinion_of(rival.name, replicates)) is None:
                return None, None
            gap = Gap.between(own, other)
            found = f"{power_of_ten(other.log_count)} ± {other.rel_se:.1%}"
            apart = f"{gap.in_count:+.1f} standard errors off, and {gap.in_marginals:.1f} in marginals"
            self.log(f"second opinion, {size * plan.steps:.1e} steps: {rival.name} {found}, {apart}")
            is_clear = gap.size <= tuning.SUSPICIOUS_GAP and other.rel_se <= 1.5 * target_se
            if is_clear or gap.size > _PLAINLY * tuning.FAILING_GAP or replicates.estimate.doubts:
                break
        return other, gap


def missed_region(
    own: Opinion, log_size: float, literals: Sequence[Literal], side: Side | None = None, log_held: float = -math.inf
) -> Doubt:
    """`log_held` is the part of it that has any one of the literals."""
    log_ratio = log_size - own.log_count
    size = f"{math.exp(log_ratio):.0%} of" if log_ratio < 1 else f"10^{log_ratio / math.log(10):.1f} times"
    text = f"The replicates did not reach a region that holds about {size} their estimate."
    return Doubt(text, literals, side, log_ratio, log_owed=log_held + math.log(_LEAST_FLOOR))


def _disagreement(own: Opinion, other: Opinion) -> Doubt:
    gap, log_ratio = Gap.between(own, other), other.log_count - own.log_count
    text = f"Two runs ({own.source}, and {other.source}) found unlike solutions, so one or both miss some."
    if gap.in_marginals <= tuning.FAILING_GAP or log_ratio > math.log(2):
        ratio = f"{math.exp(log_ratio):.2f}" if abs(log_ratio) < 3 else f"10^{log_ratio / math.log(10):.1f}"
        text = f"One run ({other.source}) found {ratio} times as much as another ({own.source})."
    return Doubt(
        text,
        gap.literals,
        log_missed=max(log_ratio, 0.0),
        is_noise=gap.in_marginals <= tuning.FAILING_GAP and log_ratio < math.log(tuning.SHORTFALL),
    )
