import itertools
import math
import pickle

import numpy as np
import pytest
import splitcount as sc
from count_cases import as_tuples, random_problem, sigmas_off, solutions
from splitcount._core import Control, Key, counts_proposal
from splitcount._kinds import kind_of

DIAGONAL = [(i, i) for i in range(3)]
# The counts of Diaconis and Gangolli (1995).
HAIR_AND_EYES = sc.IntegerMargins([220, 215, 93, 64], [108, 286, 71, 127]), 1_225_914_276_768_514
SEMI_MAGIC = sc.IntegerMargins([10] * 6, [10] * 6), 6_292_583_664_553_881


def parts_of(problem):
    return kind_of(problem).reduce(Control(1), sampling=False).parts


def test_exact_counts_match_a_listing():
    rng, seen = np.random.default_rng(1), set()
    for _ in range(300):
        problem = random_problem(rng)
        result = sc.count(problem, "exact", threads=1)
        assert (result.status, result.count) == ("exact", len(solutions(problem))), problem.forbidden
        seen.add(min(result.count, 2))
    assert seen == {0, 1, 2}


@pytest.mark.parametrize(
    ("rows", "columns", "count"),
    [
        ([10**12] * 2, [10**12] * 2, 10**12 + 1),
        ([10**9] * 3, [10**9, 2 * 10**9], math.comb(10**9 + 2, 2)),
        ([1] * 30, [1] * 30, math.factorial(30)),
        ([50, 50], [1] * 100, math.comb(100, 50)),
        ([100] * 3, [100] * 3, math.comb(102, 2) + 3 * math.comb(103, 4)),  # MacMahon
        ([], [], 1),
    ],
)
def test_closed_forms(rows, columns, count):
    assert sc.count(sc.IntegerMargins(rows, columns), "exact").count == count


def test_impossible_margins_say_why():
    assert "add up to 3 and the columns to 4" in sc.count(sc.IntegerMargins([3], [2, 2])).notes[0]
    assert "call for 3, but" in sc.count(sc.IntegerMargins([3, 1], [2, 2], [(0, 0)])).notes[0]
    with pytest.raises(sc.SamplingError, match="no solution"):
        sc.sample(sc.IntegerMargins([3], [2, 2]), 1)


@pytest.mark.parametrize(
    "problem",
    [
        sc.IntegerMargins([9, 4, 2, 1], [7, 5, 3, 1]),
        sc.IntegerMargins([6, 5, 5, 3], [4, 4, 5, 6], [(0, 0), (1, 1), (2, 2), (0, 3)]),
        sc.IntegerMargins([700, 300, 5], [450, 400, 155]),
        sc.IntegerMargins([400, 300, 350], [350, 400, 300], [(0, 0), (1, 2)]),
    ],
    ids=["plain", "forbidden", "coarse", "coarse and forbidden"],
)
def test_every_proposal_is_unbiased_and_retraces_its_own_weights(problem):
    (part,), control = parts_of(problem), Control(1)
    count = part.count_exactly(None, control)
    for recipe in itertools.product((False, True), repeat=3):
        proposal = counts_proposal(part, *recipe, control)
        ratios = np.exp(proposal.draw(0, 1, 3000, Key(1), control)[0]) / count
        error = ratios.std() / math.sqrt(len(ratios))
        assert abs(ratios.mean() - 1) < 4 * error + 1e-9 < 0.1, recipe
        # Over uniform tables, the count over the weight has as its mean the chance of no dead end.
        chances = count / np.exp(proposal.probe(4, 150, 12, Key(2), control))
        alive = (ratios > 0).mean()
        error = math.sqrt(chances.var() / len(chances) + alive * (1 - alive) / len(ratios))
        assert abs(chances.mean() - alive) < 4 * error + 1e-9 < 0.25, recipe


@pytest.mark.parametrize(("problem", "count"), [HAIR_AND_EYES, SEMI_MAGIC])
def test_estimates_of_known_counts(problem, count):
    result = sc.count(problem, "importance", rel_error=0.005, seed=1)
    assert result.status == "converged"
    assert abs(result.count / count - 1) < 2 * result.rel_error <= 0.01


def test_a_skewed_web_converges_to_the_count_of_its_transpose():
    rng = np.random.default_rng(2)
    web = rng.poisson(0.3 * np.outer(rng.lognormal(0, 2, 10), rng.lognormal(0, 2, 30)))
    sums = web.sum(axis=1), web.sum(axis=0)
    first, second = (sc.count(sc.IntegerMargins(*sums[::side]), rel_error=0.02, seed=side + 1) for side in (1, -1))
    assert first.status == second.status == "converged"
    assert first.details["draws"] < 5000
    assert abs(first.count / second.count - 1) < 2 * math.hypot(first.rel_error, second.rel_error)


@pytest.mark.parametrize(
    "problem",
    [
        sc.IntegerMargins([6, 6, 6], [6, 6, 6]),
        sc.IntegerMargins([1, 1], [1, 1]),
        sc.IntegerMargins([40, 30, 1], [50, 20, 1]),
        sc.IntegerMargins([1] * 3, [1] * 3, DIAGONAL),
        sc.IntegerMargins([90, 70, 80], [60, 100, 80], DIAGONAL),
        sc.IntegerMargins([1] * 6, [1] * 6, [(i, j) for i in range(6) for j in range(6) if i // 2 == j // 2]),
    ],
)
def test_draws_are_uniform(problem):
    possible = solutions(problem)
    draws = sc.sample(problem, max(3000, 12 * len(possible)), seed=1)
    assert draws.dtype == np.int64
    assert sigmas_off(as_tuples(draws), dict.fromkeys(possible, 1)) < 4


def test_draws_of_random_problems_are_uniform():
    rng = np.random.default_rng(3)
    for seed in range(60):
        problem = random_problem(rng, feasible=True)
        if len(possible := solutions(problem)) == 1:
            assert as_tuples(sc.sample(problem, 2)) == possible * 2
        elif len(possible) < 100:
            assert sigmas_off(as_tuples(sc.sample(problem, 1000, seed=seed)), dict.fromkeys(possible, 1)) < 4


def test_one_seed_gives_one_sample_whatever_the_threads_and_the_size():
    problem = SEMI_MAGIC[0]
    assert np.array_equal(sc.sample(problem, 70, seed=1, threads=1), sc.sample(problem, 300, seed=1, threads=3)[:70])


def test_the_problem_is_its_own_kind():
    problem = sc.IntegerMargins([2, 1], [1, 1, 1], [(0, 0)])
    assert problem != sc.Margins([2, 1], [1, 1, 1], [(0, 0)])
    assert pickle.loads(pickle.dumps(problem)) == problem
    assert b"splitcount._" not in pickle.dumps(problem)
    with pytest.raises(sc.InputError, match="use one of auto, importance, exact"):
        sc.count(problem, "splitting")
