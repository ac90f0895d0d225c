"""Sequential importance sampling for any part that offers proposals."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from splitcount._core import Control, Key, Proposal
from splitcount._estimation.averaging import Average, markov_bound
from splitcount._estimation.estimator import Estimate, Estimator, Request
from splitcount._estimation.importance_weights import Logs, Weights

PILOT_STEPS = 200_000
USUAL_BATCH_STEPS = 100_000
LARGEST_FIRST_BATCH_STEPS = 2_000_000
LARGEST_BATCH_STEPS = 16_000_000
GROWTH = 8
ESCALATIONS = 3
PROBE_CHAINS = 4
PROBE_ROUNDS = 8
DRAWS_AT_ONCE = 1 << 21


class Proposing(Protocol):
    @property
    def good_variance(self) -> float:
        """The weights' relative variance below which no other proposal is worth a pilot."""

    def proposals(self, control: Control) -> Iterator[Proposal]:
        """At least one, with the likeliest to be good first."""


@dataclass(frozen=True)
class Trial:
    """A proposal, with the relative variance of its weights and the steps of a draw, as a pilot found them."""

    proposal: Proposal
    variance: float
    steps: float

    @classmethod
    def of(cls, proposal: Proposal, effort: int, key: Key, control: Control) -> Trial:
        first, steps = proposal.draw(0, 2, 1, key, control)
        size = effort * _clamp(PILOT_STEPS / (steps + 1), 3, 64)
        more, more_steps = proposal.draw(2, 2, size, key, control)
        logs = np.concatenate([first, more])
        alive = logs[logs > -math.inf]
        # The spread of the logarithms shows a heavy tail long before the weights themselves do.
        spread = min(float(alive.var()), 100.0) if len(alive) > 1 else 100.0
        return cls(
            proposal, math.exp(spread) * len(logs) / max(len(alive), 1) - 1, (steps + more_steps) / len(logs) + 1
        )


@dataclass(frozen=True)
class Factor:
    """The work on one part."""

    trial: Trial
    batch: int
    key: Key
    probes: Logs
    weights: Weights

    @classmethod
    def plan(cls, part: Proposing, batch: int | None, key: Key, control: Control) -> Factor:
        """A pilot, which is then thrown away, chooses the proposal and the first batch size."""
        trials = []
        for index, proposal in enumerate(part.proposals(control)):
            trials.append(Trial.of(proposal, 1 if batch is None else GROWTH, key.child(0).child(index), control))
            if trials[-1].variance <= part.good_variance and batch is None:
                break
        trial = min(trials, key=lambda trial: (trial.variance + part.good_variance) * trial.steps)
        usual = _clamp(USUAL_BATCH_STEPS / trial.steps, 4, 32)
        if batch is None:
            wanted = usual * (1 + 4 * min(trial.variance, 4))
            batch = max(usual, int(min(wanted, LARGEST_FIRST_BATCH_STEPS / trial.steps)))
        probes = trial.proposal.probe(PROBE_CHAINS, _clamp(batch / 2, 2, 16), PROBE_ROUNDS, key.child(2), control)
        return cls(trial, batch, key.child(3), probes, Weights())

    def with_batches(self, batches: int, control: Control) -> Factor:
        weights, end = self.weights, len(self.weights.log_means) + batches
        while (done := len(weights.log_means)) < end:
            count = _clamp(DRAWS_AT_ONCE / self.batch, 1, end - done)
            log_weights, _ = self.trial.proposal.draw(done, count, self.batch, self.key, control)
            weights = weights.with_batches(log_weights.reshape(count, self.batch))
        return replace(self, weights=weights)

    @property
    def doubts(self) -> list[str]:
        return self.weights.doubts(self.probes)

    @property
    def could_improve(self) -> bool:
        """Whether batches that are large enough to help can be afforded."""
        largest = max(LARGEST_BATCH_STEPS / self.trial.steps, GROWTH**2)
        return GROWTH * self.batch <= largest and self.weights.log_draws_needed(self.probes) < math.log(largest)


class Importance(Estimator):
    """A replicate is the product, over the parts, of the mean weight of a batch of draws."""

    name = "importance"
    advice = "Try a method that needs no proposal: 'splitting' for 0/1 tables and graphs, or 'exact' if it is small."

    def __init__(self, parts: Sequence[Proposing], key: Key, control: Control) -> None:
        self._parts, self._key, self._control = parts, key, control
        self._attempt = 0
        self._batches: list[int | None] = [None] * len(parts)
        self._factors: list[Factor] = []
        self._first_round: Logs = np.empty(0)

    def prepare(self) -> float:
        key = self._key.child(self._attempt)
        self._factors = self._factors or [
            Factor.plan(part, batch, key.child(index), self._control)
            for index, (part, batch) in enumerate(zip(self._parts, self._batches, strict=True))
        ]
        return self.first_round * sum(factor.batch * factor.trial.steps for factor in self._factors)

    def run(self, replicates: int) -> None:
        self.prepare()
        self._factors = [factor.with_batches(replicates, self._control) for factor in self._factors]
        if self._attempt == 0:
            self._first_round = self._replicates()[: self.first_round]

    def estimate(self, confidence: float) -> Estimate:
        replicates = self._replicates()
        average = Average.of(replicates)
        weights = [factor.weights for factor in self._factors]
        draws = min(each.draws for each in weights)
        # An outcome too rare to have been drawn may hold 3 / draws of the count, however alike the weights are.
        rel_se = None if average.rel_se is None else math.hypot(average.rel_se, 1.5 / draws)
        return Estimate(
            replicates=len(replicates),
            log_count=average.log_mean if average.log_mean > -math.inf else None,
            rel_se=rel_se,
            log_lower_bound=markov_bound(self._first_round, confidence),
            doubts=tuple(dict.fromkeys(doubt for factor in self._factors for doubt in factor.doubts)),
            details={
                "draws": sum(each.draws for each in weights),
                "dead_ends": sum(each.dead_ends for each in weights),
                "effective_draws": min(each.effective_draws for each in weights),
                "largest_share": max(each.largest_share for each in weights),
                "tail_index": max(each.tail_index for each in weights),
            },
            settings={"batch": max(factor.batch for factor in self._factors)},
        )

    def escalate(self) -> bool:
        doubted = [factor for factor in self._factors if factor.doubts]
        if self._attempt == ESCALATIONS or not doubted or not all(factor.could_improve for factor in doubted):
            return False
        self._batches = [factor.batch * (GROWTH if factor.doubts else 1) for factor in self._factors]
        self._attempt += 1
        self._factors = []
        return True

    def _replicates(self) -> Logs:
        return np.asarray(np.sum([factor.weights.log_means for factor in self._factors], axis=0))


def estimator(parts: Sequence[Proposing], request: Request) -> Estimator:
    return Importance(parts, request.key, request.control)


def _clamp(value: float, low: int, high: int) -> int:
    return max(low, min(int(value), high))
