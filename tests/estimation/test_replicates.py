"""Plan, replicate and combine, for every method, and the driver's stopping rule."""

import math
import pickle
from dataclasses import dataclass

import numpy as np
import pytest
import splitcount as sc
from instances import random_3sat
from splitcount._core import Control, Key
from splitcount._estimation import tuning
from splitcount._estimation.averaging import Average
from splitcount._estimation.pilot import Aim, Request
from splitcount._estimation.plan import Estimate, Plan, Record
from splitcount._estimation.replicates import Goal, Replicates
from splitcount._kinds import kind_of

PROBLEMS = {
    "formula": sc.CNF(random_3sat(24, 60), 24),
    "table": sc.Margins([3, 3, 2, 2, 2, 1, 1], [3, 2, 2, 2, 2, 2, 1]),
    "system": sc.LinearSystem([range(1, 15)], upper=40, bounds=(0, 1)),
}


@pytest.mark.parametrize(
    ("name", "method"),
    [
        (name, method)
        for name, problem in PROBLEMS.items()
        for method in kind_of(problem).methods
        if method != "karp-luby"
    ],
)
def test_a_pickled_plan_gives_the_same_records_in_any_order_and_with_or_without_draws(name, method):
    control, kind, aim = Control(1), kind_of(PROBLEMS[name]), Aim(0.05)
    [part] = kind.reduce(control, sampling=False).parts
    pilot = kind.methods[method](part, Request(method, Key(1), control))[0]
    pilot.advance(1e9, aim)
    plan = pilot.plan(aim)
    records = plan.replicate(range(6), 8, control)
    copy, other = pickle.loads(pickle.dumps(plan)), Control(3)
    later, earlier = copy.replicate(range(2, 6), 0, other), copy.replicate(range(2), 8, other)
    estimate = plan.combine(records, 0.95)
    assert copy.combine(pickle.loads(pickle.dumps(earlier + later)), 0.95) == estimate
    assert np.array_equal(records[1].draws, earlier[1].draws)
    assert abs(estimate.log_count - math.log(part.count_exactly(None, control))) < 0.3


def test_uneven_or_dead_replicates_are_doubted():
    even = np.random.default_rng(0).normal(0, 0.1, 24)
    assert not Average.of(even).doubts()
    assert "carry" in Average.of([*even, 2]).doubts()[0]
    assert "died" in Average.of([*even, -math.inf]).doubts()[0]


@dataclass(frozen=True, eq=False, kw_only=True)
class Lognormal(Plan):
    """Replicates with a mean of 1."""

    logs: np.ndarray

    def replicate(self, indices, draws, control):
        return [Record(log, log, 1) for log in self.logs[indices.start : indices.stop]]

    def combine(self, records, confidence):
        average = Average.of([record.log_count for record in records])
        return Estimate(average.log_mean, average.rel_se)


@pytest.mark.parametrize("spread", [0.05, 0.13, 0.18, 0.3])
def test_the_stopping_rule_keeps_its_coverage(spread):
    goal, control, rng, runs, covered = Goal(0.05, 0.95), Control(1), np.random.default_rng(0), 3000, 0
    for _ in range(runs):
        plan = Lognormal(key=Key(0), target_se=goal.target_se, steps=1, logs=rng.normal(-(spread**2) / 2, spread, 2000))
        replicates = Replicates(plan, goal, control)
        list(replicates.rounds())
        covered += abs(math.exp(-replicates.estimate.log_count) - 1) <= replicates.error <= 0.05
    assert covered / runs > 0.95 - 3 * math.sqrt(0.95 * 0.05 / runs)


def test_a_benchmark_can_override_a_setting_of_either_language(monkeypatch):
    def levels():
        return len(sc.count(PROBLEMS["table"], "splitting", rel_error=0.2, seed=1).levels)

    monkeypatch.setattr(tuning, "FEWEST_REPLICATES", tuning.FEWEST_REPLICATES)
    tuning.override("FEWEST_REPLICATES", 20)
    assert sc.count(PROBLEMS["table"], "splitting", rel_error=0.2, seed=1).replicates == 20
    usual = levels()
    try:
        tuning.override("SHARE_TO_KEEP", 0.002)
        assert levels() < usual
    finally:
        tuning.override("SHARE_TO_KEEP", 0.12)
    with pytest.raises(KeyError):
        tuning.override("NO_SUCH_SETTING", 1)
