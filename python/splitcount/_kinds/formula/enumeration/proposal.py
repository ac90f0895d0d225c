"""One way down a formula's decision tree: an order of the variables, and a look-ahead for each."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from splitcount import _core
from splitcount._estimation.opinion import Floats
from splitcount._estimation.plan import Record, built_once
from splitcount._kinds.formula.clauses import Clauses

Literals: TypeAlias = NDArray[np.int32]
NO_CLAUSES: Literals = np.empty(0, dtype=np.int32)

# A smaller gain is not worth adding up.
_NEGLIGIBLE = 0.003
_CAPS = (math.log(1000), math.log(30), math.log(6))
_PAID_SHARE = 0.05
_DRAW_BYTES = 4 << 20


class Effort(NamedTuple):
    blocks: int
    calls: int
    """The most lanes of one run that the solver is asked about."""
    steps_per_call: int


@dataclass(frozen=True, eq=False)
class Layout:
    formula: Clauses
    order: NDArray[np.uint32]
    implied: Literals
    """Clauses that change no count, and end doomed lanes sooner."""


@built_once
def _tree_of(layout: Layout, control: _core.Control) -> _core.Tree:
    formula = layout.formula
    return _core.Tree(
        np.concatenate([formula.literals, layout.implied]), layout.order, int(formula.is_shown.sum()), control
    )


class Proposal(NamedTuple):
    layout: Layout
    log_weights: Floats
    log_deferred: Floats | None
    """The part of each weight that is left out on the way down, and put in at the end."""
    look_ahead: Floats
    """The logarithm of what each variable is expected to add to a lane that has not set it yet."""
    usual: NDArray[np.bool_]
    """The values that hidden variables take first."""
    checkpoints: Sequence[int] = ()
    """The levels before which the open variables are tested for failed literals."""

    @classmethod
    def untaught(cls, layout: Layout, usual: NDArray[np.bool_], cap: float = math.inf, power: float = 1.0) -> Proposal:
        """It steers by log odds of at most `cap`, so that a lane outlives an unlikely literal, and times `power`."""
        formula = layout.formula
        whole = np.zeros((formula.variables, 2)) if formula.log_weights is None else formula.log_weights
        top = whole.max(axis=1, keepdims=True)
        weights = top + power * np.maximum(whole - top, -cap)
        look_ahead = np.logaddexp(*weights.T) * formula.is_free_to_choose
        return cls(layout, weights, None if (cap, power) == (math.inf, 1) else whole - weights, look_ahead, usual)

    @property
    def formula(self) -> Clauses:
        return self.layout.formula

    def run(
        self,
        effort: Effort,
        key: _core.Key,
        indices: range,
        draws: int,
        control: _core.Control,
        *,
        surveys: bool = False,
        cubes: Literals = NO_CLAUSES,
    ) -> list[Record]:
        """Their figures are the core's. With `cubes`, each ended by 0, they are of the sum of the counts given each."""
        formula = self.formula
        gains = np.ascontiguousarray(self.log_weights - self.look_ahead[:, None])
        low, high = np.zeros((2, 0)) if self.log_deferred is None else self.log_deferred.T
        draws = min(draws, max(16, _DRAW_BYTES // formula.variables))
        steering = (gains, self.usual, cubes, self.checkpoints, high - low)
        work = (effort.blocks, (effort.calls, effort.steps_per_call), draws, surveys)
        runs = _tree_of(self.layout, control).run_smc(steering, work, key, (indices.start, indices.stop), control)
        scale, records = float(self.look_ahead.sum() + low.sum()), []
        for run in runs:
            rows = formula.decoded(run.draws.reshape(-1, formula.variables)) if len(run.draws) else None
            records.append(Record(run.log_estimate + scale, run.log_estimate + scale, run.steps, rows, (run, scale)))
        return records

    def taught(self, survey: Floats, *, by_marginals: bool) -> Proposal:
        """The look-ahead is e^entropy, times the typical weight. The entropy is that of the variable's own decision, or
        else that of its marginal, scaled to the same total."""
        shares, entropies = self._read(survey)
        if by_marginals:
            marginal = _binary_entropy(shares) * self.formula.is_shown
            entropies = marginal * min(1.0, entropies.sum() / max(marginal.sum(), 1e-9))
        low, high = self.log_weights.T
        return self._replace(look_ahead=np.where(entropies > _NEGLIGIBLE, entropies, 0) + low + shares * (high - low))

    def probing(self, survey: Floats, checkpoints: int) -> Proposal:
        """The checkpoints are evenly spaced in entropy, and the last follows the shown variables."""
        shown = int(self.formula.is_shown.sum())
        reached = np.cumsum(self._read(survey)[1][self.layout.order[:shown]])
        levels = np.searchsorted(reached, reached[-1] * np.arange(1, checkpoints) / checkpoints) + 1
        return self._replace(checkpoints=sorted({*levels.tolist(), shown}))

    def steepest_paid(self, survey: Floats) -> float:
        """The largest log odds against a value that the lanes took all the same."""
        shares, odds = self._read(survey)[0], self.log_weights[:, 1] - self.log_weights[:, 0]
        return float(np.abs(odds).max(where=np.where(odds > 0, 1 - shares, shares) > _PAID_SHARE, initial=0))

    def _read(self, survey: Floats) -> tuple[Floats, Floats]:
        """Each variable's true share and entropy. One that no lane reached is taken to be as free as the rest."""
        seen, shares, entropies = survey.T
        is_known, shares, entropies = seen > 0, shares / np.maximum(seen, 1e-9), entropies / np.maximum(seen, 1e-9)
        low, high = self.log_weights.T
        prior = np.exp(high - np.logaddexp(low, high))
        room = _binary_entropy(prior) * self.formula.is_free_to_choose
        freedom = min(1.0, (entropies.sum() + 1) / (room @ is_known + 1))
        return np.where(is_known, shares, prior), np.where(is_known, entropies, freedom * room)


def tempering_caps(formula: Clauses) -> list[float]:
    """Those worth trying: none, unless the odds of some variable are well past one."""
    spread = 0.0 if formula.log_weights is None else float(np.ptp(formula.log_weights, axis=1).max())
    return [cap for cap in _CAPS if spread > 1.5 * cap]


def _binary_entropy(shares: Floats) -> Floats:
    safe = np.clip(shares, 1e-12, 1 - 1e-12)
    return np.asarray(-(safe * np.log(safe) + (1 - safe) * np.log1p(-safe)))
