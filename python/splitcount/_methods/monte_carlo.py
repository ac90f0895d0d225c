"""Crude Monte Carlo: the share of uniform draws from the whole space that are solutions."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

from splitcount import _core
from splitcount._estimation.pilot import Aim, Pilot, Request
from splitcount._estimation.plan import Estimate, Plan, Record
from splitcount._methods.chains.part import ChainPart, chains_of

_BITS_PER_REPLICATE = 1 << 23
_STEPS_PER_BIT = 0.05


@dataclass(frozen=True, eq=False, kw_only=True)
class MonteCarloPlan(Plan):
    method = "monte-carlo"
    advice = "Solutions are too rare for Monte Carlo: use the splitting method."
    needs_audit = False  # Every solution has the same chance in every draw.

    part: ChainPart
    blocks: int
    log_space: float

    def replicate(self, indices: range, draws: int, control: _core.Control) -> list[Record]:
        hits = chains_of(self.part, control).monte_carlo(self.blocks, self.key, (indices.start, indices.stop), control)
        logs = [self.log_space + math.log(each / (self.blocks * _core.LANES)) if each else -math.inf for each in hits]
        return [Record(log, log, self.steps, figures=each) for log, each in zip(logs, hits, strict=True)]

    def combine(self, records: Sequence[Record], confidence: float) -> Estimate:
        hits, draws = sum(record.figures for record in records), self.blocks * _core.LANES * len(records)
        details = {"draws": draws, "hits": hits}
        if hits == 0:
            return Estimate(details=details)
        low, high = _binomial_interval(hits, draws, confidence)
        return Estimate(
            log_count=self.log_space + math.log(hits / draws),
            rel_se=math.sqrt((1 - hits / draws) / hits),
            log_interval=(self.log_space + math.log(low), self.log_space + math.log(high)),
            details=details,
        )


def _binomial_interval(hits: int, draws: int, confidence: float) -> tuple[float, float]:
    """Clopper and Pearson's."""
    from scipy.special import betaincinv

    tail = (1 - confidence) / 2
    high = 1.0 if hits == draws else float(betaincinv(hits + 1, draws - hits, 1 - tail))
    return float(betaincinv(hits, draws - hits + 1, tail)), high


class _NoPilot(Pilot):
    """There is nothing to choose."""

    method = name = MonteCarloPlan.method

    def __init__(self, part: ChainPart, request: Request) -> None:
        self._part, self._request = part, request

    def plan(self, aim: Aim) -> Plan:
        chains, steps = chains_of(self._part, self._request.control), _STEPS_PER_BIT * _BITS_PER_REPLICATE
        blocks = max(1, _BITS_PER_REPLICATE // (8 * chains.chain_bytes * _core.LANES))
        key, part, log_space = self._request.key, self._part, chains.log_space
        return MonteCarloPlan(
            key=key, target_se=aim.target_se, steps=steps, part=part, blocks=blocks, log_space=log_space
        )


def pilots(part: ChainPart, request: Request) -> Sequence[Pilot]:
    return [_NoPilot(part, request)]
