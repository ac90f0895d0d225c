"""The steps that a method may spend on pilots, while it shares a run with others."""

from __future__ import annotations

import math
from dataclasses import dataclass


class Overdrawn(Exception):
    """The work can be taken up again once the limit is higher."""

    def __init__(self, forecast: float = 0.0) -> None:
        self.forecast = forecast
        """The steps that an answer looks like taking, if the pilot can tell."""


@dataclass
class Allowance:
    limit: float = math.inf
    spent: float = 0.0

    @property
    def left(self) -> float:
        return self.limit - self.spent

    def grant(self, steps: float) -> None:
        """See that at least this many are left."""
        self.limit = max(self.limit, self.spent + steps)

    def require(self, steps: float) -> None:
        if steps > self.left:
            raise Overdrawn
