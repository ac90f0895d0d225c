"""The chains of a test, as plain data from which any process can build them again."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from splitcount import _core
from splitcount._estimation.plan import built_once
from splitcount._nulls.observed import Observed

AIMED_STREAM, STARTS_STREAM, TAILS_STREAM = 2, 3, 4
"""Under the seed. The hub has the streams before them."""


@dataclass(frozen=True, eq=False)
class Chains:
    observed: Observed
    rounds: int | None
    seed: int
    named: tuple[str, list[int]] | None
    """The statistic, and the rows that it reads."""

    def __post_init__(self) -> None:
        vars(self)["observed"] = replace(self.observed, rebuild=np.asarray)  # the caller's would not pickle


@built_once
def null_of(chains: Chains, control: _core.Control) -> _core.Null:
    return _core.Null(chains.observed, chains.rounds, _core.Key(chains.seed), control)


@built_once
def tails_of(chains: Chains, control: _core.Control) -> _core.Tails:
    statistic = None
    if chains.named is not None:
        statistic = _core.Statistic(chains.named[0], chains.observed, chains.named[1], control)
    return _core.Tails(null_of(chains, control), statistic, _core.Key(chains.seed).child(STARTS_STREAM), control)
