"""A replicate is the mean weight of a batch of draws."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from splitcount._core import Control, Key, Proposal
from splitcount._estimation.averaging import Average
from splitcount._estimation.pilot import Aim, Pilot, Request
from splitcount._estimation.plan import Estimate, Plan, Record, built_once, replicates_for
from splitcount._methods.importance.weights import Logs, Weights, as_records

PILOT_STEPS = 200_000
USUAL_BATCH_STEPS = 100_000
LARGEST_FIRST_BATCH_STEPS = 2_000_000
LARGEST_BATCH_STEPS = 16_000_000
# A tight request gets larger batches, so that its records are few.
PLANNED_REPLICATES = 500
GROWTH = 8
ESCALATIONS = 3
PROBE_CHAINS = 4
PROBE_ROUNDS = 8
DRAWS_AT_ONCE = 1 << 21


class Proposing(Protocol):
    @property
    def good_variance(self) -> float:
        """The weights' relative variance below which no other proposal is worth a pilot."""

    @property
    def proposals(self) -> int:
        """How many it has. The likeliest to be good come first."""

    def proposal(self, index: int, control: Control) -> Proposal | None:
        """None if this one does not fit. At least one does."""


@dataclass(frozen=True, eq=False)
class _Choice:
    part: Proposing
    index: int


@built_once
def _proposal_of(choice: _Choice, control: Control) -> Proposal | None:
    return choice.part.proposal(choice.index, control)


class Trial(NamedTuple):
    """A proposal, with the relative variance of its weights and the steps of a draw, as a pilot found them."""

    choice: _Choice
    variance: float
    steps: float

    @classmethod
    def of(cls, choice: _Choice, proposal: Proposal, effort: int, key: Key, control: Control) -> Trial:
        first, steps = proposal.draw(0, 2, 1, key, control)
        size = effort * _clamp(PILOT_STEPS / (steps + 1), 3, 64)
        more, more_steps = proposal.draw(2, 2, size, key, control)
        logs = np.concatenate([first, more])
        alive = logs[logs > -math.inf]
        # The spread of the logarithms shows a heavy tail long before the weights themselves do.
        spread = min(float(alive.var()), 100.0) if len(alive) > 1 else 100.0
        return cls(choice, math.exp(spread) * len(logs) / max(len(alive), 1) - 1, (steps + more_steps) / len(logs) + 1)


@dataclass(frozen=True, eq=False, kw_only=True)
class ImportancePlan(Plan):
    method = "importance"
    advice = "Try a method that needs no proposal: 'splitting' for 0/1 tables and graphs, or 'exact' if it is small."
    needs_audit = False  # The probes are its second opinion.

    choice: _Choice
    batch: int
    probes: Logs
    """The log-weights of solutions that were reached by trades, and not by the proposal."""

    @property
    def first_look(self) -> int:
        return self.first_round

    def replicate(self, indices: range, draws: int, control: Control) -> list[Record]:
        proposal, records = _proposal_of(self.choice, control), []
        assert proposal is not None
        at_once = max(1, DRAWS_AT_ONCE // self.batch)
        for first in indices[::at_once]:
            log_weights, _ = proposal.draw(first, min(at_once, indices.stop - first), self.batch, self.key, control)
            records += as_records(log_weights.reshape(-1, self.batch), self.steps)
        return records

    def combine(self, records: Sequence[Record], confidence: float) -> Estimate:
        weights = Weights.of(records, self.batch)
        average, doubts = Average.of(weights.log_means), tuple(weights.doubts(self.probes))
        largest = max(LARGEST_BATCH_STEPS * self.batch / self.steps, GROWTH**2)
        could_improve = GROWTH * self.batch <= largest and weights.log_draws_needed(self.probes) < math.log(largest)
        return Estimate(
            log_count=average.log_mean if average.log_mean > -math.inf else None,
            # An outcome too rare to have been drawn may hold 3 / draws of the count, however alike the weights are.
            rel_se=None if average.rel_se is None else math.hypot(average.rel_se, 1.5 / weights.draws),
            doubts=doubts,
            exhausted=bool(doubts) and not could_improve,
            details={
                "draws": weights.draws,
                "dead_ends": weights.dead_ends,
                "effective_draws": weights.effective_draws,
                "largest_share": weights.largest_share,
                "tail_index": weights.tail_index,
            },
            settings={"batch": self.batch},
        )


class ImportancePilot(Pilot):
    """It chooses the proposal and the batch size. That is quick, so it waits for no budget."""

    method = name = ImportancePlan.method

    def __init__(self, part: Proposing, request: Request) -> None:
        self._part, self._key, self._control = part, request.key, request.control
        self._attempt = self._batch = self._plans = 0
        self._trial: Trial | None = None

    def advance(self, budget: float, aim: Aim) -> None:
        part, trials, key = self._part, [], self._key.child(0).child(self._attempt)
        for choice in (_Choice(part, index) for index in range(part.proposals)):
            if proposal := _proposal_of(choice, self._control):
                effort = GROWTH if self._attempt else 1
                trials.append(Trial.of(choice, proposal, effort, key.child(choice.index), self._control))
                if trials[-1].variance <= part.good_variance and not self._attempt:
                    break
        trial = self._trial = min(trials, key=lambda trial: (trial.variance + part.good_variance) * trial.steps)
        usual = _clamp(USUAL_BATCH_STEPS / trial.steps, 4, 32)
        variance = min(trial.variance, 4)
        wanted = max(usual * (1 + 4 * variance), variance / aim.target_se**2 / PLANNED_REPLICATES)
        self._batch = GROWTH * self._batch or max(usual, int(min(wanted, LARGEST_FIRST_BATCH_STEPS / trial.steps)))

    def is_ready(self, aim: Aim) -> bool:
        return self._trial is not None

    def forecast(self, aim: Aim) -> float:
        if self._trial is None:
            return 0.0
        return self._batch * self._trial.steps * replicates_for(self._trial.variance / self._batch, aim.target_se)

    def plan(self, aim: Aim) -> Plan:
        assert self._trial is not None
        self._plans += 1
        (choice, _, steps), batch, key = self._trial, self._batch, self._key.child(self._plans)
        proposal = _proposal_of(choice, self._control)
        assert proposal is not None
        probes = proposal.probe(PROBE_CHAINS, _clamp(batch / 2, 2, 16), PROBE_ROUNDS, key.child(0), self._control)
        return ImportancePlan(
            key=key.child(1), target_se=aim.target_se, steps=batch * steps, choice=choice, batch=batch, probes=probes
        )

    def escalate(self) -> bool:
        if self._attempt == ESCALATIONS:
            return False
        self._attempt, self._trial = self._attempt + 1, None
        return True


def pilots(part: Proposing, request: Request) -> Sequence[Pilot]:
    return [ImportancePilot(part, request)]


def _clamp(value: float, low: int, high: int) -> int:
    return max(low, min(int(value), high))
