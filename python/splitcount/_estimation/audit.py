"""The one audit. An estimate stands only if an unlike run agrees, none contradicts it, and it misses no mode.

Replicates can all lose the same solutions, and agree closely on a count that is too low. So their spread is no proof,
and what is not known counts against them.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Generator
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias, TypeVar

from splitcount import _core
from splitcount._estimation import tuning
from splitcount._estimation.log import log, power_of_ten
from splitcount._estimation.opinion import Gap, Opinion
from splitcount._estimation.pilot import Pilot
from splitcount._estimation.portfolio import Pilots
from splitcount._estimation.replicates import Replicates
from splitcount._estimation.standing import Side
from splitcount._model.divisible import Literal

_Outcome = TypeVar("_Outcome")
Work: TypeAlias = Generator[float | Side, None, _Outcome]
"""Before each piece of work it yields the steps that this will take, or a side that is to have a turn first."""

_FEWEST_RIVAL_RUNS = 4
# A gap this many times the failing one needs no more replicates to be sure of.
_PLAINLY = 1.7
# Replicates that spread are made again, larger. Their mean may be this far above the later one's, by luck.
_LUCK = math.log(1.35)


class Doubt(NamedTuple):
    text: str
    literal: Literal | None = None
    """Where to split the case, if anywhere."""
    side: Side | None = None
    """What is known already of where it holds."""


def opinion_of(source: str, replicates: Replicates) -> Opinion | None:
    estimate, runs = replicates.estimate, len(replicates)
    if estimate.log_count is None or estimate.rel_se is None:
        return None
    # A variance from few replicates is itself uncertain, and far more often too low than too high.
    planned = replicates.plan.variance if replicates.plan.variance < math.inf else 0.0
    variance = max(runs * estimate.rel_se**2, planned)
    log_floor = estimate.log_count - min(tuning.FAILING_GAP * math.sqrt(variance / runs), _LUCK)
    return Opinion(source, estimate.log_count, variance, runs, log_floor, replicates.records[:runs])


@dataclass
class Audit:
    """The first two conditions. The third is in `missed_modes`."""

    name: str
    pilots: Pilots
    leader: Pilot
    opinion: Opinion
    steps: float
    """What the leader's replicates took."""
    start: Callable[[Pilot, float], Replicates]
    """Makes a pilot's replicates for a standard error."""
    control: _core.Control

    def contradiction(self) -> Doubt | None:
        """No run may have found clearly more, however noisy. No steady one may have other marginals, however low."""
        own, highest = self.opinion, self.pilots.highest
        if highest and highest.log_floor > own.log_count + 2 * own.rel_se + 1e-6:
            return Doubt(_against(highest, own), Gap.between(own, highest).literal)
        for other in self.pilots.opinions:
            if other.is_steady and (gap := Gap.between(own, other)).in_marginals > tuning.FAILING_GAP:
                return Doubt(_against(other, own, by_marginals=True), gap.literal)
        return None

    def against_exact(self, log_count: float) -> Doubt | None:
        """An exact count is the best second opinion, and leaves nothing else to ask."""
        exact = Opinion("an exact count", log_count, 0.0, 1, -math.inf)
        is_off = abs(Gap.between(self.opinion, exact).in_count) > tuning.FAILING_GAP + 1
        return Doubt(_against(exact, self.opinion)) if is_off else None

    def second_opinion(self) -> Work[Doubt | None]:
        """An unlike run, with a pilot of its own, must reach the same count and the same marginals."""
        rivals = [pilot for pilot in self.pilots.all if pilot.name != self.leader.name]
        target_se = max(tuning.RIVAL_SE, self.opinion.rel_se)
        doubt = Doubt("No unlike run reached a solution, so there is no second opinion.")
        while rival := (yield from self.pilots.cheapest(rivals, target_se)):
            replicates = self.start(rival, target_se)
            other, gap = yield from self._hear(rival, replicates, target_se)
            is_sound = other is not None and other.rel_se <= 1.5 * target_se and not replicates.estimate.doubts
            if other is not None and gap is not None:
                self.pilots.hear(other)
                if is_sound and gap.size <= tuning.FAILING_GAP:
                    return None
                by_marginals = gap.in_marginals > abs(gap.in_count)
                doubt = Doubt(_against(other, self.opinion, by_marginals=by_marginals), gap.literal)
                # A rival that is only lower, or noisy, is the likelier to be at fault.
                if is_sound and max(gap.in_count, gap.in_marginals) > tuning.FAILING_GAP:
                    return doubt
            if contradiction := self.contradiction():
                return contradiction
            if not rival.escalate():
                rivals.remove(rival)
        return doubt

    def _hear(self, rival: Pilot, replicates: Replicates, target_se: float) -> Work[tuple[Opinion | None, Gap | None]]:
        """It is made as precise as the leader, where that is cheap, and more precise while the gap is suspicious."""
        plan, own = replicates.plan, self.opinion
        variance = plan.variance if plan.variance < math.inf else plan.first_round * target_se**2
        affordable = min(variance / (own.rel_se + 1e-6) ** 2, self.steps / 4 / plan.steps)
        first = math.ceil(max(_FEWEST_RIVAL_RUNS, variance / target_se**2, affordable))
        other = gap = None
        for size in (first, 2 * first, 4 * first):
            yield (size - len(replicates)) * plan.steps
            replicates.grow_to(size)
            if (other := opinion_of(rival.name, replicates)) is None:
                return None, None
            gap = Gap.between(own, other)
            found = f"{power_of_ten(other.log_count)} ± {other.rel_se:.1%}"
            apart = f"{gap.in_count:+.1f} standard errors off, and {gap.in_marginals:.1f} in marginals"
            log(
                self.control,
                f"{self.name}: second opinion, {size * plan.steps:.1e} steps: {rival.name} {found}, {apart}",
            )
            is_clear = gap.size <= tuning.SUSPICIOUS_GAP and other.rel_se <= 1.5 * target_se
            if is_clear or gap.size > _PLAINLY * tuning.FAILING_GAP or replicates.estimate.doubts:
                break
        return other, gap


def _against(other: Opinion, own: Opinion, *, by_marginals: bool = False) -> str:
    if by_marginals:
        return f"Two runs ({own.source}, and {other.source}) found unlike solutions, so one or both miss some."
    gap = other.log_count - own.log_count
    ratio = f"{math.exp(gap):.2f}" if abs(gap) < 3 else f"10^{gap / math.log(10):.1f}"
    return f"One run ({other.source}) found {ratio} times as much as another ({own.source})."
