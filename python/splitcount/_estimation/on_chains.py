"""How every method on chains starts: with the pilot, and the challenge to it."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

from splitcount import _core
from splitcount._estimation.chain_part import ChainPart
from splitcount._estimation.escalation import Failure, Recipe, escalating
from splitcount._estimation.estimator import Estimate, Estimator, Request, Rough
from splitcount._estimation.pilot import Pilot
from splitcount._estimation.schedule import MOST_EFFORT, Schedule
from splitcount._model.settings import method_name

# A challenge that is paused starts again, so a pilot that reached the solutions earns it this many replicates' steps.
_CHALLENGE_REPLICATES = 10


def on_chains(
    parts: Sequence[ChainPart],
    request: Request,
    build: Callable[[Schedule, float, _core.Key], Estimator],
    most_effort: int = MOST_EFFORT,
) -> Estimator:
    """`build` takes a part's schedule, the relative standard error to aim for, and the key of its replicates."""
    # What overdrew the allowance is taken up where it left off: a pilot, or the challenge to its schedule.
    pilots: dict[int, Pilot] = {}
    paused: dict[int, Schedule] = {}

    def start(part: ChainPart, effort: int, request: Request, key: _core.Key, cuts_left: int) -> Estimator | int:
        # The last cut is kept for what the challenge finds.
        if cuts_left > 1 and (switch := part.switch()) is not None:
            return switch
        attempt = key.seed()
        if (schedule := paused.get(attempt)) is None:
            if attempt not in pilots:
                pilots[attempt] = Pilot(part, effort, key.child(0), request.control)
            pilots[attempt].glance(request.allowance)
            schedule = Schedule(pilots[attempt], request.allowance)
        if not schedule.complete:
            reason = f"The chains got no further than a violation of {schedule.lowest_level:,}."
            return Failure(method_name(request.method), reason)
        if attempt not in paused:
            paused[attempt] = schedule
            request.allowance.grant(_CHALLENGE_REPLICATES * schedule.steps(schedule.plan(math.inf)))
        cut = request.challenge(schedule, request.target_se, key.child(1)) if request.challenge else None
        del paused[attempt]
        if cut and cuts_left:
            return cut.variable
        return _Piloted(build(schedule, request.target_se, key.child(2)), cut.doubt if cut else None)

    def rough(part: ChainPart) -> Rough | None:
        for pilot in reversed(pilots.values()):
            if pilot.part is part and pilot.log_count is not None:
                return Rough(pilot.log_count, pilot.forecast(request.target_se))
        return None

    return escalating(parts, Recipe(request, start, most_effort, rough=rough))


class _Piloted(Estimator):
    """An attempt whose pilot reached the solutions. One that is known to miss some still gives a lower bound."""

    def __init__(self, estimator: Estimator, doubt: str | None) -> None:
        self._estimator, self._doubt = estimator, doubt
        self.speak_for(estimator)

    def prepare(self) -> float:
        return self._estimator.prepare()

    def saw_solution(self) -> bool:
        return True

    def run(self, replicates: int) -> None:
        self._estimator.run(replicates)

    def estimate(self, confidence: float) -> Estimate:
        estimate = self._estimator.estimate(confidence)
        return estimate if self._doubt is None else replace(estimate, doubts=(self._doubt,))
