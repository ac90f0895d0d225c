"""A run that cannot be trusted is mended, or says so."""

import math

import numpy as np
import pytest
import splitcount as sc
from instances import hidden_basin, hidden_clique_basin, random_3sat
from splitcount._core import Control
from splitcount._estimation import escalation
from splitcount._estimation.averaging import Average
from splitcount._estimation.estimator import Estimate, Numbered
from splitcount._estimation.pilot import Pilot
from splitcount._estimation.rounds import Goal, Rounds
from splitcount._kinds.formula.kind import Formulas
from splitcount._kinds.formula.part import Formula

BASINS = {
    "one switch": lambda: hidden_basin(free=70, locks=12, fan=35),
    "two switches": lambda: hidden_basin(free=70, locks=12, fan=35, switches=2),
    "clique": lambda: hidden_clique_basin(free=70, locks=30),
}


@pytest.fixture
def deep_basin(monkeypatch):
    """One that chains seldom enter, with the rule that would spot its switch turned off."""
    monkeypatch.setattr(Formula, "switch", lambda *_, **__: None)
    basin = hidden_basin(switches=3)
    return sc.CNF(basin.clauses, basin.variables), basin.count


def is_right(result, count):
    return abs(result.log10_count - math.log10(count)) < math.log10(1 + 2.25 * result.rel_error)


@pytest.mark.parametrize("name", BASINS)
def test_a_hidden_basin_is_counted(name):
    basin = BASINS[name]()
    result = sc.count(sc.CNF(basin.clauses, basin.variables), "splitting", seed=1)
    assert result.status == "converged" and is_right(result, basin.count)


def test_a_hidden_basin_of_a_linear_system_is_counted():
    basin = hidden_basin(free=70, locks=12, fan=35)
    matrix = np.zeros((len(basin.clauses), basin.variables), dtype=int)
    for row, clause in zip(matrix, basin.clauses, strict=True):
        row[np.abs(clause) - 1] = np.sign(clause)
    result = sc.count(sc.LinearSystem(matrix, lower=1 - (matrix < 0).sum(axis=1), bounds=(0, 1)), "splitting", seed=1)
    assert result.status == "converged" and is_right(result, basin.count) and result.details["regions"] == 2


def test_the_solver_finds_a_basin_that_chains_seldom_enter(deep_basin):
    result = sc.count(deep_basin[0], "splitting", seed=1)
    assert result.status == "converged" and is_right(result, deep_basin[1]) and "regions" in result.details


@pytest.mark.filterwarnings("ignore::splitcount.SplitcountWarning")
def test_without_the_solver_it_is_mostly_missed(deep_basin, monkeypatch):
    monkeypatch.setattr(Formulas, "challenge", None)
    counts = sorted(sc.count(deep_basin[0], "splitting", replicates=4, seed=seed).count for seed in range(7))
    assert counts[3] < deep_basin[1] / 2


def test_a_region_that_cannot_be_cut_out_is_a_doubt(deep_basin, monkeypatch):
    monkeypatch.setattr(escalation, "_MOST_CUTS", 0)
    with pytest.warns(sc.SplitcountWarning):
        results = [sc.count(deep_basin[0], "splitting", replicates=8, seed=seed) for seed in range(12)]
    # Where a pilot or a scout strays into the basin, another diagnostic speaks first.
    named = [result for result in results if "do not reach" in " ".join(result.notes)]
    assert named and all(result.status == "unreliable" for result in results)
    for result in named:
        assert result.status == "unreliable" and "Ganak" in result.notes[-1]
        assert result.log10_lower_bound < math.log10(deep_basin[1])


def test_a_pilot_far_above_the_replicates_is_a_doubt(monkeypatch):
    formula = sc.CNF(random_3sat(60, 180))
    assert sc.count(formula, "splitting", replicates=24, seed=1).status == "converged"
    surveys = Pilot.surveys

    def with_a_windfall(pilot):
        (drop, moves, share, *rest), *later = surveys(pilot)
        return [(drop, moves, 30 * share, *rest), *later]

    monkeypatch.setattr(Pilot, "surveys", with_a_windfall)
    with pytest.warns(sc.SplitcountWarning, match="The pilot found 10"):
        assert sc.count(formula, "splitting", replicates=24, seed=1).status == "unreliable"


def test_uneven_or_dead_replicates_are_doubted():
    even = np.random.default_rng(0).normal(0, 0.1, 24)
    assert not Average.of(even).doubts()
    assert "carry" in Average.of([*even, 2]).doubts()[0]
    assert "died" in Average.of([*even, -math.inf]).doubts()[0]


def test_chains_too_short_to_survive_are_not_trusted():
    problem = sc.DegreeSequence([9, 8, 8, 7, 5, 4, 4, 3, 3, 2, 2, 1, 1, 1])
    with pytest.warns(sc.SplitcountWarning):
        result = sc.count(problem, sc.Splitting(population=1, sweeps=1), seed=1)
    assert result.status in ("unreliable", "no-solution-found")


class Lognormal(Numbered):
    """Replicates with a mean of 1."""

    name = advice = ""

    def __init__(self, spread, rng):
        self.spread, self.rng, self.logs = spread, rng, []

    def _run(self, indices):
        self.logs.extend(self.rng.normal(-(self.spread**2) / 2, self.spread, indices[1] - indices[0]))

    def estimate(self, confidence):
        average = Average.of(self.logs)
        return Estimate(self.replicates, average.log_mean, average.rel_se)


@pytest.mark.parametrize("spread", [0.05, 0.13, 0.18, 0.3])
def test_the_stopping_rule_keeps_its_coverage(spread):
    goal, control, rng, runs = Goal(0.05, 0.95, None), Control(1), np.random.default_rng(0), 3000
    estimates = [Rounds(goal, control, lambda _: None).converge(Lognormal(spread, rng)).estimate for _ in range(runs)]
    covered = np.mean([abs(math.exp(-each.log_count) - 1) <= goal.achieved(each) for each in estimates])
    assert covered > 0.95 - 3 * math.sqrt(0.95 * 0.05 / runs)
