"""What the driver asks of a sampling method."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from splitcount import _core
from splitcount._estimation.allowance import Allowance
from splitcount._estimation.first_round import FIRST_ROUND
from splitcount._estimation.schedule import Challenge
from splitcount._model.settings import Method


@dataclass(frozen=True)
class Estimate:
    """What the replicates so far say of the product of the parts' counts. Logarithms are natural."""

    replicates: int
    log_count: float | None = None
    """None if no solution was found."""
    rel_se: float | None = None
    """The standard error over the estimate, with `replicates - 1` degrees of freedom."""
    log_interval: tuple[float, float] | None = None
    """Only from a method that has a better interval than Student's."""
    log_lower_bound: float | None = None
    log_unbiased: float | None = None
    """The mean of a fixed number of unbiased estimates. It gives the lower bound where there is no other."""
    doubts: tuple[str, ...] = ()
    """The diagnostics that failed, each as a sentence for the user."""
    exhausted: bool = False
    """Neither more replicates nor stronger ones are to be had."""
    levels: tuple[Mapping[str, Any], ...] = ()
    """Each record's `log10_size` is for the parts alone."""
    details: Mapping[str, Any] = field(default_factory=dict)
    settings: Mapping[str, Any] = field(default_factory=dict)


class Rough(NamedTuple):
    """A pilot's figure, which has no interval."""

    log_count: float
    steps: float
    """About what the replicates would take."""


class Request(NamedTuple):
    """What a method is asked to do."""

    method: Method
    target_se: float
    """The relative standard error to aim for."""
    key: _core.Key
    control: _core.Control
    allowance: Allowance
    challenge: Challenge | None = None


class Estimator(ABC):
    """A method at work on one problem. What it computes depends on its key, and never on threads or the clock."""

    name: str
    advice = "Try a longer time limit."
    """What to try when this method stays in doubt."""
    first_round = FIRST_ROUND
    """The fewest replicates on which the method may be called converged."""
    first_look: int | None = None
    """Fewer, if they are enough to show that the method is failing."""
    cut: int | None = None
    """A variable whose sides are to be counted apart, if a doubt has pointed to one."""
    error_decay = 0.5
    """The error falls about as the number of replicates to this power."""

    def prepare(self) -> float:
        """Do what comes before the replicates, if not yet done. Returns the steps that a first round will take.

        It may raise `Overdrawn`, and be called again.
        """
        return 0.0

    @abstractmethod
    def run(self, replicates: int) -> None:
        """Add this many replicates: all of them, or none if stopped. `run(a); run(b)` equals `run(a + b)`."""

    @abstractmethod
    def estimate(self, confidence: float) -> Estimate:
        """Combine the replicates, of which there is at least one."""

    def saw_solution(self) -> bool:
        """Whether a pilot did, which is worth knowing if time runs out before the replicates."""
        return False

    def rough(self) -> Rough | None:
        """What the pilots made of the count, for the same case."""
        return None

    def escalate(self) -> bool:
        """Discard the replicates and prepare stronger ones. False, and nothing changed, if there are none stronger."""
        return False

    def speak_for(self, other: Estimator) -> None:
        """Take on the name and the rounds of an estimator that this one runs."""
        self.name, self.advice = other.name, other.advice
        self.first_round, self.first_look, self.error_decay = other.first_round, other.first_look, other.error_decay


class Numbered(Estimator):
    """An estimator whose replicates are keyed by their index."""

    replicates = 0

    def run(self, replicates: int) -> None:
        self._run((self.replicates, self.replicates + replicates))
        self.replicates += replicates

    @abstractmethod
    def _run(self, indices: tuple[int, int]) -> None:
        """Add the replicates of this half-open range."""
