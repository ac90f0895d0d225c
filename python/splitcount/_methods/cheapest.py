"""Chooses between the two methods on chains, from the pilot run."""

from __future__ import annotations

from .. import _core
from .capture_recapture import CaptureRecapture, records_needed
from .estimator import Estimator
from .schedule import Schedule
from .settings import Splitting
from .splitting import SplittingEstimator

_MOST_RECORDS = 2e6
_STEPS_PER_RECORD = 20


def cheaper_on_chains(schedule: Schedule, target_se: float, key: _core.Key) -> Estimator:
    """Capture-recapture where the pilot's figures make it clearly the cheaper, and else splitting."""
    descent = schedule.steps(schedule.plan(1.0))
    splitting = descent * schedule.least_variance / target_se**2
    records = records_needed(schedule.log_count, target_se)
    recapturing = Estimator.first_round * descent + _STEPS_PER_RECORD * records
    if records < _MOST_RECORDS and 2 * recapturing < splitting:
        return CaptureRecapture(schedule, target_se, key)
    return SplittingEstimator(schedule, target_se, key, Splitting())
