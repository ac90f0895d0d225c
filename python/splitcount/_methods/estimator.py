"""What the driver asks of a sampling method."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, ClassVar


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
    doubts: tuple[str, ...] = ()
    """The diagnostics that failed, each as a sentence for the user."""
    levels: tuple[Mapping[str, Any], ...] = ()
    """Each record's `log10_size` is for the parts alone."""
    details: Mapping[str, Any] = field(default_factory=dict)
    settings: Mapping[str, Any] = field(default_factory=dict)


class Estimator(ABC):
    """A method at work on one problem. What it computes depends on its key, and never on threads or the clock."""

    name: ClassVar[str]
    advice: ClassVar[str]
    """What to try when this method stays in doubt."""
    first_round = 24
    """The fewest replicates on which the method may be called converged."""

    @abstractmethod
    def run(self, replicates: int) -> None:
        """Add this many replicates: all of them, or none if stopped. `run(a); run(b)` equals `run(a + b)`."""

    @abstractmethod
    def estimate(self, confidence: float) -> Estimate:
        """Combine the replicates, of which there is at least one."""

    def escalate(self) -> bool:
        """Discard the replicates and prepare stronger ones. False, and nothing changed, if there are none stronger."""
        return False
