"""Estimators of a product of independent parts, and of a sum over disjoint regions."""

from __future__ import annotations

import math
from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from splitcount._estimation.estimator import Estimate, Estimator, Rough
from splitcount._model import amounts
from splitcount._model.amounts import Amount


class _Combination(Estimator):
    """Members are independent, and run the same number of replicates. The first speaks for all in the report."""

    def __init__(self, members: Sequence[Estimator]) -> None:
        self._members = members
        self._runs = [0] * len(members)
        self._doubted: list[bool] = []
        self.speak_for(members[0])

    def prepare(self) -> float:
        steps = sum(member.prepare() for member in self._members)
        self.speak_for(self._members[0])
        self.first_round = max(member.first_round for member in self._members)
        return steps

    def rough(self) -> Rough | None:
        roughs = [rough for member in self._members if (rough := member.rough())]
        if len(roughs) < len(self._members):
            return None
        return Rough(self._join([rough.log_count for rough in roughs]), sum(rough.steps for rough in roughs))

    def run(self, replicates: int) -> None:
        # Members that were not escalated keep their replicates, and wait for the others to catch up.
        wanted = min(self._runs) + replicates
        for index, member in enumerate(self._members):
            if self._runs[index] < wanted:
                member.run(wanted - self._runs[index])
                self._runs[index] = wanted

    def estimate(self, confidence: float) -> Estimate:
        estimates = [member.estimate(confidence) for member in self._members]
        self._doubted = [bool(estimate.doubts) for estimate in estimates]
        first = replace(
            estimates[0],
            replicates=min(estimate.replicates for estimate in estimates),
            doubts=next((estimate.doubts for estimate in estimates if estimate.doubts), ()),
            exhausted=any(estimate.exhausted for estimate in estimates),
        )
        return self._combine(estimates, first)

    def escalate(self) -> bool:
        for index in np.flatnonzero(self._doubted).tolist():
            if not self._members[index].escalate():
                return False
            self._runs[index] = 0
        return True

    @abstractmethod
    def _join(self, logs: list[float]) -> float:
        """The logarithm of the whole, from the members'."""

    @abstractmethod
    def _combine(self, estimates: list[Estimate], first: Estimate) -> Estimate: ...


def _all(values: list[float | None]) -> list[float] | None:
    present = [value for value in values if value is not None]
    return present if len(present) == len(values) else None


def _sure_bounds(estimates: list[Estimate]) -> list[float] | None:
    """Where all have an unbiased estimate, that gives the bound. The others' bounds are solutions that they saw."""
    unbiased = all(each.log_unbiased is not None for each in estimates)
    return None if unbiased else _all([each.log_lower_bound for each in estimates])


def product_of(members: Sequence[Estimator], factor: Amount = 1) -> Estimator:
    return members[0] if len(members) == 1 and factor == 1 else _Product(members, factor)


class _Product(_Combination):
    def __init__(self, members: Sequence[Estimator], factor: Amount) -> None:
        super().__init__(members)
        self._log_factor = amounts.log(factor)

    def saw_solution(self) -> bool:
        return all(member.saw_solution() for member in self._members)

    def _join(self, logs: list[float]) -> float:
        return self._log_factor + math.fsum(logs)

    def _combine(self, estimates: list[Estimate], first: Estimate) -> Estimate:
        def times(logs: list[float] | None) -> float | None:
            return None if logs is None else self._join(logs)

        errors = _all([each.rel_se for each in estimates])
        return replace(
            first,
            log_count=times(_all([each.log_count for each in estimates])),
            rel_se=None if errors is None else math.hypot(*errors),
            log_interval=None,
            log_lower_bound=times(_sure_bounds(estimates)),
            log_unbiased=times(_all([each.log_unbiased for each in estimates])),
            details={**first.details, "parts": len(estimates)},
        )


class Sum(_Combination):
    def saw_solution(self) -> bool:
        return any(member.saw_solution() for member in self._members)

    def _join(self, logs: list[float]) -> float:
        return float(np.logaddexp.reduce(logs))

    def _combine(self, estimates: list[Estimate], first: Estimate) -> Estimate:
        def plus(logs: list[float] | None) -> float | None:
            return None if logs is None else self._join(logs)

        logs, errors = _all([each.log_count for each in estimates]), _all([each.rel_se for each in estimates])
        log_count, rel_se = plus(logs), None
        if logs is not None and errors is not None and log_count is not None:
            rel_se = math.hypot(*(math.exp(log - log_count) * error for log, error in zip(logs, errors, strict=True)))
        return replace(
            first,
            log_count=log_count,
            rel_se=rel_se,
            log_interval=None,
            log_lower_bound=plus(_sure_bounds(estimates)),
            log_unbiased=plus(_all([each.log_unbiased for each in estimates])),
            details={**first.details, "regions": len(estimates)},
        )
