"""Chooses between the two methods on chains, from the pilot run."""

from __future__ import annotations

from collections.abc import Sequence

from splitcount import _core
from splitcount._estimation.chain_part import ChainPart
from splitcount._estimation.estimator import Estimator, Request
from splitcount._estimation.on_chains import on_chains
from splitcount._estimation.schedule import Schedule
from splitcount._methods.capture_recapture import CaptureRecapture, records_needed
from splitcount._methods.splitting import SplittingEstimator
from splitcount._model.settings import Splitting

_MOST_RECORDS = 2e6
_STEPS_PER_RECORD = 20


def _cheaper(schedule: Schedule, target_se: float, key: _core.Key) -> Estimator:
    """Capture-recapture where the pilot's figures make it clearly the cheaper, and else splitting."""
    descent = schedule.steps(schedule.plan(1.0))
    splitting = descent * schedule.least_variance / target_se**2
    records = records_needed(schedule.log_count, target_se)
    recapturing = Estimator.first_round * descent + _STEPS_PER_RECORD * records
    if not schedule.part.is_weighted and records < _MOST_RECORDS and 2 * recapturing < splitting:
        return CaptureRecapture(schedule, target_se, key)
    return SplittingEstimator(schedule, target_se, key, Splitting())


def estimator(parts: Sequence[ChainPart], request: Request) -> Estimator:
    return on_chains(parts, request, _cheaper)
