"""One small p-value by splitting, as a plan for the driver. The "count" is the tail's chance.

A replicate is a *climb*, from a draw of the null in to the tail. The first few add a *descent*, from the data out to
the whole null, as a second opinion. `src/nulls/tails` has both.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from splitcount import _core
from splitcount._estimation import tuning
from splitcount._estimation.averaging import Average
from splitcount._estimation.plan import Estimate, Plan, Record
from splitcount._nulls.chains import Chains, tails_of
from splitcount._nulls.observed import Entries

_LEAST_LENGTH = 16
"""Of a run, in the steps that give its share a relative variance of 1. A shorter one may never see the next level."""
_LEAST_VARIANCE = 0.01
"""A tighter request gets more climbs and not longer ones, so that a run that is cut short has some."""


class Tail(NamedTuple):
    """The members of the null in which one value of the statistic is as extreme as in the data."""

    value: int
    sign: float
    observed: float
    tie: float
    function: Callable[[Entries], float] | None = None


class Rung(NamedTuple):
    """The run that leads up to one level. A member's score is 0 or more if it is in the tail."""

    level: float
    steps: int
    stride: int
    """The proposals in a step."""


@dataclass(frozen=True, eq=False, kw_only=True)
class TailPlan(Plan):
    method = "splitting"
    needs_audit = False

    chains: Chains
    tail: Tail
    rungs: tuple[Rung, ...]
    log_rough: float
    """The pilot's figure for the last rung's level."""

    @classmethod
    def piloted(
        cls, chains: Chains, tail: Tail, target_se: float, effort: int, key: _core.Key, control: _core.Control
    ) -> TailPlan:
        """`effort` multiplies the pilot's patience, and the length of every run."""
        units, log_rough = tails_of(chains, control).pilot(tail, effort, key.child(0), control)
        variance = min(max(_LEAST_VARIANCE, 0.8 * tuning.FIRST_ROUND * target_se**2), tuning.CLIMB_VARIANCE)
        # For a given variance of the product, the work is least if each run goes as the root of its noise.
        scale = sum(math.sqrt(unit) for _, unit, _ in units) / variance
        lengths = [math.ceil(max(scale * math.sqrt(unit), _LEAST_LENGTH * unit)) for _, unit, _ in units]
        pairs = list(zip(units, lengths, strict=True))
        return cls(
            key=key,
            target_se=target_se,
            steps=effort * sum(lengths),
            variance=sum(unit / length for (_, unit, _), length in pairs) / effort,
            chains=chains,
            tail=tail,
            rungs=tuple(Rung(level, effort * length, stride) for (level, _, stride), length in pairs),
            log_rough=log_rough,
        )

    @property
    def reaches_the_tail(self) -> bool:
        return bool(self.rungs) and self.rungs[-1].level >= 0

    @property
    def first_round(self) -> int:
        """However loose the request, since fewer would not show how skewed the climbs are."""
        return tuning.FIRST_ROUND

    def replicate(self, indices: range, draws: int, control: _core.Control) -> list[Record]:
        descending = [index for index in indices if index < tuning.DESCENTS]
        runs: list[tuple[int | None, _core.Key]] = [(index, self.key.child(1).child(index)) for index in indices]
        runs += [(None, self.key.child(2).child(index)) for index in descending]
        logs = tails_of(self.chains, control).runs(self.tail, self.rungs, runs, control)
        descents = dict(zip(descending, logs[len(indices) :], strict=True))
        return [Record(log, log, self.steps, figures=descents.get(it)) for it, log in zip(indices, logs, strict=False)]

    def combine(self, records: Sequence[Record], confidence: float) -> Estimate:
        climbs = Average.of([record.log_count for record in records])
        descents = [record.figures for record in records if record.figures is not None]
        doubts = _unevenness(climbs) or self._disagreement(climbs, descents)
        if climbs.log_mean == -math.inf:
            return Estimate(doubts=doubts)
        # Climbs that happen to agree are mostly those that lack a large one, and so are too low. The more they spread,
        # the more of their variance lies in such ones.
        rel_se = climbs.rel_se and climbs.rel_se * math.hypot(1, climbs.spread or 0)
        return Estimate(climbs.log_mean, rel_se, math.sqrt(self.variance / len(records)), doubts=doubts)

    def _disagreement(self, climbs: Average, descents: list[float]) -> tuple[str, ...]:
        """A descent should be like a climb that was picked in proportion to its estimate."""
        weights = climbs.ratios[climbs.ratios > 0] / len(climbs.ratios)
        logs = np.log(weights * len(climbs.ratios))
        gap = float(np.mean(descents)) - climbs.log_mean - float(weights @ logs)
        noise = math.sqrt(max(float(logs.var()), self.variance) * (1 / len(descents) + float(weights @ weights)))
        if abs(gap) <= tuning.DESCENT_GAP * noise:
            return ()
        factor = f"{math.exp(abs(gap)):.2g}" if abs(gap) < math.log(100) else f"10^{abs(gap) / math.log(10):.0f}"
        return (
            f"Chains that start at the data make the p-value {factor} times {'larger' if gap > 0 else 'smaller'} than "
            "those that start at a draw, so some of them are trapped.",
        )


def _unevenness(climbs: Average) -> tuple[str, ...]:
    """Climbs are planned to be noisier than a count's replicates. A variance from few is itself uncertain."""
    size = len(climbs.ratios)
    if (dead := int((climbs.ratios == 0).sum())) > size // 50:
        return (f"In {dead} of {size} climbs the chain never reached the tail.",)
    if (spread := climbs.spread or 0.0) ** 2 > tuning.UNEVEN_CLIMBS * (1 + 8 / size):
        return (f"The climbs spread by {spread:.0%} of their mean, so a few of them carry the estimate.",)
    return ()
