"""Presolve, the exact counter and its sampler, against brute force and known counts."""

import math
from collections import Counter

import numpy as np
import pytest
from exact_draws import exact_sampler
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats
from small_systems import cases, contingency_tables, knapsack, latin_squares, queens, solutions, system_of
from splitcount import InputError, SamplingError, sample
from splitcount._core import Control, Key, OutOfTime
from splitcount._kinds import kind_of
from splitcount._kinds.linear.problem import LinearSystem

CONTROL = Control(1)
HUGE = (0, 1, -1, 3, 2**70, -(2**70), 2**71, 3**45, 10**25)


def reduced(system, sampling=False):
    return kind_of(system).reduce(CONTROL, sampling=sampling)


def count(system, budget=None):
    reduction = reduced(system)
    return reduction.factor * math.prod(part.count_exactly(budget, CONTROL) for part in reduction.parts)


def draws(system, n):
    reduction = reduced(system, sampling=True)
    made = [exact_sampler(part)(n, Key(index)) for index, part in enumerate(reduction.parts)]
    return list(map(tuple, reduction.lift(made, n, np.random.default_rng(0)).tolist()))


@settings(derandomize=True, deadline=None, max_examples=400)
@given(cases() | cases(HUGE))
def test_counts_and_draws_agree_with_brute_force(case):
    truth = solutions(*case)
    assert count(system_of(*case)) == len(truth)
    if truth:
        drawn = set(draws(system_of(*case), 500))
        assert drawn == set(truth) if len(truth) < 25 else drawn <= set(truth)


@settings(derandomize=True, deadline=None, max_examples=150)
@given(cases(), st.randoms(use_true_random=False))
def test_reordering_rows_and_variables_keeps_the_count(case, random):
    matrix, lower, upper, bounds = case
    rows, columns = (random.sample(range(len(items)), len(items)) for items in (matrix, bounds))
    reordered = [[matrix[i][j] for j in columns] for i in rows]
    limits = [lower[i] for i in rows], [upper[i] for i in rows], [bounds[j] for j in columns]
    assert count(system_of(reordered, *limits)) == count(system_of(*case))


@settings(derandomize=True, deadline=None, max_examples=60)
@given(cases(), st.randoms(use_true_random=False))
def test_a_change_of_basis_that_hides_the_bounds_keeps_the_count(case, random):
    matrix, lower, upper, bounds = case
    basis = np.eye(len(bounds), dtype=int)
    for _ in range(3 if len(bounds) > 1 else 0):
        for i in range(len(bounds)):
            basis[i] += random.choice([-1, 1]) * basis[i - 1]
    lows, highs = zip(*bounds, strict=True)
    rows = np.array([*matrix, *np.eye(len(bounds), dtype=int)]) @ basis
    hidden = reduced(LinearSystem(rows, lower=[*lower, *lows], upper=[*upper, *highs], bounds=(None, None)))
    counts = [part.count_exactly(10**6, CONTROL) for part in hidden.parts]
    assert None in counts or hidden.factor * math.prod(counts) == len(solutions(*case))


