"""Every sampling method against brute force, in units of its own standard error."""

import math

import margin_cases
import numpy as np
import pytest
import small_formulas
import splitcount as sc
from commands import random_clauses
from instances import random_3sat

pytestmark = pytest.mark.filterwarnings("ignore::splitcount.SplitcountWarning")

CHAIN_METHODS = ["splitting", "classic", "capture-recapture", "extended-capture-recapture", "monte-carlo"]


def cases(kind, number):
    rng = np.random.default_rng(0)
    for seed in range(number):
        if kind == "cnf":
            clauses = random_clauses(13, 18 + seed % 20, seed)
            yield sc.CNF(clauses, 13), len(small_formulas.all_models(clauses, 13))
        else:
            problem = margin_cases.random_problem(kind, rng, size=7 if kind == "graph" else 6, forbid=seed % 2 * 0.15)
            yield problem, len(margin_cases.solutions(problem))


def standard_errors_off(result, count):
    """The interval is about two standard errors each way."""
    return (10**result.log10_count / count - 1) / (result.rel_error / 2)


@pytest.mark.parametrize("kind", ["cnf", *margin_cases.KINDS])
@pytest.mark.parametrize("method", CHAIN_METHODS)
def test_estimates_agree_with_brute_force(method, kind, no_exact_counters):
    errors = []
    for seed, (problem, count) in enumerate(cases(kind, 40 if method == "splitting" else 14)):
        result = sc.count(problem, method, seed=seed)
        assert result.method == method
        if result.status == "exact":
            assert result.count == count
        else:
            assert result.status == "converged" and result.rel_error <= 0.05
            errors.append(standard_errors_off(result, count))
    assert len(errors) >= 4
    assert np.abs(errors).max() < 4.5
    assert abs(np.sum(errors)) < 4 * math.sqrt(len(errors))


@pytest.mark.parametrize("method", CHAIN_METHODS[:4])
def test_independent_parts_multiply(method):
    clauses = random_clauses(110, 280, seed=1) if method == "splitting" else random_clauses(20, 50, seed=1)
    variables = max(abs(literal) for clause in clauses for literal in clause)
    twice = clauses + [[x + variables if x > 0 else x - variables for x in clause] for clause in clauses]
    one, both = (sc.count(sc.CNF(formula), method, seed=1) for formula in (clauses, twice))
    assert both.status == "converged"
    assert both.details.get("parts") == (2 if method == "splitting" else None)
    error = math.hypot(2 * one.rel_error, both.rel_error) / 2
    assert abs(both.log10_count - 2 * one.log10_count) * math.log(10) < 4.5 * error
    assert both.log10_lower_bound < both.log10_interval[0] + 1e-3


def test_extended_method_reaches_counts_beyond_the_plain_one():
    problem, count = sc.Margins([2] * 9, [2] * 9), 14_398_171_200
    result = sc.count(problem, "extended-capture-recapture", rel_error=0.1, seed=1)
    assert result.status == "converged" and abs(standard_errors_off(result, count)) < 4.5
    assert result.details["constraints"] > 0 and result.details["log10_share"] < -3


def test_a_tighter_target_gets_a_larger_population():
    problem = sc.Margins([2] * 12, [2] * 12)
    loose, tight = (sc.count(problem, "splitting", rel_error=error, seed=1) for error in (0.05, 0.005))
    assert tight.settings["population"] > loose.settings["population"]
    assert tight.status == "converged" and abs(standard_errors_off(tight, 21_959_547_410_077_200)) < 4.5


def test_classic_levels_hold_the_papers_columns():
    method = sc.Classic(population=5000, rho=0.5, final_population=20_000)
    result = sc.count(sc.DegreeSequence([5, 6, *[1] * 11]), method, replicates=1, seed=1)
    assert (result.status, result.interval, result.levels[-1]["threshold_score"]) == ("imprecise", None, 0)
    assert [level["population"] for level in result.levels[-3:]] == [5000, 20_000, 20_000]
    scores = [level["threshold_score"] for level in result.levels]
    assert scores == sorted(set(scores))
    for level in result.levels:
        assert level["screened"] <= level["elites"] == round(level["share"] * level["population"])
        assert level["best_score"] >= level["threshold_score"] == -2 * level["level"]
    assert result.levels[0]["share"] >= 0.5
    assert result.levels[-1]["log10_size"] == pytest.approx(result.log10_count)


def test_classic_scores_the_formula_as_it_was_given():
    clauses = [*random_clauses(14, 30), [15], [3, 3, -15, 4], [1, -1]]
    result = sc.count(sc.CNF(clauses, 16, multiplier=3), "classic", seed=1)
    assert result.levels[-1]["threshold_score"] == 32
    assert abs(standard_errors_off(result, 3 * len(small_formulas.all_models(clauses, 16)))) < 4.5


def test_classic_doubts_a_population_too_small_for_the_precision():
    result = sc.count(sc.CNF(random_clauses(60, 120)), sc.Classic(population=1000), rel_error=0.01, seed=1)
    assert result.status == "unreliable"


def test_classic_allows_for_a_threshold_that_could_go_either_way():
    # A level of this formula keeps almost exactly ρ, which lifts every run's estimate by 0.8% on average.
    result = sc.count(sc.CNF(random_3sat(24, 48), 24), "classic", replicates=400, seed=1)
    assert abs(standard_errors_off(result, 31_935)) < 2.5


def test_monte_carlo_without_a_hit_claims_nothing():
    result = sc.count(sc.CNF(random_clauses(100, 300)), "monte-carlo", replicates=3, seed=1)
    assert (result.status, result.count, result.details["hits"]) == ("imprecise", None, 0)


def test_monte_carlo_interval_is_binomial():
    from scipy.stats import binomtest

    result = sc.count(sc.Margins([2] * 6, [2] * 6), "monte-carlo", replicates=2, seed=1)
    expected = binomtest(result.details["hits"], result.details["draws"]).proportion_ci()
    assert result.log10_interval == pytest.approx(np.log10(np.multiply(expected, 15**6)))
