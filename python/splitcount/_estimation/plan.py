"""What a method is to the driver: a plan, a record for each replicate, and the estimate that records combine to."""

from __future__ import annotations

import math
import threading
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import wraps
from typing import Any, ClassVar, NamedTuple, TypeVar
from weakref import WeakKeyDictionary

from splitcount import _core
from splitcount._estimation import tuning
from splitcount._model.divisible import Literal
from splitcount._model.part import Draws

_Data = TypeVar("_Data")
_Handle = TypeVar("_Handle")


class Record(NamedTuple):
    """One replicate. Logarithms are natural, and -inf if it reached no solution."""

    log_count: float
    log_unbiased: float
    """Its mean is the count however badly the method does, which `log_count` may give up for less noise."""
    steps: float
    draws: Draws | None = None
    """Rows of coordinates, if any were asked for and it has them. Their means are its marginals."""
    figures: Any = None
    """Whatever else its method combines."""


@dataclass(frozen=True)
class Estimate:
    """What some records say of a count."""

    log_count: float | None = None
    """None if no solution was found."""
    rel_se: float | None = None
    """The standard error over the estimate, with one degree of freedom less than the records."""
    least_se: float = 0.0
    """No less is to be claimed, however closely the records agree."""
    log_interval: tuple[float, float] | None = None
    """Only from a method that has a better interval than Student's."""
    log_seen: float = -math.inf
    """Of the distinct solutions that the replicates held, if the method tells them apart."""
    doubts: tuple[str, ...] = ()
    """The method's own diagnostics that failed, each as a sentence for the user."""
    exhausted: bool = False
    """More replicates are not to be had."""
    levels: tuple[Mapping[str, Any], ...] = ()
    details: Mapping[str, Any] = field(default_factory=dict)
    settings: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True, eq=False, kw_only=True)
class Plan(ABC):
    """What a pilot chose. It is plain data, so it can be pickled, and its methods are pure functions."""

    method: ClassVar[str]
    advice: ClassVar[str] = "Try a longer time limit."
    """What to try when this method stays in doubt."""
    error_decay: ClassVar[float] = 0.5
    """The error falls about as the number of replicates to this power."""
    needs_audit: ClassVar[bool] = True
    """False only where no mode can be missed, or the method's own diagnostics hold it against independent draws."""

    key: _core.Key
    target_se: float
    """The relative standard error that it was made for."""
    steps: float
    """Of one replicate."""
    variance: float = math.inf
    """The relative variance expected of one, if the pilot can tell."""

    @property
    def first_round(self) -> int:
        """The fewest replicates on which it may be called converged."""
        return first_round(self.variance, self.target_se)

    @property
    def first_look(self) -> int:
        """Fewer, if they are enough to show that the method is failing."""
        return min(8, self.first_round)

    @property
    def most_replicates(self) -> float:
        """That fit in memory."""
        return math.inf

    @abstractmethod
    def replicate(self, indices: range, draws: int, control: _core.Control) -> list[Record]:
        """A record depends on the plan and its index alone, and holds at most `draws` draws."""

    @abstractmethod
    def combine(self, records: Sequence[Record], confidence: float) -> Estimate:
        """They are those from index 0 on, and there is at least one."""

    def diagnostic_plans(self) -> Iterable[tuple[str, Plan]]:
        """By name. They are unbiased, but steered so as to reach what this one may lose."""
        return ()

    def seeded(self, cubes: Sequence[Sequence[Literal]], share: float) -> Plan | None:
        """A plan for the sum of the counts given each conjunction, at about this share of the steps."""
        return None


class Replicator:
    """Where a run's replicates are made: on its own threads, unless a subclass has workers or a checkpoint."""

    def expect(self, plan: Plan, indices: range, draws: int) -> None:
        """These will be asked for, so idle workers may start on them."""

    def records(self, plan: Plan, indices: range, draws: int, control: _core.Control) -> list[Record]:
        return plan.replicate(indices, draws, control)


def first_round(variance: float, target_se: float) -> int:
    if target_se < tuning.LOOSE_SE:
        return tuning.FIRST_ROUND
    return max(tuning.FEWEST_REPLICATES, math.ceil(min(3 * variance / target_se**2, tuning.FIRST_ROUND)))


def replicates_for(variance: float, target_se: float) -> float:
    """How many look like being needed."""
    return max(first_round(variance, target_se), variance / target_se**2)


def built_once(build: Callable[[_Data, _core.Control], _Handle]) -> Callable[[_Data, _core.Control], _Handle]:
    """Keeps what the core builds from some plain data beside it, for as long as it lives, and out of its pickle."""
    handles: WeakKeyDictionary[_Data, list[Any]] = WeakKeyDictionary()

    @wraps(build)
    def handle(data: _Data, control: _core.Control) -> _Handle:
        slot = handles.setdefault(data, [threading.Lock()])
        with slot[0]:
            if len(slot) == 1:
                slot.append(build(data, control))
        built: _Handle = slot[1]
        return built

    return handle
