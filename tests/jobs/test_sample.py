import math

import margin_cases
import numpy as np
import pytest
import small_formulas
import splitcount as sc
from commands import random_clauses
from instances import hidden_basin
from scipy.stats import chisquare
from splitcount._estimation import tuning
from splitcount._estimation.drawing import _FromReplicates, _intraclass_correlation


def lonely_model(variables=8):
    """One model that no flip reaches, beside a cube of the others."""
    return [[-1, other] for other in range(2, variables + 1)], variables


@pytest.mark.parametrize("formula", [lonely_model(), (random_clauses(12, 25), 12), (random_clauses(14, 48, 1), 14)])
def test_estimated_draws_are_uniform(formula, no_exact_counters):
    models = small_formulas.all_models(*formula)
    draws = sc.sample(sc.CNF(*formula), 60 * len(models), seed=1)
    assert small_formulas.uniformity_p_value(draws, models) > 1e-4


def test_a_biased_sampler_fails_that_test(no_exact_counters, monkeypatch):
    fair = _FromReplicates.__call__

    def biased(self, n, key):
        first, second = fair(self, n, key.child(0)), fair(self, n, key.child(1))
        return np.where((first[:, :1] == 0) & (np.arange(n)[:, None] % 3 == 0), second, first)

    monkeypatch.setattr(_FromReplicates, "__call__", biased)
    formula = random_clauses(12, 25), 12
    models = small_formulas.all_models(*formula)
    draws = sc.sample(sc.CNF(*formula), 60 * len(models), seed=1)
    assert small_formulas.uniformity_p_value(draws, models) < 1e-4


@pytest.mark.parametrize("kind", margin_cases.KINDS)
def test_draws_with_forbidden_cells_are_uniform(kind):
    rng, tested = np.random.default_rng(0), 0
    while tested < 4:
        problem = margin_cases.random_problem(kind, rng, size=7, forbid=0.25)
        tally = dict.fromkeys(margin_cases.solutions(problem), 0)
        if 5 <= len(tally) <= 300:
            tested += 1
            for draw in sc.sample(problem, 40 * len(tally), seed=tested):
                tally[tuple(sorted(map(tuple, (np.argwhere(draw) if kind == "table" else draw).tolist())))] += 1
            assert chisquare(list(tally.values())).pvalue > 1e-4


def test_the_correlation_sees_runs_that_keep_to_themselves():
    rng = np.random.default_rng(0)
    assert _intraclass_correlation([rng.integers(2, size=(200, 30)) for _ in range(24)]) < 0.002
    assert _intraclass_correlation([rng.random((200, 30)) < rng.uniform(0.2, 0.8, 30) for _ in range(24)]) > 0.1


def basin_and_its_share():
    """The basin is where both switches are true."""
    basin = hidden_basin(free=70, locks=12, fan=35, switches=2)
    inside = sc.CNF([*basin.clauses, [basin.variables], [basin.variables - 1]], basin.variables)
    return sc.CNF(basin.clauses, basin.variables), sc.count(inside, "exact").count / basin.count


def test_draws_reach_a_hidden_basin(request):
    formula, share = basin_and_its_share()
    request.getfixturevalue("no_exact_count_of_the_whole")
    draws = sc.sample(formula, 3000, seed=1)
    assert share > 0.9 and abs(draws[:, -2:].all(axis=1).mean() - share) < 0.02


def test_draws_whose_audit_did_not_pass_give_a_warning(no_exact_counters, monkeypatch):
    monkeypatch.setattr(tuning, "PATIENCE_STEPS", 0)
    monkeypatch.setattr(tuning, "HIGHER_GAP", -99)
    monkeypatch.setattr(tuning, "TIGHT_PARTICLES", math.inf)  # or mini-buckets would need no audit
    with pytest.warns(sc.SplitcountWarning, match="may not be uniform"):
        assert len(sc.sample(sc.CNF(random_clauses(40, 100)), 10, seed=1)) == 10


def test_one_seed_gives_one_sample_on_any_threads(no_exact_counters):
    formula = sc.CNF(random_clauses(40, 100))
    assert np.array_equal(*(sc.sample(formula, 700, seed=1, threads=threads) for threads in (1, 3)))


def test_no_solution_and_no_time_are_errors_with_the_draws_so_far():
    with pytest.raises(sc.SamplingError, match="no solution") as caught:
        sc.sample(sc.Margins([2, 2], [2, 1]), 5)
    assert caught.value.partial.shape == (0, 2, 2)
    with pytest.raises(sc.SamplingError, match="time limit") as caught:
        sc.sample(sc.Margins([2] * 6, [2] * 6), 10**6, time_limit=1e-9)
    assert caught.value.partial.shape[1:] == (6, 6)


def test_an_interrupt_keeps_the_first_draws_of_a_large_network():
    def interrupt(*_):
        raise KeyboardInterrupt

    degrees = sc.DegreeSequence([500] + [3] * 2000)
    with pytest.raises(KeyboardInterrupt) as caught:
        sc.sample(degrees, 30, seed=1, threads=1, progress=interrupt)
    assert np.array_equal(caught.value.partial, sc.sample(degrees, 30, seed=1)[:1])
