"""What a method is before its plan: a pilot, which can wait for more steps."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeAlias

from splitcount import _core
from splitcount._estimation.opinion import Opinion
from splitcount._estimation.plan import Plan
from splitcount._model.settings import Method


class Request(NamedTuple):
    method: Method
    """What the user asked for, with any settings."""
    key: _core.Key
    control: _core.Control


class Aim(NamedTuple):
    """What a plan is wanted for, and what all the pilots together say of the count's logarithm."""

    target_se: float
    log_floor: float = -math.inf
    log_guess: float = -math.inf


class Pilot(ABC):
    """One configuration of one method, on one part. Making one is cheap: all work waits for `advance`.

    What it computes depends on its key and its budgets, and never on threads or the clock.
    """

    method: str
    name: str
    """Pilots with different names are unlike enough to audit each other."""
    opinion: Opinion | None = None
    """From its best runs so far."""
    highest: Opinion | None = None
    """Of all its runs, if it makes several, those with the highest floor."""
    saw_solution = False
    log_ceiling = math.inf
    """A proved upper bound on the count."""
    failure: str | None = None
    """Why it can give no plan, or no better one."""

    def advance(self, budget: float, aim: Aim) -> None:  # noqa: B027
        """Goes on until it is ready, or has had this many steps since the start."""

    def is_ready(self, aim: Aim) -> bool:
        return True

    def forecast(self, aim: Aim) -> float:
        """The steps that its replicates look like taking. It is 0 while there is no telling."""
        return 0.0

    @abstractmethod
    def plan(self, aim: Aim) -> Plan:
        """Once it is ready. Each call gives a plan with a key of its own."""

    def escalate(self) -> bool:
        """Makes later plans stronger, after one that failed. False if there is none stronger."""
        return False

    def sibling(self) -> Pilot | None:
        """A fresh pilot of another name, as unlike this one as can be without ceasing to work where this one does."""
        return None


Start: TypeAlias = Callable[[Any, Request], Sequence[Pilot]]
"""A method's pilots for a part. There are none if it does not suit the part."""


class Entry(NamedTuple):
    """A method's place in a portfolio."""

    start: Start
    share: float = 1.0
    """Of the pilots' steps. With none, it is started only once all the others have failed."""
    may_lead: bool = True
    """If not, it only gives second opinions."""
    can_draw: bool = True
