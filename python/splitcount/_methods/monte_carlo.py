"""Crude Monte Carlo: the share of uniform draws from the whole space that are solutions."""

from __future__ import annotations

import math
from collections.abc import Sequence

from splitcount import _core
from splitcount._estimation.chain_part import ChainPart
from splitcount._estimation.combining import product_of
from splitcount._estimation.estimator import Estimate, Estimator, Numbered, Request

_BITS_PER_REPLICATE = 1 << 23


class MonteCarlo(Numbered):
    name = "monte-carlo"
    advice = "Solutions are too rare for Monte Carlo: use the splitting method."

    def __init__(self, part: ChainPart, key: _core.Key, control: _core.Control) -> None:
        self._chains, self._key, self._control = part.chains(control), key, control
        self._blocks = max(1, _BITS_PER_REPLICATE // (8 * self._chains.chain_bytes * _core.LANES))
        self._hits: list[int] = []

    def _run(self, indices: tuple[int, int]) -> None:
        self._hits += self._chains.monte_carlo(self._blocks, self._key, indices, self._control)

    def estimate(self, confidence: float) -> Estimate:
        each, log_space = self._blocks * _core.LANES, self._chains.log_space
        hits, draws = sum(self._hits), each * len(self._hits)
        details = {"draws": draws, "hits": hits}
        if hits == 0:
            return Estimate(len(self._hits), details=details)
        early = self._hits[: self.first_round]
        rel_se = math.sqrt((1 - hits / draws) / hits)
        low, high = _binomial_interval(hits, draws, confidence)
        return Estimate(
            replicates=len(self._hits),
            log_count=log_space + math.log(hits / draws),
            rel_se=rel_se,
            log_interval=(log_space + math.log(low), log_space + math.log(high)),
            log_lower_bound=log_space + math.log(low),
            log_unbiased=log_space + math.log(sum(early) / (each * len(early))) if any(early) else -math.inf,
            details=details,
        )


def _binomial_interval(hits: int, draws: int, confidence: float) -> tuple[float, float]:
    """Clopper and Pearson's."""
    from scipy.special import betaincinv

    tail = (1 - confidence) / 2
    high = 1.0 if hits == draws else float(betaincinv(hits + 1, draws - hits, 1 - tail))
    return float(betaincinv(hits, draws - hits + 1, tail)), high


def estimator(parts: Sequence[ChainPart], request: Request) -> Estimator:
    return product_of([MonteCarlo(part, request.key.child(i), request.control) for i, part in enumerate(parts)])
