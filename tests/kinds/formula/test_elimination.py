"""Bucket elimination on formulas, against the other exact counters."""

import math
import random
from collections import Counter

import pytest
import splitcount as sc
from commands import random_clauses
from scipy import stats
from splitcount._estimation import tuning
from splitcount._kinds.formula.clauses import Clauses
from splitcount._methods.elimination.exact import Elimination


def by_elimination(patch):
    patch.setattr(Clauses, "counters", lambda part, *, sampling: [Elimination(part, sampling=sampling)])


def banded(seed, variables=300):
    """Its width is small, and its count has far more digits than a double."""
    rng = random.Random(seed)
    spans = [range(start, start + 12) for start in range(1, variables - 10) for _ in range(2)]
    return [[rng.choice([-1, 1]) * each for each in rng.sample(span, rng.choice([3, 3, 4, 8]))] for span in spans]


@pytest.mark.parametrize("seed", range(6))
def test_every_digit_agrees_with_search(seed, monkeypatch):
    weights = {variable: 10.0 ** -(variable % 200 + 0.5) for variable in range(1, 301)}
    formulas = [sc.CNF(banded(seed)), sc.CNF(banded(seed), weights=weights)]
    monkeypatch.setattr(tuning, "ELIMINATION_SHARE", 0)
    whole, weighted = (sc.count(formula, "exact").count for formula in formulas)
    monkeypatch.undo()
    by_elimination(monkeypatch)
    assert sc.count(formulas[0], "exact").count == whole > 2**100
    assert abs(sc.count(formulas[1], "exact").count / weighted - 1) < 1e-13


def test_draws_follow_the_weights(monkeypatch):
    by_elimination(monkeypatch)
    clauses = random_clauses(9, 22, seed=3)
    rows = [tuple(bits >> place & 1 for place in range(9)) for bits in range(512)]
    models = [row for row in rows if all(any(row[abs(x) - 1] == (x > 0) for x in clause) for clause in clauses)]
    weights = [math.prod(0.3 if value else 0.7 for value in row[:4]) for row in models]
    draws = sc.sample(sc.CNF(clauses, weights=dict.fromkeys(range(1, 5), 0.3)), 20_000, seed=1)
    seen = Counter(map(tuple, draws.tolist()))
    expected = [20_000 * weight / sum(weights) for weight in weights]
    assert set(seen) <= set(models) and stats.chisquare([seen[row] for row in models], expected).pvalue > 1e-3
