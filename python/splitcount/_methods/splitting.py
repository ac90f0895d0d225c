"""Multilevel splitting, as it is asked for by name."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from splitcount._estimation.pilot import Pilot, Request
from splitcount._methods.chains.part import ChainPart
from splitcount._methods.chains.pilot import MOST_EFFORT, ChainPilot
from splitcount._methods.chains.plan import SplittingPlan
from splitcount._model.settings import Splitting


def pilots(part: ChainPart, request: Request) -> Sequence[Pilot]:
    fixed = request.method if isinstance(request.method, Splitting) else Splitting()
    most_effort = 0 if fixed.population and fixed.sweeps else MOST_EFFORT
    return [ChainPilot("splitting", part, request, partial(SplittingPlan.of, fixed=fixed), most_effort=most_effort)]
