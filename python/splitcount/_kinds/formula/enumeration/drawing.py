"""Draws from the lanes that reach the foot of the tree."""

from __future__ import annotations

import numpy as np

from splitcount import _core
from splitcount._estimation.allowance import Allowance
from splitcount._kinds.formula.enumeration.guard import missed_region, models_seen, send_scouts
from splitcount._kinds.formula.enumeration.pilot import Pilot
from splitcount._kinds.formula.part import Formula
from splitcount._methods.descents import MISSED_SHARE, Batch, Runs, Way

_VARIANCE = 0.015
_GROWTH = 3
# Only the lanes that the solver was asked about can be drawn, where it is needed for all.
_FEWEST_CALLS = 64


def by_enumeration(formula: Formula, key: _core.Key, control: _core.Control, allowance: Allowance) -> Way:
    pilot = Pilot(formula, key.child(0), control, allowance)

    def way(effort: int) -> Runs | None:
        if (plan := pilot.plan(_VARIANCE / _GROWTH**effort, _GROWTH**effort)) is None:
            return None
        course, own_key = plan.course, key.child(1 + effort)
        work = plan.effort._replace(calls=max(plan.effort.calls, _FEWEST_CALLS))

        def descend(key: _core.Key, indices: tuple[int, int], draws: int) -> Batch:
            descents = course.descend(work, key, indices, draws=draws)
            return Batch(
                descents.logs, descents.draws, float(np.mean([models_seen(run, work) for run in descents.runs]))
            )

        scouts = send_scouts(course, work, own_key.child(0))
        missed = missed_region(course, work, scouts, MISSED_SHARE, own_key.child(1))
        doubt = missed.doubt if missed else None
        if np.mean([run.unsure / (run.kept or 1) for run in scouts.runs]) > MISSED_SHARE / 2:
            doubt = "The solver gave up on some assignments, which cannot be drawn."
        return Runs(descend, course.affordable_draws, lambda draws: draws, doubt)

    return way
