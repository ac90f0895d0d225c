"""Draws from a tree of cases: exactly where a case was counted exactly, and else from independent replicates."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from splitcount import _core
from splitcount._estimation import tuning
from splitcount._estimation.attempts import DRAWS, Rules
from splitcount._estimation.cases import Case, Product
from splitcount._estimation.pilot import Entry
from splitcount._estimation.replicates import Goal, Replicates
from splitcount._estimation.search import Search
from splitcount._model.errors import SamplingError
from splitcount._model.part import Draws, Part, Reduction, Sampler

# Of the count behind the draws.
_GOAL = Goal(0.05, 0.95)
# After a split, the sides are drawn in proportion to their estimates.
_SPLIT_GOAL = Goal(0.01, 0.95)
_EXACT_STEPS = 4e7
# Draws from one run are correlated. This is how much that may add to the variance of a mean over the draws.
_EXCESS_VARIANCE = 0.25
_RUNS_SHUFFLED_TOGETHER = 16


def audited_sampler(
    part: Part, entries: Sequence[Entry], key: _core.Key, control: _core.Control
) -> tuple[Sampler, str | None]:
    """The text is why it cannot be vouched for."""
    rules = Rules("auto", entries, _GOAL, control, sampling=True, steps_in_doubt=tuning.PATIENCE_STEPS)
    search = Search(Reduction(1, (part,)), rules, key)
    search.root.count_easy_cases(_EXACT_STEPS)
    search.run(_GOAL)
    [top] = search.root.cases
    if top.sides and search.is_audited:
        search.run(_SPLIT_GOAL)
        search.goal = _GOAL
    if top.count == 0:
        raise SamplingError("There is no solution to draw.")
    if (sampler := _of_case(top, control)) is None:
        raise SamplingError("no solution was found, and none was ruled out")
    return sampler, None if search.is_audited else [*top.open_doubts, "The audit did not end."][0]


def _of_case(case: Case, control: _core.Control) -> Sampler | None:
    if case.count is not None and "counters" in vars(case) and case.counters.winner:
        return case.counters.winner.sampler
    sides = [(side.standing.figure, sampler) for side in case.sides if (sampler := _of_product(side, control))]
    has_own = case.replicates is not None and case.replicates.estimate.log_count is not None
    if sides and not (has_own and np.logaddexp.reduce([log for log, _ in sides]) < case.standing.figure - 0.1):
        return _mixture(sides)
    return _FromReplicates(case.part, case.replicates, control) if case.replicates and has_own else None


def _of_product(product: Product, control: _core.Control) -> Sampler | None:
    samplers = [sampler for case in product.cases if product.count != 0 and (sampler := _of_case(case, control))]
    if (lift := product.reduction.lift) is None or product.count == 0 or len(samplers) < len(product.cases):
        return None

    def draw(n: int, key: _core.Key) -> Draws:
        parts = [sampler(n, key.child(index)) for index, sampler in enumerate(samplers)]
        return lift(parts, n, np.random.default_rng(key.seed()))

    return draw


def _mixture(sides: Sequence[tuple[float, Sampler]]) -> Sampler:
    logs = np.array([log for log, _ in sides])

    def draw(n: int, key: _core.Key) -> Draws:
        rng = np.random.default_rng(key.seed())
        sizes = rng.multinomial(n, (weights := np.exp(logs - logs.max())) / weights.sum()).tolist()
        drawn = [sides[index][1](size, key.child(index)) for index, size in enumerate(sizes) if size]
        return np.concatenate(drawn)[rng.permutation(n)]

    return draw


class _FromReplicates:
    """Runs give draws in proportion to their own estimates, which makes every solution equally likely."""

    def __init__(self, part: Part, replicates: Replicates, control: _core.Control) -> None:
        self._part, self._plan, self._control, self._next = part, replicates.plan, control, len(replicates)
        self._log_full_count = max(record.log_unbiased for record in replicates.records)
        drawn = [record.draws for record in replicates.records if record.draws is not None]
        self._each = max(1, int(min([DRAWS, *map(len, drawn), _EXCESS_VARIANCE / _intraclass_correlation(drawn)])))

    def __call__(self, n: int, key: _core.Key) -> Draws:
        rng, pool = np.random.default_rng(key.seed()), list[Draws]()
        while (drawn := sum(map(len, pool))) < n:
            runs = max(2, min(_RUNS_SHUFFLED_TOGETHER, math.ceil((n - drawn) / self._each)))
            indices, self._next = range(self._next, self._next + runs), self._next + runs
            for record in self._plan.replicate(indices, self._each, self._control):
                if record.draws is not None:
                    taken = rng.binomial(self._each, math.exp(min(record.log_unbiased - self._log_full_count, 0)))
                    pool.append(self._part.as_draws(record.draws[:taken]))
        return np.concatenate(pool)[rng.permutation(drawn)[:n]]


def _intraclass_correlation(runs: list[Draws]) -> float:
    """Between two draws of one run, over all coordinates."""
    if len(runs) < 2:
        return 1.0
    within = float(np.mean([draws.var(axis=0, ddof=1).sum() for draws in runs]))
    between = float(np.var([draws.mean(axis=0) for draws in runs], axis=0, ddof=1).sum()) - within / len(runs[0])
    return between / (between + within) if between > 0 else 1e-9
