"""The audit. For each of its three conditions there is a blind estimator that only that one catches."""

import math
import random
from dataclasses import dataclass

import numpy as np
import pytest
import splitcount as sc
import traps
from instances import hidden_basin, hidden_clique_basin, random_3sat
from small_formulas import all_models, as_part
from splitcount._core import Control, Key
from splitcount._estimation import tuning
from splitcount._estimation.attempts import Rules
from splitcount._estimation.audit import Audit, missed_region
from splitcount._estimation.averaging import Average
from splitcount._estimation.missed_modes import MissedModes, lacking_literals
from splitcount._estimation.opinion import Opinion
from splitcount._estimation.pilot import Entry, Pilot
from splitcount._estimation.plan import Estimate, Plan, Record
from splitcount._estimation.portfolio import Counters
from splitcount._estimation.replicates import Goal
from splitcount._estimation.search import Search
from splitcount._kinds.formula.part import Formula
from splitcount._model.divisible import UNDECIDED, Literal
from splitcount._model.part import Reduction

pytestmark = pytest.mark.filterwarnings("ignore::splitcount.SplitcountWarning")

PART = as_part(CLAUSES := random_3sat(16, 20), 16)
MODELS = all_models(CLAUSES, 16).astype(np.uint8)
# No literal and no marginal gives these away.
SCATTERED = MODELS[np.random.default_rng(0).random(len(MODELS)) < 0.5]
EVEN = int(np.abs(MODELS.mean(axis=0) - 0.5).argmin())
WITHOUT_A_LITERAL = MODELS[MODELS[:, EVEN] == 0]
SKEWED = MODELS[(MODELS[:, EVEN] == 0) | (np.random.default_rng(0).random(len(MODELS)) < 0.1)]


@dataclass(frozen=True, eq=False, kw_only=True)
class Reaching(Plan):
    """A steady estimator of these models alone."""

    method = "reaching"
    models: np.ndarray

    def replicate(self, indices, draws, control):
        rngs = [np.random.default_rng(self.key.child(index).seed()) for index in indices]
        logs = [math.log(len(self.models) * rng.normal(1, 0.05)) for rng in rngs]
        return [Record(log, log, 1, rng.choice(self.models, 256)) for log, rng in zip(logs, rngs, strict=True)]

    def combine(self, records, confidence):
        average = Average.of([record.log_count for record in records])
        return Estimate(average.log_mean, average.rel_se)


class ReachingPilot(Pilot):
    method = Reaching.method

    def __init__(self, place, models, has_trial):
        self.name, self.place, self.models = f"pilot {place}", place, models
        if has_trial:
            records = self.plan(None).replicate(range(100, 102), 256, None)
            self.opinion = Opinion(self.name, records[0].log_count, 0.0025, 2, -math.inf, records)

    def forecast(self, aim):
        return self.place

    def plan(self, aim):
        return Reaching(key=Key(self.place), target_se=0.05, steps=1, variance=0.0025, models=self.models)


def passes(leader, rival, third=None):
    """With fixed replicates the case is not split. The third pilot has only made a trial."""
    pilots = [ReachingPilot(1, leader, False), ReachingPilot(2, rival, False)]
    pilots += [] if third is None else [ReachingPilot(3, third, True)]
    goal = Goal(0.1, 0.95, replicates=12)
    rules = Rules("auto", [Entry(lambda part, request: pilots if part is PART else [])], goal, Control(1))
    search = Search(Reduction(1, (PART,)), rules, Key(0))
    search.run(goal)
    return search.is_audited


def nothing_found(*_):
    return None
    yield


CONDITIONS = {
    "a second opinion agrees": ((SCATTERED, MODELS), Audit, "second_opinion", nothing_found),
    "none contradicts": ((SCATTERED, SCATTERED, SKEWED), Audit, "contradiction", lambda _: None),
    "no literal is unaccounted for": ((WITHOUT_A_LITERAL, WITHOUT_A_LITERAL), MissedModes, "check", nothing_found),
}


def test_runs_that_miss_nothing_pass(no_exact_count_of_the_whole):
    assert len(MODELS) > 3000 and passes(MODELS, MODELS, MODELS)


@pytest.mark.parametrize("switched_off", CONDITIONS)
@pytest.mark.parametrize("needed", CONDITIONS)
def test_half_the_count_passes_only_without_the_condition_that_catches_it(
    needed, switched_off, monkeypatch, no_exact_count_of_the_whole
):
    monkeypatch.setattr(*CONDITIONS[switched_off][1:])
    assert passes(*CONDITIONS[needed][0]) == (needed == switched_off)


def test_a_rival_with_the_same_count_but_other_marginals_does_not_agree(no_exact_count_of_the_whole):
    assert not passes(SCATTERED, SKEWED[: len(SCATTERED)])


def test_a_solver_that_gives_up_has_not_passed(monkeypatch, no_exact_counters):
    class Stumped:
        def __init__(self, part, literals, draws, control):
            self.advance = lambda budget, control: ([UNDECIDED] * len(literals), [])

    monkeypatch.setattr(Formula, "witnesses", lambda *arguments: Stumped(*arguments))
    # The sides have no estimator either, and must not be settled by simplification.
    monkeypatch.setattr(Formula, "given", lambda *_, **__: Reduction(1, (as_part(CLAUSES, 16),)))
    monkeypatch.setattr("splitcount._estimation.attempts.Counters.advance", lambda *_: None)
    assert not passes(WITHOUT_A_LITERAL, WITHOUT_A_LITERAL)


