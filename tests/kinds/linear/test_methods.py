"""Every method, and sampling, on linear systems."""

import itertools
import math
from collections import Counter

import numpy as np
import pytest
import splitcount as sc
from scipy import stats
from small_systems import contingency_tables, knapsack, latin_squares, queens, solutions, table_matrix

WIDE = [2**75 + 3**k for k in range(20, 32)]
KNOWN = {
    "queens": (queens(9), 352),
    "latin squares": (latin_squares(4), 576),
    "knapsack": knapsack(60),
    "0/1 tables": (contingency_tables([2] * 5, [2] * 5, most=1), 2040),
    "tables": (contingency_tables([3] * 4, [3] * 4), 2008),
    "coins": (sc.LinearSystem([[2, 3, 5, 7]], lower=200, upper=200, bounds=(0, None)), 7190),
    "wide 0/1": (sc.LinearSystem([WIDE], upper=3 * 2**75 + 3**30, bounds=(0, 1)), 199),
    "wide box": (sc.LinearSystem([[1, 1, 1]], upper=10**15, bounds=(0, None)), math.comb(10**15 + 3, 3)),
}


def assert_close(result, truth):
    assert result.status == "converged"
    assert result.rel_error <= 0.05
    assert abs(result.count / truth - 1) <= 2 * result.rel_error + 1 / truth  # about four standard errors


@pytest.mark.parametrize("name", KNOWN)
def test_splitting_agrees_with_known_counts(name):
    system, truth = KNOWN[name]
    assert_close(sc.count(system, "splitting", seed=1), truth)


@pytest.mark.parametrize("method", ["classic", "capture-recapture", "extended-capture-recapture", "monte-carlo"])
@pytest.mark.parametrize("name", ["0/1 tables", "tables"])
def test_the_papers_methods(method, name):
    system, truth = KNOWN[name]
    assert_close(sc.count(system, method, seed=1), truth)


def test_threads_do_not_change_the_estimate():
    for name in ("0/1 tables", "tables"):
        one, two = (sc.count(KNOWN[name][0], "splitting", seed=3, threads=threads) for threads in (1, 2))
        assert one.interval == two.interval


@pytest.mark.parametrize("method", ["exact", "splitting"])
def test_one_problem_as_a_formula_a_table_and_a_system(method):
    rows, columns = [2, 2, 1, 3], [2, 1, 2, 2, 1]
    clauses = []
    for line, total in zip(table_matrix(4, 5), rows + columns, strict=True):
        cells = (np.flatnonzero(line) + 1).tolist()
        clauses += [[-cell for cell in chosen] for chosen in itertools.combinations(cells, total + 1)]
        clauses += [list(chosen) for chosen in itertools.combinations(cells, len(cells) - total + 1)]
    choices = [[row for row in itertools.product((0, 1), repeat=5) if sum(row) == total] for total in rows]
    truth = sum(list(map(sum, zip(*table, strict=True))) == columns for table in itertools.product(*choices))
    for problem in (sc.CNF(clauses), sc.Margins(rows, columns), contingency_tables(rows, columns, most=1)):
        result = sc.count(problem, method, seed=1)
        if method == "exact":
            assert result.count == truth
        else:
            assert_close(result, truth)


def test_small_samples_are_uniform():
    case = ([[2, -1, 3], [1, 1, 1]], [1, None], [6, 3], [(-2, 3)] * 3)
    seen = Counter(
        map(
            tuple,
            sc.sample(sc.LinearSystem(case[0], lower=case[1], upper=case[2], bounds=case[3]), 5000, seed=1).tolist(),
        )
    )
    assert set(seen) == set(solutions(*case))
    assert stats.chisquare(list(seen.values())).pvalue > 1e-3


def test_samples_beyond_the_exact_counter_have_the_right_law():
    # A coordinate of a uniform point of a large simplex has a beta distribution.
    size, dimensions = 10**8, 4
    drawn = sc.sample(sc.LinearSystem([[1] * dimensions], lower=size, upper=size, bounds=(0, None)), 300, seed=1)
    assert (drawn.sum(axis=1) == size).all() and (drawn >= 0).all()
    for coordinate in drawn.T / size:
        assert stats.kstest(coordinate, stats.beta(1, dimensions - 1).cdf).pvalue > 1e-3
