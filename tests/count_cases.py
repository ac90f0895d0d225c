"""Small tables of counts, listed by brute force."""

import itertools
import math
from collections import Counter

import numpy as np
import splitcount as sc


def tables_of(rows, columns, forbidden=()):
    """Each as a tuple of rows."""
    if not rows:
        return [] if any(columns) else [()]
    ranges = [range(1 if (0, j) in forbidden else min(rows[0], left) + 1) for j, left in enumerate(columns)]
    later = {(i - 1, j) for i, j in forbidden}
    return [
        (first, *rest)
        for first in itertools.product(*ranges)
        if sum(first) == rows[0]
        for rest in tables_of(rows[1:], [left - x for left, x in zip(columns, first, strict=True)], later)
    ]


def solutions(problem):
    return tables_of(problem.rows, problem.columns, problem.forbidden)


def random_problem(rng, feasible=False):
    shape = rng.integers(1, 5, 2)
    table, forbidden = rng.poisson(rng.uniform(0.3, 1.5), shape), rng.random(shape) < rng.choice([0, 0.15, 0.4])
    if feasible or rng.random() < 0.7:
        table[forbidden] = 0
    return sc.IntegerMargins(table.sum(axis=1), table.sum(axis=0), list(map(tuple, np.argwhere(forbidden))))


def as_tuples(tables):
    return [tuple(map(tuple, table)) for table in np.asarray(tables).tolist()]


def sigmas_off(draws, weights):
    """How far the draws are from the law with these weights. The cube root of χ² is close to normal."""
    seen, scale, freedom = Counter(draws), len(draws) / sum(weights.values()), len(weights) - 1
    assert set(seen) <= set(weights)
    statistic = sum((seen[key] - scale * weight) ** 2 / (scale * weight) for key, weight in weights.items())
    return ((statistic / freedom) ** (1 / 3) - 1 + 2 / (9 * freedom)) / math.sqrt(2 / (9 * freedom))
