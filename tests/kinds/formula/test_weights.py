"""Weights, projections and XORs together, against brute force."""

import pickle
import random
from decimal import Decimal
from fractions import Fraction

import pytest
import splitcount as sc
from instances import random_3sat, random_weights
from small_formulas import law_p_value, mixed_formula, weighted_models

POSITIVE = (1, 1, 2, Fraction(3, 10), Fraction(7, 10), Fraction(1, 3), 10**30, Fraction(1, 10**40))


def random_case(seed, choices, most_variables=11):
    """Every third formula is too dense for simplification, so that it reaches the counters."""
    rng = random.Random(seed)
    clauses, variables = mixed_formula(seed, most_variables)
    if seed % 3 == 0:
        clauses, variables = random_3sat(most_variables, 2 * most_variables, seed), most_variables
    names = range(1, variables + 1)
    weighted = rng.sample(names, rng.randint(0, variables))
    xors = [
        [rng.choice((1, -1)) * v for v in rng.choices(names, k=rng.randint(1, 9))]
        for _ in range(rng.choice((0, 0, 1, 3)))
    ]
    return (
        clauses,
        variables,
        {
            "show": sorted(rng.sample(names, rng.randint(0, variables))) if rng.random() < 0.5 else None,
            "weights": {sign * variable: rng.choice(choices) for variable in weighted for sign in (1, -1)},
            "xors": xors,
        },
    )


@pytest.mark.parametrize("choices", [POSITIVE, (*POSITIVE, 0, -1, -1, Fraction(-3, 10))], ids=["positive", "signed"])
def test_exact_counts_agree_with_brute_force(choices):
    for seed in range(500):
        clauses, variables, options = random_case(seed, choices)
        expected = sum(weighted_models(clauses, variables, **options).values())
        count = sc.count(sc.CNF(clauses, variables, **options), "exact", threads=1).count
        assert isinstance(count, Decimal) and abs(Fraction(count) - expected) <= abs(expected) / 10**12, seed


def test_exact_draws_follow_the_weights():
    p_values = []
    for seed in range(200):
        clauses, variables, options = random_case(seed, (0, 1, 1, 2, 3, Fraction(1, 3)), 8)
        if sum((law := weighted_models(clauses, variables, **options)).values()):
            p_values.append(
                law_p_value(sc.sample(sc.CNF(clauses, variables, **options), 2000, seed=seed, threads=1), law)
            )
    assert len(p_values) > 60 and min(p_values) > 1e-3 / len(p_values)


@pytest.mark.parametrize("show", [None, range(1, 8)], ids=["plain", "projected"])
def test_draws_by_replicates_follow_the_weights(show, no_exact_counters):
    clauses, weights = random_3sat(14, 40), random_weights(7)
    draws = sc.sample(sc.CNF(clauses, 14, show=show, weights=weights), 6000, seed=1)
    assert law_p_value(draws, weighted_models(clauses, 14, show, weights)) > 1e-4
    assert law_p_value(draws, weighted_models(clauses, 14, show)) < 1e-4


@pytest.mark.parametrize("method", ["splitting", "monte-carlo", "stochastic-enumeration"])
def test_estimates_hold_the_weighted_count(method, no_exact_counters):
    formula = sc.CNF(random_3sat(30, 60), 30, weights=random_weights(30))
    exact, result = sc.count(formula, "exact").count, sc.count(formula, method, seed=1)
    assert (result.status, result.method) == ("converged", method) and result.rel_error <= 0.05
    assert abs(result.count / exact - 1) < 2 * result.rel_error
    assert result.log10_lower_bound < exact.log10()


def test_counts_pass_the_range_of_a_double():
    weights = {sign * variable: "1e-400" for variable in range(1, 101) for sign in (1, -1)}
    result = sc.count(sc.CNF([[1, 2]], 100, weights=weights))
    assert result.count / Decimal("1e-40000") == pytest.approx(Decimal(3 * 2**98), rel=Decimal("1e-12"))
    assert sc.Result.from_json(result.to_json()) == result == pickle.loads(pickle.dumps(result))


def test_a_method_that_cannot_take_weights_names_those_that_can():
    with pytest.raises(sc.InputError, match=r"cannot take weights.*splitting"):
        sc.count(sc.CNF([[1, 2]], weights={1: 0.3}), "capture-recapture")


def test_negative_weights_cannot_be_drawn():
    with pytest.raises(sc.InputError, match="negative"):
        sc.sample(sc.CNF([[1, 2]], weights={1: -1, -1: 2}), 1)


def test_an_experiment_stores_weighted_counts_and_resumes(tmp_path):
    formula, store = sc.CNF(random_3sat(30, 60), 30, weights=random_weights(30)), tmp_path / "runs.jsonl"
    first = sc.experiment({"weighted": formula}, ["splitting", "exact"], runs=2, seed=1, store=store)
    written = store.read_text()
    again = sc.experiment({"weighted": formula}, ["splitting", "exact"], runs=2, seed=1, store=store)
    assert store.read_text() == written and str(again) == str(first)
    assert f"{sc.count(formula, 'exact').count:.8f}"[:-1] in str(first)
