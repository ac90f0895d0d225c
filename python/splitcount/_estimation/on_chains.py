"""How every method on chains starts: with the pilot, and the challenge to it."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from splitcount import _core
from splitcount._estimation.chain_part import ChainPart
from splitcount._estimation.escalation import Failure, Recipe, escalating
from splitcount._estimation.estimator import Estimate, Estimator, Request, Rough
from splitcount._estimation.pilot import Pilot
from splitcount._estimation.schedule import MOST_EFFORT, Schedule
from splitcount._model.settings import method_name

# A challenge that is paused starts again, so a pilot that reached the solutions earns it this many replicates' steps.
_CHALLENGE_REPLICATES = 10
# After a doubt it takes nearly all those, so it waits until this many are allowed anyway.
_PATIENCE_REPLICATES = 2
# A pilot that is this far above the replicates has strayed into a region that they seldom reach.
_PILOT_EXCESS = math.log(10)


@dataclass
class _Attempt:
    """What overdrew the allowance is taken up where it left off: the pilot, or the challenge to its schedule."""

    pilot: Pilot
    schedule: Schedule | None = None
    is_funded: bool = False


def on_chains(
    parts: Sequence[ChainPart],
    request: Request,
    build: Callable[[Schedule, float, _core.Key], Estimator],
    most_effort: int = MOST_EFFORT,
) -> Estimator:
    """`build` takes a part's schedule, the relative standard error to aim for, and the key of its replicates."""
    attempts: dict[int, _Attempt] = {}

    def start(part: ChainPart, effort: int, request: Request, key: _core.Key, cuts_left: int) -> Estimator | int:
        # The last cut is kept for what the challenge finds.
        if cuts_left > 1 and (switch := part.switch()) is not None:
            return switch
        if key.seed() not in attempts:
            attempts[key.seed()] = _Attempt(Pilot(part, effort, key.child(0), request.control))
        attempt = attempts[key.seed()]
        if (schedule := attempt.schedule) is None:
            attempt.pilot.glance(request.allowance)
            schedule = attempt.schedule = Schedule(attempt.pilot, request.allowance)
        if not schedule.complete:
            reason = f"The chains got no further than a violation of {schedule.lowest_level:,}."
            return Failure(method_name(request.method), reason)
        if request.challenge and not attempt.is_funded:
            replicate = schedule.steps(schedule.plan(math.inf))
            if effort > 0:
                request.allowance.require(_PATIENCE_REPLICATES * replicate)
            request.allowance.grant(_CHALLENGE_REPLICATES * replicate)
            attempt.is_funded = True
        cut = request.challenge(schedule, request.target_se, key.child(1)) if request.challenge else None
        if cut and cuts_left:
            return cut.variable
        return _Piloted(
            build(schedule, request.target_se, key.child(2)), schedule.log_count, cut.doubt if cut else None
        )

    def rough(part: ChainPart) -> Rough | None:
        for pilot in (attempt.pilot for attempt in reversed(attempts.values())):
            if pilot.part is part and pilot.log_count is not None:
                return Rough(pilot.log_count, pilot.forecast(request.target_se))
        return None

    return escalating(parts, Recipe(request, start, most_effort, rough=rough))


class _Piloted(Estimator):
    """An attempt whose pilot reached the solutions. One that is known to miss some still gives a lower bound."""

    def __init__(self, estimator: Estimator, pilot_log_count: float, doubt: str | None) -> None:
        self._estimator, self._pilot_log_count, self._doubt = estimator, pilot_log_count, doubt
        self.speak_for(estimator)

    def prepare(self) -> float:
        return self._estimator.prepare()

    def saw_solution(self) -> bool:
        return True

    def run(self, replicates: int) -> None:
        self._estimator.run(replicates)

    def estimate(self, confidence: float) -> Estimate:
        estimate = self._estimator.estimate(confidence)
        if self._doubt is not None:
            return replace(estimate, doubts=(self._doubt,))
        if estimate.doubts or estimate.log_count is None:
            return estimate
        if (excess := self._pilot_log_count - estimate.log_count) > _PILOT_EXCESS:
            doubt = f"The pilot found 10^{excess / math.log(10):.1f} times as much as the replicates."
            return replace(estimate, doubts=(doubt,))
        return estimate