@pytest.mark.parametrize(
    ("system", "truth"),
    [
        (queens(8), 92),
        (latin_squares(4), 576),
        (contingency_tables([3] * 4, [3] * 4), 2008),
        (LinearSystem([[1] * 90], upper=500, bounds=(0, None)), math.comb(590, 90)),
        (LinearSystem([[1, 5, 10, 25, 50]], lower=100, upper=100, bounds=(0, None)), 292),
        (LinearSystem([[1, -1]], upper=0, bounds=[(0, 999), (0, 10**15)]), 1000 * (10**15 + 1) - 499_500),
        (LinearSystem([[6, 10]], lower=10**15, upper=10**15, bounds=(0, None)), 10**14 // 3 + 1),
        (LinearSystem([], bounds=[(-(10**30), 10**30)]), 2 * 10**30 + 1),
        (LinearSystem([[1, 1], [1, -1]], lower=-3, upper=3, bounds=(None, None)), 25),
        (LinearSystem([[2**700, 2**700, 1]], lower=2**700 + 1, bounds=(0, 1)), 4),
        knapsack(200),
    ],
)
def test_known_counts_on_a_small_budget(system, truth):
    assert count(system, 10**7) == truth


def test_counts_past_one_limb_with_several_rows():
    half = [1] * 70
    system = LinearSystem([half + half, half + [0] * 70], lower=[60, 30], upper=[60, 31], bounds=(0, 1))
    assert count(system) == math.comb(70, 30) ** 2 + math.comb(70, 31) * math.comb(70, 29)
    share = np.mean([sum(draw[:70]) == 30 for draw in draws(system, 4000)])
    assert share == pytest.approx(math.comb(70, 30) ** 2 / count(system), abs=4 * 0.5 / math.sqrt(4000))


@pytest.mark.parametrize(
    "case",
    [
        ([[3, -5, 7, 2, 1]], [4], [9], [(0, 4), (-1, 2), (0, 1), (0, 3), (0, 1)]),
        ([[3, 5, -7, 2, 4, 1]], [9], [None], [(0, 1)] * 6),
        ([[1, 2, -1], [2, -1, 1]], [None, 3], [4, None], [(0, 4), (0, 4), (0, 20)]),
        ([[1, 1, 1, 0], [0, 2, 4, 3]], [7, 18], [7, 18], [(-5, 9)] * 4),
    ],
)
def test_draws_are_uniform(case):
    truth = solutions(*case)
    seen = Counter(draws(system_of(*case), 100 * len(truth)))
    assert set(seen) == set(truth)
    assert stats.chisquare(list(seen.values())).pvalue > 1e-3


def test_a_budget_and_the_time_limit_end_the_count():
    (part,) = reduced(queens(20)).parts
    assert part.count_exactly(10**5, CONTROL) is None
    assert exact_sampler(part, budget=10**5) is None
    with pytest.raises(OutOfTime):
        part.count_exactly(None, Control(1, time_limit=0.05))


def test_sampling_an_empty_part_says_so():
    system = LinearSystem([[11, 13, 17, 19, 23, 29]], lower=38, upper=38, bounds=(0, 1))
    (part,) = reduced(system).parts
    assert part.count_exactly(None, CONTROL) == 0
    with pytest.raises(SamplingError, match="no solution"):
        sample(system, 1)


@pytest.mark.parametrize(
    ("system", "reason"),
    [
        (LinearSystem([[2, 4]], lower=3, upper=3, bounds=(None, None)), "no whole numbers put row 1"),
        (LinearSystem([[1, 1]], lower=3, bounds=(0, 1)), "row 1 cannot be met"),
        (LinearSystem([[1, -1], [-2, 2]], lower=1, bounds=(None, None)), "rows 1 and 2 contradict"),
        (LinearSystem([[3, -1, 0], [0, 1, -7], [-3, 0, 7]], lower=1, bounds=(None, None)), "real numbers"),
        (LinearSystem([[1]], bounds=(0.2, 0.8)), "bounds of x[0]"),
    ],
)
def test_an_impossible_system_is_zero_with_its_reason(system, reason):
    assert reduced(system).factor == 0
    assert reason in reduced(system).notes[0]


@pytest.mark.parametrize(
    ("system", "message"),
    [
        (LinearSystem([[1, 1, 0]], upper=4, bounds=(0, None)), r"unbounded: x\[2\] can grow"),
        (LinearSystem([[1, 1]], upper=4, bounds=[(0, 3), (None, None)]), r"unbounded: x\[1\] can fall"),
        (LinearSystem([[1, -1]], lower=0, upper=1, bounds=(0, None)), "unbounded"),
        (LinearSystem([[1, 1]], upper=2**70, bounds=(0, None)), "limit is 2\\^62"),
        (LinearSystem([[3**70, 5**48, 7**40]], upper=7**40 + 5**48, bounds=(0, 9)), "row 1 are too large"),
    ],
)
def test_refusals(system, message):
    with pytest.raises(InputError, match=message):
        reduced(system)


def test_draws_must_fit_64_bits():
    assert set(draws(LinearSystem([], bounds=[(2**63 - 2, 2**63 - 1)]), 50)) == {(2**63 - 2,), (2**63 - 1,)}
    with pytest.raises(InputError, match="64 bits"):
        reduced(LinearSystem([], bounds=[(0, 2**63)]), sampling=True)


def test_independent_blocks_become_parts():
    reduction = reduced(LinearSystem([[1, 1, 0, 0, 0], [0, 0, 1, 2, 0]], upper=3, bounds=(0, 3)))
    assert (reduction.factor, len(reduction.parts)) == (4, 2)


@pytest.mark.parametrize("order", [1, -1])
def test_bounds_travel_the_whole_length_of_a_chain(order):
    steps = (np.eye(299, 300, 1, dtype=int) - np.eye(299, 300, dtype=int))[::order]
    (part,) = reduced(LinearSystem(steps, lower=1, bounds=(0, 301))).parts
    assert set(part.spans) == {2}
    assert part.count_exactly(None, CONTROL) == math.comb(302, 2)
    assert reduced(LinearSystem(steps, lower=1, upper=1, bounds=(0, 1000))).factor == 702
