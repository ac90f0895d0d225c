"""Mini-buckets, against exact counts."""

import math

import numpy as np
import pytest
import splitcount as sc
from small_networks import spin_glass
from splitcount._estimation import tuning


def errors(problem, seeds, **options):
    """In units of each run's own half-width."""
    truth = sc.count(problem, "exact").log10_count
    results = [sc.count(problem, "mini-buckets", seed=seed, **options) for seed in seeds]
    assert all(result.status == "converged" and result.rel_error <= 0.05 for result in results)
    assert all(truth <= result.log10_upper_bound >= result.log10_interval[1] for result in results)
    return np.array([(10 ** (truth - result.log10_count) - 1) / result.rel_error for result in results])


@pytest.mark.parametrize("is_audited", [False, True])
def test_intervals_hold_the_count(is_audited, monkeypatch):
    monkeypatch.setattr(tuning, "FIRST_ENTRIES", 2000)
    monkeypatch.setattr(tuning, "LEAST_LOOSE_ENTRIES", 0)
    monkeypatch.setattr(tuning, "TIGHT_WORTH", 0 if is_audited else 100)
    found = errors(spin_glass(20, strength=0.5), range(12))
    assert (abs(found) <= 1).sum() >= 10 and abs(found).max() < 2 and found.std() > 0.05


def test_a_formula_is_estimated_through_its_exactly_one_groups():
    # The proper colourings of a wheel of 9 spokes with 5 colours.
    def colour(node):
        return range(5 * node + 1, 5 * node + 6)

    edges = [(node, (node + 1) % 9) for node in range(9)] + [(node, 9) for node in range(9)]
    clauses = [list(colour(node)) for node in range(10)]
    clauses += [[-a, -b] for node in range(10) for a in colour(node) for b in colour(node) if a < b]
    clauses += [[-a, -b] for ends in edges for a, b in zip(*map(colour, ends), strict=True)]
    result = sc.count(sc.CNF(clauses), "mini-buckets", seed=1)
    assert result.status == "converged" and abs(result.count / (5 * (3**9 - 3)) - 1) <= result.rel_error
    assert result.log10_upper_bound == pytest.approx(math.log10(5 * (3**9 - 3)), abs=1e-6)
    assert "At most" in str(result)


def test_auto_finds_both_modes_of_a_magnet_too_wide_to_count():
    pairs = [((a, b), np.exp([[0.15, 0], [0, 0.15]])) for a in range(50) for b in range(a)]
    network = sc.FactorGraph([2] * 50, pairs + [([node], [1, 1.02]) for node in range(50)])
    truth = sum(math.comb(50, k) * 1.02**k * math.exp(0.15 * (1225 - k * (50 - k))) for k in range(51))
    first, second = (sc.count(network, seed=3, threads=threads) for threads in (1, 3))
    assert (first.method, first.status, first.count) == ("mini-buckets", "converged", second.count)
    assert abs(float(first.count) / truth - 1) < 2 * first.rel_error <= 0.1


def test_a_bound_of_0_is_an_exact_count():
    triangle = sc.FactorGraph([2] * 3, [(pair, 1 - np.eye(2)) for pair in ((0, 1), (1, 2), (0, 2))])
    result = sc.count(triangle, "mini-buckets")
    assert (result.status, result.count, result.log10_upper_bound) == ("exact", 0, -math.inf)


def test_a_projection_is_refused():
    rng = np.random.default_rng(0)
    clauses = [(rng.permutation(60)[:3] + 1) * rng.choice([-1, 1], 3) for _ in range(180)]
    with pytest.raises(sc.InputError, match="projection"):
        sc.count(sc.CNF(clauses, show=range(1, 21)), "mini-buckets")
