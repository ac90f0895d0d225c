"""What some independent runs say of a count and its marginals, and how far two such opinions are apart."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from splitcount._estimation import tuning
from splitcount._estimation.averaging import Average
from splitcount._estimation.plan import Record
from splitcount._model.divisible import Literal
from splitcount._model.part import Draws

Floats: TypeAlias = NDArray[np.float64]

_MOST_COORDINATES = 512
_NEARLY = 0.7


class Marginals(NamedTuple):
    """For each coordinate, but for the last two."""

    means: Floats
    within: Floats
    """The variance among solutions."""
    between: Floats
    """The variance among runs, of their means."""
    runs: float
    dispersion: float
    """One over the independent draws that a run is worth."""


@dataclass(frozen=True, eq=False)
class Opinion:
    source: str
    log_count: float
    variance: float
    """The relative variance of one run."""
    runs: int
    log_floor: float
    """The count is almost surely above this."""
    records: Sequence[Record] = ()

    @property
    def rel_se(self) -> float:
        return math.sqrt(self.variance / self.runs)

    @property
    def is_steady(self) -> bool:
        return self.variance <= tuning.STEADY_VARIANCE

    @cached_property
    def draws(self) -> Draws | None:
        drawn = [record.draws for record in self.records if record.draws is not None]
        return np.concatenate(drawn) if drawn else None

    def log_allowed(self, share: float, target_se: float) -> float:
        """The weight that a region may have without being missed, where the draws give it this share."""
        unseen = self.marginals.dispersion / self.marginals.runs if self.marginals else 1.0
        return self.log_count + math.log(max(target_se / 2, tuning.SHORTFALL * (share + unseen)))

    def log_floor_given(self, literal: Literal) -> float:
        """The solutions that have the literal almost surely weigh this much."""
        if self.draws is None or self.marginals is None:
            return -math.inf
        share = float(holds([literal], self.draws).mean())
        # On the scale of its root, a share's error does not depend on the share.
        root = math.sqrt(share) - tuning.FAILING_GAP / 2 * math.sqrt(self.marginals.dispersion / self.marginals.runs)
        return self.log_floor + 2 * math.log(root) if root > 0 else -math.inf

    @cached_property
    def marginals(self) -> Marginals | None:
        drawn = [(record.log_count, record.draws) for record in self.records if record.draws is not None]
        if not drawn:
            return None
        weights = Average.of([log_count for log_count, _ in drawn]).ratios / len(drawn)
        each = np.array([draws.mean(axis=0) for _, draws in drawn])
        means = weights @ each
        between = weights @ (each - means) ** 2
        if drawn[0][1].dtype == np.uint8:
            within = np.maximum(means * (1 - means), 0)
        else:
            within = between + weights @ np.array([draws.var(axis=0) for _, draws in drawn])
        between *= len(drawn) / max(len(drawn) - 1, 1)
        # A run's draws descend from few ancestors, about as many as one over the relative variance of its count.
        dispersion = max(between.sum() / max(within.sum(), 1e-9), min(self.variance, 1) + 1 / len(drawn[0][1]))
        return Marginals(means, within, between, 1 / float(weights @ weights), dispersion)


class Gap(NamedTuple):
    """In standard errors."""

    in_count: float
    """Positive where the other opinion is the higher."""
    in_marginals: float
    """The largest, less what chance gives to the largest of so many."""
    literals: Sequence[Literal]
    """What the other's solutions have more often, where the marginals differ most."""

    @classmethod
    def between(cls, own: Opinion, other: Opinion) -> Gap:
        in_count = (other.log_count - own.log_count) / (math.hypot(own.rel_se, other.rel_se) + 1e-6)
        if own.marginals is None or other.marginals is None:
            return cls(in_count, 0.0, ())
        sides = own.marginals, other.marginals
        excess = sides[1].means - sides[0].means
        pooled = (sides[0].within + sides[1].within) / 2 + excess**2 / 4
        variance = sum(np.maximum(side.between, side.dispersion * pooled) / side.runs for side in sides)
        tolerance = tuning.MARGINAL_TOLERANCE * np.maximum(1, 2 * np.sqrt(pooled))
        gaps = np.maximum(np.abs(excess) - tolerance, 0) / (np.sqrt(variance) + 1e-9)
        if not pooled.any():
            return cls(in_count, 0.0, ())
        by_chance = math.sqrt(2 * math.log(np.count_nonzero(pooled) + 1)) - 1
        widest = np.flatnonzero((gaps >= _NEARLY * gaps.max()) & (pooled > 0)).tolist()
        middles = np.floor(sides[0].means + excess / 2)
        literals = [Literal(at, int(middles[at]), bool(excess[at] > 0)) for at in widest]
        return cls(in_count, float(gaps.max()) - by_chance, literals)

    @property
    def size(self) -> float:
        return max(abs(self.in_count), self.in_marginals)


def log_beyond(own: Opinion, other: Opinion) -> float:
    """The weight that the other's runs find in their own direction, beyond all these draws.

    One half of its runs gives the direction and the other the weight, both ways round, and the lesser is taken. So
    however noisy the runs are, this is k times too high at most once in k².
    """
    drawn = [(record.log_unbiased, record.draws) for record in other.records if record.draws is not None]
    if own.draws is None or own.marginals is None or len(drawn) < 2:
        return -math.inf
    sizes = []
    for pointing, weighing in ((drawn[::2], drawn[1::2]), (drawn[1::2], drawn[::2])):
        excess = max(pointing, key=lambda run: run[0])[1].mean(axis=0) - own.marginals.means
        direction = excess / np.maximum(1, 4 * own.marginals.within)
        edge = _along(direction, own.draws).max() + 1e-6
        shares = [(_along(direction, draws) > edge).mean() for _, draws in weighing]
        logs = [log + math.log(each) if each else -math.inf for (log, _), each in zip(weighing, shares, strict=True)]
        sizes.append(Average.of(logs).log_mean)
    return min(sizes)


def _along(direction: Floats, draws: Draws) -> Floats:
    # BLAS would start threads of its own. Only the coordinates that differ most are read.
    chosen = np.argsort(np.abs(direction))[-_MOST_COORDINATES:]
    return np.asarray(np.einsum("ij,j->i", draws[:, chosen], direction[chosen]))


def holds(literals: Sequence[Literal], draws: Draws) -> NDArray[np.bool_]:
    """For each draw, and each literal."""
    coordinates, values, are_above = np.array(literals, dtype=np.int64).reshape(-1, 3).T
    return np.asarray((draws[:, coordinates] > values) == are_above.astype(np.bool_))