def test_whole_numbers_lack_only_what_is_well_outside_their_range():
    draws = np.array([[0, 40, 3, 1, 0], [8, 60, 9, 1, 0]])
    lacking = lacking_literals(np.array([100, 100, 10, 1, 0]), draws)
    assert set(lacking) == {(0, 10, True), (1, 65, True), (1, 34, False), (2, 1, False), Literal(3, 0, False)}


def is_right(result, log10_count):
    allowed = math.log10(1 + 2.25 * result.rel_error) + 1e-9
    return result.status in ("exact", "converged") and abs(result.log10_count - log10_count) < allowed


BASINS = {
    "one switch": lambda: hidden_basin(free=70, locks=12, fan=35),
    "three switches": lambda: hidden_basin(switches=3),
    "clique": lambda: hidden_clique_basin(free=70, locks=30),
}


@pytest.mark.parametrize("method", ["splitting", "stochastic-enumeration"])
@pytest.mark.parametrize("name", BASINS)
def test_a_hidden_basin_is_counted(name, method, no_exact_count_of_the_whole):
    basin = BASINS[name]()
    assert is_right(sc.count(sc.CNF(basin.clauses, basin.variables), method, seed=1), math.log10(basin.count))


def test_a_hidden_basin_of_a_linear_system_is_counted(no_exact_count_of_the_whole):
    basin = hidden_basin(free=70, locks=12, fan=35)
    matrix = np.zeros((len(basin.clauses), basin.variables), dtype=int)
    for row, clause in zip(matrix, basin.clauses, strict=True):
        row[np.abs(clause) - 1] = np.sign(clause)
    result = sc.count(sc.LinearSystem(matrix, lower=1 - (matrix < 0).sum(axis=1), bounds=(0, 1)), "splitting", seed=1)
    assert is_right(result, math.log10(basin.count))


@pytest.mark.parametrize("seed", range(3))
def test_models_that_only_elimination_of_parities_finds_are_counted(seed, no_exact_count_of_the_whole):
    formula, log10_count = traps.band_or_parity(random.Random(seed))
    assert is_right(sc.count(formula, "stochastic-enumeration", rel_error=0.1, seed=seed), log10_count)


@pytest.mark.parametrize("seed", range(4))
def test_a_region_that_pays_off_only_once_many_of_its_literals_hold_is_found(seed, monkeypatch):
    def status():
        formula, _ = traps.late_freedom(random.Random(seed))
        return sc.count(formula, "stochastic-enumeration", rel_error=0.1, replicates=24, seed=seed).status

    monkeypatch.setattr(tuning, "DIAGNOSTICS", ())
    monkeypatch.setattr(Audit, "contradiction", lambda _: None)
    assert status() == "unreliable"
    monkeypatch.setattr(MissedModes, "_approach", nothing_found)
    assert status() == "converged"


def test_a_split_does_not_lose_the_region_that_caused_it(monkeypatch, no_exact_counters):
    """Only a diagnostic run on the whole sees it, and every run on a side is blind."""
    doubts = iter([missed_region(Opinion("", 0.0, 0.0, 1, 0.0), 0.0, [Literal(0, 0, True)], log_held=math.log(1e9))])

    def once(_):
        return next(doubts, None)
        yield

    monkeypatch.setattr(Audit, "diagnostic_runs", once)
    formula = sc.CNF(random_3sat(30, 60), 30)
    result = sc.count(formula, seed=1)
    assert (result.status, result.details["regions"]) == ("unreliable", 2)
    assert sc.count(formula, seed=1).status == "converged"


def test_a_declined_result_has_a_lower_bound_and_a_reason_but_no_interval(no_exact_count_of_the_whole):
    basin = BASINS["three switches"]()
    result = sc.count(sc.CNF(basin.clauses, basin.variables), "splitting", replicates=8, seed=1)
    assert (result.status, result.interval, result.rel_error) == ("unreliable", None, None)
    assert 10 < result.log10_lower_bound < math.log10(basin.count) and "Ganak" in result.notes[-1]


def test_a_small_count_is_listed_however_long_that_takes(monkeypatch):
    advance, clauses = Counters.advance, random_3sat(20, 70)
    monkeypatch.setattr(
        Counters, "advance", lambda counters, budget, *_: advance(counters, budget) if budget > 1e9 else None
    )
    result = sc.count(sc.CNF(clauses, 20), seed=1)
    assert result.status == "exact" and result.count == len(all_models(clauses, 20)) <= 1000
    monkeypatch.setattr(tuning, "MOST_LISTED", 1)
    assert sc.count(sc.CNF(clauses, 20), seed=1).status == "converged"


def test_no_estimate_comes_before_the_exact_counters_have_had_as_long(monkeypatch):
    finished, run = [], Search.run
    monkeypatch.setattr(Search, "run", lambda search, goal: (run(search, goal), finished.append(search)))
    assert sc.count(sc.CNF(random_3sat(120, 300)), seed=1).status == "converged"
    [part] = finished[0].root.cases
    assert part.spent > len(part.replicates) * part.replicates.plan.steps
    # After a split, the sides' own counters have the rest.
    assert part.counters.granted >= part.spent * (tuning.SPLIT_PACE if part.sides else 1)


def test_chains_too_short_to_survive_are_not_trusted():
    problem = sc.DegreeSequence([9, 8, 8, 7, 5, 4, 4, 3, 3, 2, 2, 1, 1, 1])
    result = sc.count(problem, sc.Splitting(population=1, sweeps=1), seed=1)
    assert result.status in ("unreliable", "no-solution-found")


def test_the_log_has_a_line_for_each_phase(caplog):
    with caplog.at_level("INFO", "splitcount"):
        sc.count(sc.CNF(random_3sat(120, 300)), seed=1)
    for phase in ("simplification left 1 part", "pilots", "replicates of", "second opinion", "the whole"):
        assert phase in caplog.text
