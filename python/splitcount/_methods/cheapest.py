"""Chooses between the two methods on chains, from the pilot run."""

from __future__ import annotations

from collections.abc import Sequence

from splitcount import _core
from splitcount._estimation import tuning
from splitcount._estimation.pilot import Pilot, Request
from splitcount._estimation.plan import Plan
from splitcount._methods.capture_recapture import CapturePlan, records_needed
from splitcount._methods.chains.part import ChainPart
from splitcount._methods.chains.pilot import ChainPilot
from splitcount._methods.chains.plan import SplittingPlan
from splitcount._methods.chains.schedule import Schedule

_MOST_RECORDS = 2e6
_STEPS_PER_RECORD = 20


def _cheaper(schedule: Schedule, target_se: float, key: _core.Key) -> Plan:
    """Capture-recapture where the pilot's figures make it clearly the cheaper, and else splitting."""
    least = schedule.stages(1.0)
    splitting = schedule.steps(least) * schedule.variance(least) / target_se**2
    records = records_needed(schedule.log_count, target_se)
    recapturing = tuning.FIRST_ROUND * schedule.steps(least) + _STEPS_PER_RECORD * records
    if not schedule.shape.part.is_weighted and records < _MOST_RECORDS and 2 * recapturing < splitting:
        return CapturePlan.of(schedule, target_se, key)
    return SplittingPlan.of(schedule, target_se, key)


def pilots(part: ChainPart, request: Request) -> Sequence[Pilot]:
    return [ChainPilot("splitting", part, request, _cheaper)]
