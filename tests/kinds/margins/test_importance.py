import math

import numpy as np
import pytest
from margin_cases import KINDS, count_part, dominoes, graph, random_problem, reduced, table
from splitcount._core import Control, Key, margins_proposal, student_quantile
from splitcount._estimation.pilot import Aim, Request
from splitcount._methods.importance.method import ImportancePilot
from splitcount._methods.importance.weights import Weights, as_records

AIM = Aim(0.025)
UNEVEN = table([7, 6, 6, 4, 3, 2, 2, 1, 1], [6, 5, 5, 4, 3, 3, 2, 2, 1, 1])
HUBS = graph([7, 6, 5, 4, 3, 3, 2, 2, 2, 2, 1, 1])


def estimate_by(pilot, replicates=24):
    pilot.advance(0, AIM)
    plan = pilot.plan(AIM)
    return plan.combine(plan.replicate(range(replicates), 0, Control(1)), 0.95)


def estimate(part, seed=0):
    return estimate_by(ImportancePilot(part, Request("importance", Key(seed), Control(1))))


def error_in_sigmas(result, count):
    return math.expm1(result.log_count - math.log(count)) / result.rel_se


@pytest.mark.parametrize("forbid", [0, 0.15, 0.55])
@pytest.mark.parametrize("kind", KINDS)
def test_estimates_match_exact_counts(kind, forbid):
    rng = np.random.default_rng(5)
    errors = []
    while len(errors) < 25:
        for part in reduced(random_problem(kind, rng, 9, forbid)).parts:
            result = estimate(part, len(errors))
            assert not result.doubts
            assert result.rel_se < 0.04
            errors.append(error_in_sigmas(result, count_part(part)))
    assert max(map(abs, errors)) < 5
    assert abs(sum(errors)) < 4 * math.sqrt(len(errors))


@pytest.mark.parametrize(
    "part",
    [
        table([240] + [1] * 239, [179] + [1] * 300),
        table([60] + [2] * 60, [46] + [2] * 67),
        table([50, 40] + [1] * 80, [45, 30] + [1] * 95),
        table([40] * 4, [2] * 60 + [1] * 40),
        graph([90, 60] + [1] * 180),
        graph([45, 40] + [2] * 50 + [1] * 9),
        dominoes(6),
    ],
)
def test_heavy_lines_and_tilings_are_right(part):
    result = estimate(part)
    assert not result.doubts
    assert result.rel_se < 0.03
    assert abs(error_in_sigmas(result, count_part(part))) < 4


@pytest.mark.parametrize("part", [UNEVEN, HUBS])
def test_intervals_cover(part):
    count, width = count_part(part), student_quantile(0.975, 23)
    results = [estimate(part, seed) for seed in range(200)]
    assert sum(abs(error_in_sigmas(result, count)) <= width for result in results) >= 180


@pytest.mark.parametrize("part", [UNEVEN, HUBS, table([2, 2, 1, 3, 1], [1, 2, 2, 2, 2], [(i, i) for i in range(5)])])
def test_probes_weigh_uniform_solutions(part):
    # Under the uniform law the mean of count / weight is the chance that a draw is no dead end.
    proposal = margins_proposal(part, False, Control(1))
    shares = count_part(part) * np.exp(-proposal.probe(4, 500, 16, Key(1), Control(1)))
    alive = np.isfinite(proposal.draw(0, 1, 20_000, Key(2), Control(1))[0]).mean()
    assert abs(shares.mean() - alive) < 0.002 + 4 * shares.std() / math.sqrt(len(shares)) < 0.04


def test_a_part_without_solutions_gets_no_estimate_and_escalation_ends():
    triangles = graph([1] * 6, [(u, v) for u in range(3) for v in range(3, 6)])
    pilot = ImportancePilot(triangles, Request("importance", Key(0), Control(1)))
    results = [estimate_by(pilot, 1)]
    assert results[0].log_count is None and "dead ends" in results[0].doubts[0]
    while pilot.escalate():
        results.append(estimate_by(pilot, 1))
    assert results[-1].settings["batch"] > results[0].settings["batch"]


def doubts(log_weights, probes=()):
    weights = Weights.of(as_records(log_weights.reshape(24, -1), 1), len(log_weights) // 24)
    return " ".join(weights.doubts(np.array(probes, float)))


def test_each_diagnostic_fires():
    rng = np.random.default_rng(6)
    tame = rng.normal(0, 0.3, 2400)
    assert not doubts(tame, rng.normal(0.1, 0.3, 32))
    assert "trades" in doubts(tame, [0, 0, 3, 3])
    assert "trades" in doubts(tame, [0, 0, 0, 12])
    assert "worth only" in doubts(np.where(rng.random(2400) < 0.02, tame, -np.inf))
    assert "One draw" in doubts(np.append(tame[1:], 5.5))
    assert "heavy tail" in doubts(rng.exponential(1.0, 2400))
