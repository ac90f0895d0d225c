"""A loose request takes little work, and a run that is cut short gives what it has."""

import math

import pytest
import splitcount as sc
from instances import banded, random_3sat
from splitcount import _core
from splitcount._estimation import pilot
from splitcount._estimation.allowance import Allowance, Overdrawn
from splitcount._estimation.rounds import Rounds
from splitcount._kinds.formula.part import Formula
from splitcount._model.wording import long_duration

BAND = sc.CNF(banded(300, 450).clauses, 300)
TWO_PARTS = sc.CNF([*random_3sat(70, 140), *([x + 70 * (1 if x > 0 else -1) for x in c] for c in random_3sat(70, 140))])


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
@pytest.mark.parametrize("problem", [BAND, TWO_PARTS], ids=["one part", "two parts"])
def test_without_a_replicate_the_pilots_figure_is_given_as_rough(monkeypatch, problem, method):
    log10_count = sc.count(problem, seed=1).log10_count
    monkeypatch.setattr(Rounds, "_run_to", out_of_time)
    assert_is_rough(cut_short(problem, method), log10_count)


def test_a_long_pilot_is_preceded_by_a_glance(monkeypatch):
    monkeypatch.setattr(pilot, "_LONG_STEPS", 0)
    monkeypatch.setattr(pilot.Pilot, "advance", out_of_time)
    assert_is_rough(cut_short(BAND, "splitting"), sc.count(BAND, "exact").log10_count)


def test_a_pilot_that_waits_for_steps_repeats_none():
    part, control = Formula(BAND.variables, BAND._literals), _core.Control(1)
    whole, paused = (pilot.Pilot(part, 0, _core.Key(1), control) for _ in range(2))
    whole.advance(plenty := Allowance())
    scarce = Allowance(0.6 * plenty.spent)
    with pytest.raises(Overdrawn):
        paused.advance(scarce)
    assert 0 < scarce.spent <= scarce.limit and paused.log_count is None
    scarce.limit = math.inf
    paused.advance(scarce)
    assert paused.surveys() == whole.surveys() and scarce.spent == pytest.approx(plenty.spent)


def test_a_loose_request_takes_fewer_replicates_and_still_covers():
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
