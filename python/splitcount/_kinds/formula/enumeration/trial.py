"""What a few runs say of a proposal: how noisy it is, and what an answer would cost by it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from splitcount import _core
from splitcount._estimation import tuning
from splitcount._estimation.opinion import Floats, Opinion
from splitcount._estimation.pilot import Aim
from splitcount._estimation.plan import Record
from splitcount._kinds.formula.enumeration.proposal import Effort, Literals, Proposal

RUNS = 2

# By Markov's inequality, two runs both exceed this many times the count at most once in 900.
_MOST_LUCK = math.log(30)
# A run has a far heavier upper tail than its variance says.
_FLOOR_DEVIATIONS = 5
# With fewer lanes that had a model, a trial says little of their share.
_FEWEST_MODELS = 4
_SMALL_STEPS = 1_000_000


class Trial(NamedTuple):
    """Shares are of the weight that reached the last shown variable. Figures are for one run, but for `calls`."""

    proposal: Proposal
    effort: Effort
    records: Sequence[Record]
    survey: Floats
    cores: Sequence[Literals]
    depth: int
    log_relaxed: float
    """The estimate before the hidden variables. It is -inf if a population died."""
    tree_variance: float
    kept: float
    stuck: float
    unsure: float
    calls: int
    rescues: float
    """The calls that found a model."""
    lane_steps: float
    steps_per_call: float
    fewest_lanes: float
    """Where unlikely values must be taken, a lane that takes one earlier than the rest has to stand a chance."""

    @classmethod
    def of(cls, proposal: Proposal, effort: Effort, records: Sequence[Record]) -> Trial:
        runs, scale = [record.figures[0] for record in records], records[0].figures[1]
        survey = np.sum([run.surveys for run in runs], axis=0).reshape(-1, 3)
        relaxed = np.array([run.log_relaxed for run in runs])
        variance, kept, stuck = np.mean([(run.variance, run.kept, run.stuck) for run in runs], axis=0).tolist()
        # The family tree misses what never happened in it, which may show between runs.
        between = float(relaxed.var(ddof=1)) if np.isfinite(relaxed).all() else math.inf
        calls, solver_steps = sum(run.calls for run in runs), sum(run.solver_steps for run in runs)
        return cls(
            proposal,
            effort,
            [record._replace(figures=None) for record in records],
            survey,
            cores=[run.cores for run in runs],
            depth=max(run.depth for run in runs),
            log_relaxed=float(relaxed.mean()) + scale,
            tree_variance=max(variance, (variance + between) / 2),
            kept=kept if proposal.formula.is_projected else 1.0,
            stuck=stuck,
            unsure=sum(run.unsure for run in runs),
            calls=calls,
            rescues=sum(run.calls * run.rescued / run.stuck for run in runs if run.calls),
            lane_steps=(sum(run.steps for run in runs) - solver_steps) / len(runs),
            steps_per_call=solver_steps / max(calls, 1),
            fewest_lanes=tuning.LANES_PER_ODDS * math.exp(min(proposal.steepest_paid(survey), 50)),
        )

    @property
    def lanes(self) -> int:
        return self.effort.blocks * _core.LANES

    @property
    def saw_solution(self) -> bool:
        return any(record.log_count > -math.inf for record in self.records)

    @property
    def is_telling(self) -> bool:
        """Whether enough lanes had a model to tell the count."""
        witnessed = self.kept - self.stuck * self.rescues / max(self.calls, 1)
        return self.tree_variance < math.inf and witnessed * self.lanes + self.rescues >= _FEWEST_MODELS

    @property
    def rescue_rate(self) -> float:
        return (self.rescues + 0.5) / (self.calls + 1)

    @property
    def log_count(self) -> float:
        """Where the trial is not telling, it is more of an upper bound."""
        share = self.kept if self.is_telling else max(self.kept, self.stuck * self.rescue_rate, 0.5 / self.lanes)
        return self.log_relaxed + math.log(share)

    @property
    def log_floor(self) -> float:
        """The count is almost surely above this."""
        least = min(record.log_count for record in self.records)
        return least - min(_FLOOR_DEVIATIONS * math.sqrt(self.variance) + 0.01, _MOST_LUCK)

    @property
    def variance(self) -> float:
        return self.tree_variance + sum(self.end_variances(self.kept)) if self.is_telling else math.inf

    def opinion(self, source: str) -> Opinion | None:
        if self.tree_variance == math.inf:
            return None
        variance = self.variance if self.is_telling else self.tree_variance + 1
        return Opinion(source, self.log_count, variance, RUNS, self.log_floor, self.records)

    def end_variances(self, kept: float) -> tuple[float, float]:
        """What the hidden variables add to the relative variance: through the lanes, and through the calls."""
        rate = self.rescue_rate if self.is_telling else min(0.5, kept / (self.stuck or 1))
        calls = (self.stuck / kept) ** 2 * rate * (1 - rate) * RUNS / max(self.calls, 1)
        return max(0.0, 1 / kept - 1) / self.lanes, calls


class Forecast(NamedTuple):
    """The cheapest replicate with a given variance, as multiples of a trial's lanes and calls."""

    lanes: float
    calls: float
    steps: float

    @classmethod
    def of(cls, trial: Trial, variance: float, aim: Aim) -> Forecast:
        if trial.tree_variance == math.inf:
            return cls(math.inf, math.inf, math.inf)
        is_guessed = not trial.is_telling and aim.log_guess > -math.inf
        log_count = min(trial.log_count, aim.log_guess) if is_guessed else trial.log_count
        at_end, of_calls = trial.end_variances(math.exp(max(log_count - trial.log_relaxed, -100)))
        # A logarithm falls short by half its variance, so one that is too low gives that away.
        shortfall = max(0.0, aim.log_floor - trial.log_count - 2 * math.sqrt(min(at_end + of_calls, 1)))
        # A small trial that falls short has lost something, which a few more lanes would not find.
        shortfall *= max(1.0, _SMALL_STEPS / trial.lane_steps)
        of_lanes = max(trial.tree_variance + at_end + 4 * shortfall, 1e-9)
        if trial.tree_variance > 1:
            # Far from the count, variance falls more slowly than the population grows.
            of_lanes += max(0.0, aim.log_guess - trial.log_count)
        call_steps = trial.steps_per_call * trial.calls / RUNS + 1
        lane_rate, call_rate = math.sqrt(of_lanes / trial.lane_steps), math.sqrt(of_calls / call_steps)
        scale = (lane_rate * trial.lane_steps + call_rate * call_steps) / variance
        lanes = max(scale * lane_rate, max(trial.fewest_lanes, _core.LANES) / trial.lanes)
        calls = max(scale * call_rate, 2 / trial.effort.calls)
        return cls(lanes, calls, lanes * trial.lane_steps + calls * call_steps)
