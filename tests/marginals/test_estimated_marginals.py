"""Estimates against exact marginals, in units of their own errors."""

import numpy as np
import pytest
import splitcount as sc
from instances import banded, hidden_clique_basin, random_weights
from small_networks import spin_glass
from splitcount._estimation.audit import Doubt
from splitcount._estimation.cases import Case
from splitcount._estimation.ratios import Ratios
from splitcount._kinds.quantities import Quantities
from splitcount._model.divisible import Literal

BAND = sc.CNF(banded(60, 120).clauses, 60)
TABLE = sc.Margins([4, 3, 3, 2, 1], [3, 3, 2, 2, 2, 1])
CASES = [
    (BAND, "splitting"),
    (sc.CNF(banded(30, 70).clauses, 30), "capture-recapture"),
    (sc.CNF(BAND.clauses, 60, weights=random_weights(60)), "stochastic-enumeration"),
    (sc.CNF(BAND.clauses, 60, show=range(1, 61, 2)), "stochastic-enumeration"),
    (BAND, "auto"),
    (spin_glass(9, states=3), "mini-buckets"),
    (TABLE, "splitting"),
    (TABLE, "auto"),
    (sc.DegreeSequence([4, 3, 3, 2, 2, 2, 1, 1]), "auto"),
    (sc.DirectedDegreeSequence([3, 2, 2, 1, 1], [1, 2, 2, 3, 1]), "auto"),
    (sc.IntegerMargins([4, 3, 2], [2, 2, 2, 3]), "auto"),
    (sc.LinearSystem([[3, 5, 2, 7, 4, 6]], upper=19, bounds=(0, 2)), "splitting"),
]


def flat(figures):
    return np.concatenate(list(map(np.ravel, figures)))


def assert_covers(result, truth, abs_error):
    misses, errors = np.abs(flat(result.values) - flat(truth.values)), flat(result.errors)
    assert result.status == "converged" and 0 < errors.max() <= abs_error
    assert (misses <= 2.2 * errors + 1e-12).all() and (misses <= errors + 1e-12).mean() > 0.8


@pytest.fixture
def without_proofs(monkeypatch):
    def estimate(*arguments, **options):
        with monkeypatch.context() as patch:
            patch.setattr(Quantities, "prove", lambda *_: None)
            return sc.marginals(*arguments, **options)

    return estimate


@pytest.mark.parametrize(("problem", "method"), CASES, ids=lambda each: getattr(each, "_kind", each))
def test_estimates_hold(problem, method, without_proofs):
    result = without_proofs(problem, method, abs_error=0.03, seed=1)
    assert_covers(result, sc.marginals(problem, "exact"), 0.03)
    assert method in ("auto", result.method)


def test_a_value_that_no_draw_shows_has_an_error_unless_it_is_proved():
    rare, dead, free = 61, 62, 63
    problem = sc.CNF([*BAND.clauses, [-dead], *([-rare, 63 + each] for each in range(1, 31)), [rare, 1, 2]], 93)
    result, truth = sc.marginals(problem, "splitting", abs_error=0.03, seed=1), sc.marginals(problem).values
    assert result.values[rare - 1] == 0 < truth[rare - 1] < result.errors[rare - 1]
    assert [(result.values[at - 1], result.errors[at - 1]) for at in (dead, free)] == [(0, 0), (0.5, 0)]


def test_the_sides_of_a_split_are_weighed(monkeypatch):
    audit = Case._audit

    def doubting_the_whole(case, *arguments):
        return (yield from audit(case, *arguments)) if case.product.parent else Doubt("Unlike.", [Literal(5, 0, True)])

    monkeypatch.setattr(Case, "_audit", doubting_the_whole)
    result = sc.marginals(BAND, "stochastic-enumeration", abs_error=0.03, seed=1)
    assert_covers(result, sc.marginals(BAND), 0.03)


def test_a_basin_that_the_chains_miss_is_in_the_marginals():
    problem = sc.CNF(hidden_clique_basin(free=40, locks=20).clauses)
    assert_covers(sc.marginals(problem, "splitting", abs_error=0.03, seed=1), sc.marginals(problem), 0.03)


def test_an_estimate_that_fails_its_audit_has_no_errors(monkeypatch):
    def failing(*_):
        return Doubt("Two runs disagree.")
        yield

    monkeypatch.setattr(Case, "_audit", failing)
    with pytest.warns(sc.SplitcountWarning, match="unreliable. Two runs disagree"):
        result = sc.marginals(sc.CNF([*BAND.clauses, [61]]), "splitting", replicates=8, seed=1)
    assert np.isnan(result.errors[:60]).sum() > 40 and (result.values[60], result.errors[60]) == (1, 0)
    assert sc.Marginals.from_json(result.to_json()) == result and "unknown" in str(result)


def test_one_seed_gives_one_result_on_any_number_of_threads():
    one, three = (sc.marginals(BAND, "splitting", abs_error=0.05, seed=3, threads=number) for number in (1, 3))
    assert (one.values == three.values).all() and (one.errors == three.errors).all()


def test_fixed_work_and_an_interrupt_say_how_far_they_got():
    with pytest.warns(sc.SplitcountWarning, match="imprecise"):
        assert sc.marginals(BAND, "splitting", abs_error=1e-3, replicates=8, seed=1).replicates == 8

    def interrupt(result):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt) as caught:
        sc.marginals(BAND, "splitting", seed=1, progress=interrupt)
    assert caught.value.partial.status == "imprecise" and caught.value.partial.values.shape == (60,)
    with pytest.warns(sc.SplitcountWarning, match="time limit"):
        assert sc.marginals(BAND, time_limit=1e-9).values is None


@pytest.mark.parametrize("clump", [1, 16])
def test_intervals_hold_for_rare_values_and_uneven_weights(clump):
    """A group's weight goes with its first mean, so that the plain average of those is wrong."""
    rng, chances, held = np.random.default_rng(0), np.array([0.5, 0.2, 1e-2, 2e-3, 5e-4, 1e-4, 1e-6]), []
    for _ in range(300):
        ratios = Ratios(0.0, 1.0, 64, 0.95)
        for means in rng.binomial(64 // clump, chances, (40, len(chances))) / (64 // clump):
            ratios.add(np.log(0.5 + means[0]), means)
        held.append(np.abs(ratios.values - chances - [0.25 * clump / 64, 0, 0, 0, 0, 0, 0]) <= ratios.errors)
    assert np.mean(held, axis=0).min() > 0.91


def test_a_method_without_marginals_says_why_and_which_has_them():
    with pytest.raises(sc.InputError, match=r"importance gives no marginals, as .* auto, splitting"):
        sc.marginals(TABLE, "importance")
    with pytest.raises(sc.InputError, match=r"negative.*count, with given"):
        sc.marginals(sc.CNF([[1, 2]], weights={1: -1, -1: 3}))
