"""A sampler whose draws do not depend on how many are asked for at once."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from splitcount import _core
from splitcount._model.part import Draws


@dataclass(frozen=True)
class Continuing:
    """It holds its own random streams, so its batches may follow the clock and one seed still gives one sample."""

    more: Callable[[int], Draws]

    def __call__(self, n: int, key: _core.Key) -> Draws:
        return self.more(n)
