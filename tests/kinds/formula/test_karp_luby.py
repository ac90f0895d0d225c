"""An OR of rare terms, against exact counts and Bonferroni's bounds."""

import random

import numpy as np
import pytest
import splitcount as sc
from commands import random_clauses
from file_reading import read
from small_networks import rare_terms


@pytest.mark.parametrize("chance", [1e-2, 1e-6, 1e-60])
def test_a_rarer_event_takes_no_more_trials(chance):
    text, lower, upper = rare_terms(150, 400, 4, chance)
    result = sc.count(read(text), seed=1)
    assert (result.method, result.status) == ("karp-luby", "converged") and result.details["trials"] < 50_000
    assert lower * (1 - 2 * result.rel_error) <= float(result.count) <= upper * (1 + 1e-6)
    assert 10**result.log10_upper_bound == pytest.approx(upper, rel=1e-4, abs=0)


def circuit(seed, scale):
    """An AND of two ORs of ANDs that share their inputs, as plain clauses, beside a small independent part."""
    rng, clauses, gates = random.Random(seed), [[21, 22]], range(23, 53)
    for gate in gates:
        inputs = [each * (-1 if rng.random() < 0.1 else 1) for each in rng.sample(range(1, 21), 3)]
        clauses += [[-gate, each] for each in inputs] + [[gate, *(-each for each in inputs)]]
    weights = {variable: scale * rng.uniform(0.1, 1) for variable in range(1, 23)}
    return sc.CNF([*clauses, gates[:15], gates[15:]], weights=weights)


def test_intervals_hold_the_count():
    errors = []
    for seed in range(60):
        formula = circuit(seed // 10, [0.5, 0.05, 1e-9][seed % 3])
        truth, result = sc.count(formula, "exact"), sc.count(formula, "karp-luby", seed=seed)
        assert result.status == "converged" and result.log10_upper_bound >= truth.log10_count
        errors.append(float(truth.count / result.count - 1) / result.rel_error)
    assert sum(abs(error) <= 1 for error in errors) >= 53 and max(map(abs, errors)) < 2


def test_a_long_dnf_whose_terms_overlap():
    rng, holds = random.Random(0), np.zeros([2] * 20, dtype=bool)
    terms = [[rng.choice([-1, 1]) * each for each in rng.sample(range(1, 21), 13)] for _ in range(1200)]
    for term in terms:
        holds[tuple(1 if each in term else 0 if -each in term else slice(None) for each in range(1, 21))] = True
    dnf = read("p dnf 20 1200\n" + "".join(f"{' '.join(map(str, term))} 0\n" for term in terms))
    result = sc.count(dnf, "karp-luby", given=[1], rel_error=0.01, seed=1)
    assert result.settings["terms"] == sum(-1 not in term for term in terms)
    assert abs(holds[1].sum() / result.count - 1) < 2 * result.rel_error <= 0.02


def test_draws_come_from_all_the_terms():
    text, _, _ = rare_terms(150, 400, 4, 1e-6)
    terms = {tuple(map(int, line.split()[:-1])) for line in text.splitlines()[151:]}
    drawn = [tuple(np.flatnonzero(draw) + 1) for draw in sc.sample(read(text), 8000, seed=1)]
    counts = np.array([drawn.count(term) for term in terms])
    assert counts.sum() > 7990 and counts.min() > 0 and 0.75 < counts.var() / counts.mean() < 1.3


def test_a_hidden_variable_that_is_no_gate_is_refused():
    with pytest.raises(sc.InputError, match="gate"):
        sc.count(sc.CNF(random_clauses(60, 180), show=range(1, 21)), "karp-luby")
