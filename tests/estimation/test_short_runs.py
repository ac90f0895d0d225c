"""A loose request takes little work, and a run that is cut short gives what it has."""

import math

import pytest
import splitcount as sc
from instances import banded, random_3sat
from splitcount import _core
from splitcount._estimation.audit import Audit
from splitcount._estimation.pilot import Aim, Request
from splitcount._estimation.replicates import Replicates
from splitcount._kinds.formula.part import Formula
from splitcount._methods import splitting
from splitcount._methods.chains import pilot
from splitcount._model.wording import long_duration

BAND = sc.CNF(banded(300, 450).clauses, 300)


def out_of_time(*_):
    raise _core.OutOfTime


def cut_short(problem, method):
    with pytest.warns(sc.SplitcountWarning):
        return sc.count(problem, method, seed=1, time_limit=600)


def assert_is_rough(result, log10_count):
    assert (result.status, result.interval, result.rel_error, result.replicates) == ("imprecise", None, None, 0)
    assert abs(result.log10_count - log10_count) < 1 and result.log10_lower_bound < log10_count - 1
    assert "rough:" in result.notes[-2] and "would need roughly" in result.notes[-1]


@pytest.mark.parametrize("method", ["splitting", "stochastic-enumeration"])
def test_without_a_replicate_the_pilots_figure_is_given_as_rough(monkeypatch, method):
    log10_count = sc.count(BAND, "exact").log10_count
    monkeypatch.setattr(Replicates, "grow_to", out_of_time)
    assert_is_rough(cut_short(BAND, method), log10_count)


def test_replicates_that_were_not_audited_have_no_interval(monkeypatch, no_exact_counters):
    monkeypatch.setattr(Audit, "contradiction", out_of_time)
    result = cut_short(BAND, "splitting")
    assert (result.status, result.interval, result.rel_error) == ("imprecise", None, None)
    assert result.replicates >= 8 and "before they had passed their audit" in result.notes[-1]


def chains_pilot():
    return splitting.pilots(
        Formula(BAND.variables, BAND._literals), Request("splitting", _core.Key(1), _core.Control(1))
    )[0]


def test_a_long_pilot_begins_with_a_coarse_one(monkeypatch):
    monkeypatch.setattr(pilot, "_LONG_STEPS", 0)
    coarse, budget = chains_pilot(), 1e5
    while coarse.opinion is None:
        coarse.advance(budget := 1.2 * budget, Aim(0.05))
    assert not coarse.is_ready(Aim(0.05))
    assert abs(coarse.opinion.log_count - math.log(sc.count(BAND, "exact").count)) < 2


def test_a_pilot_that_waits_for_steps_finds_the_same():
    whole, paused, aim, budgets = chains_pilot(), chains_pilot(), Aim(0.05), [1e5]
    whole.advance(math.inf, aim)
    while not paused.is_ready(aim):
        budgets.append(1.3 * budgets[-1])
        paused.advance(budgets[-1], aim)
    assert len(budgets) > 5 and paused.plan(aim).stages == whole.plan(aim).stages


def test_a_loose_request_takes_fewer_replicates_and_still_covers(no_exact_counters):
    formula = sc.CNF(random_3sat(60, 210), 60)
    exact = sc.count(formula, "exact").log10_count
    results = [sc.count(formula, "splitting", rel_error=0.2, seed=seed) for seed in range(60)]
    assert all(result.status == "converged" for result in results)
    assert sum(result.replicates for result in results) < 60 * 13
    assert sum(low <= exact <= high for low, high in (result.log10_interval for result in results)) >= 52


def test_a_forecast_has_two_digits_and_a_fitting_unit():
    assert [long_duration(s) for s in (0.0314, 117, 754, 1e4, 1e9)] == [
        "0.031 s",
        "120 s",
        "13 minutes",
        "2.8 hours",
        "12,000 days",
    ]
