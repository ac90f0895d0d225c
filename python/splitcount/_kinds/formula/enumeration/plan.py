"""Stochastic enumeration's replicates: independent SMC runs by the pilot's proposal."""

from __future__ import annotations

import math
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from splitcount import _core
from splitcount._estimation.averaging import Average
from splitcount._estimation.opinion import Floats
from splitcount._estimation.plan import Estimate, Plan, Record
from splitcount._kinds.formula.clauses import dimacs
from splitcount._kinds.formula.enumeration.diagnostics import diagnostic_proposals
from splitcount._kinds.formula.enumeration.proposal import NO_CLAUSES, Effort, Literals, Proposal
from splitcount._model.divisible import Literal

FEWEST_CALLS = 8

_ROUNDING_PER_LEVEL = 3e-8
# Replicates can agree far more closely than the audit has looked, so a first round claims no less than this of its aim.
_LEAST_ERROR = 0.8


@dataclass(frozen=True, eq=False, kw_only=True)
class EnumerationPlan(Plan):
    method = "stochastic-enumeration"

    proposal: Proposal
    survey: Floats
    effort: Effort
    runs: int
    """A replicate is the mean of this many, where one population cannot be large enough."""
    order: str
    cubes: Literals = field(default_factory=lambda: NO_CLAUSES)

    def replicate(self, indices: range, draws: int, control: _core.Control) -> list[Record]:
        every = range(indices.start * self.runs, indices.stop * self.runs)
        runs = self.proposal.run(self.effort, self.key, every, draws, control, cubes=self.cubes)
        return [self._mean(runs[place * self.runs :][: self.runs], index) for place, index in enumerate(indices)]

    def _mean(self, records: Sequence[Record], index: int) -> Record:
        """Its figures are, over its estimate, the weight that was stuck and that left unsure. Then its calls."""
        average, runs = Average.of([record.log_count for record in records]), [each.figures[0] for each in records]
        figures = np.mean(
            [(run.stuck / (run.kept or 1), run.unsure / (run.kept or 1), run.calls) for run in runs], axis=0
        )
        drawn = [
            (ratio, each.draws) for ratio, each in zip(average.ratios, records, strict=True) if each.draws is not None
        ]
        draws = drawn[0][1] if drawn else None
        if draws is not None and len(drawn) > 1:
            rng = np.random.default_rng(self.key.child(index).seed())
            chosen = rng.choice(len(drawn), len(draws), p=[ratio / len(records) for ratio, _ in drawn])
            draws = np.stack([drawn[run][1][row] for row, run in enumerate(chosen)])
        return Record(average.log_mean, average.log_mean, sum(each.steps for each in records), draws, figures)

    def combine(self, records: Sequence[Record], confidence: float) -> Estimate:
        average, runs = Average.of([record.log_count for record in records]), len(records) * self.runs
        stuck, unsure, calls = np.mean([record.figures for record in records], axis=0).tolist()
        # Lanes that the solver was not asked about may hold 3 / calls of the stuck weight, though none so far did.
        unseen = 1.5 * stuck / max(calls * runs, 1)
        least = _LEAST_ERROR * self.target_se * math.sqrt(self.first_round / max(len(records), self.first_round))
        least += _ROUNDING_PER_LEVEL * self.proposal.formula.variables
        gave_up = f"The solver gave up on assignments that may add {unsure:.1%} to the count."
        return Estimate(
            log_count=average.log_mean if average.log_mean > -math.inf else None,
            rel_se=None if average.rel_se is None else math.hypot(average.rel_se, unseen) + unsure,
            least_se=least,
            doubts=(gave_up,) if unsure > self.target_se / 4 else average.doubts("lanes"),
            details={"replicate_spread": average.spread, "solver_calls": round(calls * runs)},
            settings={"population": self.effort.blocks * _core.LANES, "descents": self.runs, "order": self.order},
        )

    def diagnostic_plans(self) -> Iterator[tuple[str, Plan]]:
        for name, proposal in diagnostic_proposals(self.proposal, self.survey):
            yield name, replace(self._lighter(0.5, name), proposal=proposal)

    def seeded(self, cubes: Sequence[Sequence[Literal]], share: float) -> Plan | None:
        if not self.proposal.formula.has_binary_draws:
            return None
        ended = np.concatenate([np.append(dimacs(cube), np.int32(0)) for cube in cubes])
        return replace(self._lighter(share, str(cubes[0])), cubes=ended)

    def _lighter(self, share: float, name: str) -> EnumerationPlan:
        """With a key of its own, past those of the replicates."""
        blocks, calls, steps_per_call = self.effort
        effort = Effort(math.ceil(share * blocks), max(math.ceil(share * calls), FEWEST_CALLS), steps_per_call)
        key = self.key.child(2**63 + zlib.crc32(name.encode()))
        return replace(self, key=key, effort=effort, steps=self.steps * effort.blocks / blocks)
