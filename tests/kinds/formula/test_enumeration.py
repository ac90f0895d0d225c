"""Stochastic enumeration against known counts."""

import math

import numpy as np
import pytest
import splitcount as sc
from instances import alike_basins, grid_cut_apart, hidden_basin, latin_squares, random_3sat
from small_formulas import all_models, uniformity_p_value

NAME = "stochastic-enumeration"


def known(counted):
    return sc.CNF(counted.clauses, counted.variables), counted.count


def counted_exactly(*arguments, **options):
    formula = sc.CNF(*arguments, **options)
    return formula, sc.count(formula, "exact").count


def cut_apart(side, failure):
    clauses, weights, count = grid_cut_apart(side, failure)
    return sc.CNF(clauses, show=set(map(abs, weights)), weights=weights), count


CASES = {
    "Latin squares": lambda: known(latin_squares(7)),
    "projected": lambda: counted_exactly(random_3sat(50, 150), 50, show=range(1, 26)),
    "XORs": lambda: counted_exactly(random_3sat(40, 80), 40, xors=random_3sat(40, 10)),
    "a network cut apart": lambda: cut_apart(4, 0.1),
    "alike basins": lambda: known(alike_basins()),
    "hidden basin": lambda: known(hidden_basin(free=70, locks=12, fan=35, switches=2)),
    "rare weights": lambda: cut_apart(5, 0.001),
}


def errors_off(result, count):
    """In half-widths of the interval, which are about two standard errors."""
    return abs(10 ** (result.log10_count - math.log10(count)) - 1) / max(result.rel_error, 1e-9)


@pytest.mark.parametrize("name", CASES)
def test_the_estimate_holds_the_count(name, no_exact_count_of_the_whole):
    formula, count = CASES[name]()
    result = sc.count(formula, NAME, rel_error=0.1, seed=1)
    assert result.status in ("converged", "exact") and result.method == NAME
    assert result.rel_error <= 0.1 and errors_off(result, count) < 2
    assert result.log10_lower_bound < math.log10(count) + 1e-9


def test_one_seed_gives_one_result_on_any_threads(no_exact_count_of_the_whole):
    formula = sc.CNF(random_3sat(50, 150), 50, show=range(1, 26))
    assert len({sc.count(formula, NAME, rel_error=0.2, seed=1, threads=n).log10_interval for n in (1, 3)}) == 1


def test_a_method_on_chains_leaves_a_projection_to_it():
    formula, count = CASES["projected"]()
    result = sc.count(formula, "splitting", rel_error=0.1, seed=1)
    assert result.method == NAME and errors_off(result, count) < 2
    assert any("in place of splitting" in note for note in result.notes)


def test_auto_turns_to_it_on_a_puzzle():
    formula, count = CASES["Latin squares"]()
    result = sc.count(formula, rel_error=0.1, seed=1)
    assert result.method == NAME and errors_off(result, count) < 2


@pytest.mark.filterwarnings("ignore::splitcount.SplitcountWarning")
def test_it_stops_at_the_time_limit_and_claims_nothing():
    result = sc.count(sc.CNF(random_3sat(2000, 8400)), NAME, seed=1, time_limit=1)
    assert (result.status, result.count) == ("no-solution-found", None)


def test_projected_draws_are_uniform(no_exact_counters):
    clauses, show = random_3sat(16, 52), range(1, 9)
    models = all_models(clauses, 16, show)
    assert uniformity_p_value(sc.sample(sc.CNF(clauses, 16, show=show), 80 * len(models), seed=1), models) > 1e-4


@pytest.mark.filterwarnings("ignore::splitcount.SplitcountWarning")
def test_weights_that_leave_the_count_to_a_few_models_are_counted_or_declined(no_exact_count_of_the_whole):
    """Untempered runs agree to the last digit on some of the heaviest models, and lose the rest."""
    vouched = 0
    for seed in range(16):
        rng = np.random.default_rng(seed)
        weights = {sign * variable: rng.choice([1e-8, 1]) for variable in range(1, 41) for sign in (1, -1)}
        formula, count = counted_exactly(random_3sat(40, 110, seed), 40, weights=weights)
        result = sc.count(formula, NAME, rel_error=0.1, replicates=24, seed=seed, time_limit=5)
        vouched += result.status == "converged"
        assert result.status != "converged" or errors_off(result, count) < 2, seed
    assert vouched >= 8
