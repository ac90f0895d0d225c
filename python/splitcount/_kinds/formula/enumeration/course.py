"""One way down a formula's decision tree: an order of the variables, and a worth for each."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from splitcount import _core
from splitcount._kinds.formula.clauses import Clauses
from splitcount._kinds.formula.suspects import Cube, binary_entropy

Floats: TypeAlias = NDArray[np.float64]
Literals: TypeAlias = NDArray[np.int32]

# A smaller gain is not worth adding up.
_NEGLIGIBLE = 0.003
_CAPS = (math.log(1000), math.log(30), math.log(6))
_PAID_SHARE = 0.05
_DRAW_BYTES = 8 << 20


class Effort(NamedTuple):
    blocks: int
    calls: int
    """The most lanes of one descent that the solver is asked about."""
    steps_per_call: int


class Course(NamedTuple):
    formula: Clauses
    order: NDArray[np.uint32]
    tree: _core.Tree
    log_weights: Floats
    log_worths: Floats
    """What each variable is expected to add to a lane that has not set it yet."""
    usual: NDArray[np.bool_]
    """The values that hidden variables take first."""
    control: _core.Control
    checkpoints: Sequence[int] = ()
    """The levels before which the open variables are tested for failed literals."""
    log_deferred: Floats | None = None
    """The part of each weight that is left out on the way down, and put in at the end."""

    @classmethod
    def unlearned(
        cls, formula: Clauses, order: NDArray[np.uint32], implied: Literals, control: _core.Control
    ) -> Course:
        """The `implied` clauses change no count, and end doomed lanes sooner."""
        tree = _core.Tree(np.concatenate([formula.literals, implied]), order, int(formula.is_shown.sum()), control)
        weights = np.zeros((formula.variables, 2)) if formula.log_weights is None else formula.log_weights
        usual = np.zeros(formula.variables, dtype=np.bool_)
        return cls(formula, order, tree, weights, _sums(formula, weights), usual, control)

    def tempered(self, cap: float) -> Course:
        """Steers by log odds of at most `cap`, so that a lane outlives an unlikely literal. It forgets the worths."""
        whole = self.log_weights + (0 if self.log_deferred is None else self.log_deferred)
        weights = np.maximum(whole, whole.max(axis=1, keepdims=True) - cap)
        return self._replace(log_weights=weights, log_worths=_sums(self.formula, weights), log_deferred=whole - weights)

    def descend(
        self,
        effort: Effort,
        key: _core.Key,
        indices: tuple[int, int],
        *,
        draws: int = 0,
        surveys: bool = False,
        cubes: Sequence[Cube] = (),
    ) -> Descents:
        """With `cubes`, the estimates are of the sum of their counts."""
        seeds = np.array([literal for cube in cubes for literal in (*cube.tolist(), 0)], dtype=np.int32)
        gains = np.ascontiguousarray(self.log_weights - self.log_worths[:, None])
        work = (effort.blocks, (effort.calls, effort.steps_per_call), draws, surveys)
        low, high = np.zeros((2, 0)) if self.log_deferred is None else self.log_deferred.T
        runs = self.tree.descend(
            (gains, self.usual, seeds, self.checkpoints, high - low), work, key, indices, self.control
        )
        return Descents(runs, math.fsum(self.log_worths) + math.fsum(low), self.formula.variables)

    def affordable_draws(self, wanted: int) -> int:
        return max(16, min(wanted, _DRAW_BYTES // self.formula.variables))

    def taught(self, survey: Floats, *, by_marginals: bool) -> Course:
        """Worth is e^entropy, times the typical weight. The entropy is that of the variable's own decision, or else
        that of its marginal, scaled to the same total."""
        shares, entropies = self._read(survey)
        if by_marginals:
            marginal = binary_entropy(shares) * self.formula.is_shown
            entropies = marginal * min(1.0, entropies.sum() / max(marginal.sum(), 1e-9))
        low, high = self.log_weights.T
        return self._replace(log_worths=np.where(entropies > _NEGLIGIBLE, entropies, 0) + low + shares * (high - low))

    def probing(self, survey: Floats, checkpoints: int) -> Course:
        """The checkpoints are evenly spaced in entropy, and the last follows the shown variables."""
        shown = int(self.formula.is_shown.sum())
        reached = np.cumsum(self._read(survey)[1][self.order[:shown]])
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
        room = binary_entropy(prior) * self.formula.is_free_to_choose
        freedom = min(1.0, (entropies.sum() + 1) / (room @ is_known + 1))
        return np.where(is_known, shares, prior), np.where(is_known, entropies, freedom * room)


class Descents(NamedTuple):
    runs: list[_core.TreeDescent]
    log_worth: float
    variables: int

    @property
    def logs(self) -> Floats:
        """Each is unbiased, and -inf where the population died."""
        return np.array([run.log_estimate + self.log_worth for run in self.runs])

    @property
    def steps(self) -> int:
        return sum(run.steps for run in self.runs)

    @property
    def draws(self) -> list[NDArray[np.uint8]]:
        return [run.draws.reshape(-1, self.variables) for run in self.runs]

    @property
    def survey(self) -> Floats:
        return np.sum([run.surveys for run in self.runs], axis=0).reshape(-1, 3)  # type: ignore[no-any-return]


def tempering_caps(formula: Clauses) -> list[float]:
    """Those worth trying: none, unless the odds of some variable are well past one."""
    spread = 0.0 if formula.log_weights is None else float(np.ptp(formula.log_weights, axis=1).max())
    return [cap for cap in _CAPS if spread > 1.5 * cap]


def _sums(formula: Clauses, log_weights: Floats) -> Floats:
    return np.asarray(np.logaddexp(*log_weights.T) * formula.is_free_to_choose)
