import math
from collections import Counter

import numpy as np
import pytest
import splitcount as sc
from margin_cases import KINDS, as_cells, dominoes, graph, random_problem, reduced, solutions, table, unreduced
from splitcount._core import Control, Key
from splitcount._kinds.margins.cells import matrices_of
from splitcount._kinds.margins.trades import trade_sampler


def draws_of(part, n, seed=0, threads=1):
    return trade_sampler(part, Key(seed), Control(threads))(n, Key(seed).child(1))


def chi_square_sigmas(draws, possible):
    seen = Counter(draws)
    assert set(seen) <= set(possible)
    expected, freedom = len(draws) / len(possible), len(possible) - 1
    statistic = sum((seen[solution] - expected) ** 2 / expected for solution in possible)
    # The cube root is close to normal even with few degrees of freedom (Wilson and Hilferty).
    return ((statistic / freedom) ** (1 / 3) - 1 + 2 / (9 * freedom)) / math.sqrt(2 / (9 * freedom))


def digraph(out_degrees, in_degrees):
    return unreduced(sc.DirectedDegreeSequence(out_degrees, in_degrees))


@pytest.mark.parametrize(
    "part",
    [
        graph([3, 2, 2, 2, 3]),
        graph([1, 1, 1, 1]),
        graph([4, 3, 3, 2, 2, 1, 1]),
        table([1, 1], [1, 1]),
        table([3, 2, 2, 1], [2, 2, 2, 1, 1]),
        table([5, 5], [1] * 10),
        table([8, 2], [1] * 10),
        table([6, 6, 5], [2] * 7 + [3]),
        digraph([1, 1, 1], [1, 1, 1]),
        digraph([2, 2, 2, 0], [1, 1, 1, 3]),
        digraph([1] * 5, [1] * 5),
        table([4, 4, 4], [2, 1, 1, 2, 2, 2, 2], [(0, 0), (1, 1), (2, 2)]),
    ],
)
def test_draws_are_uniform(part):
    possible = solutions(part)
    assert chi_square_sigmas(as_cells(draws_of(part, max(3000, 12 * len(possible)))), possible) < 4


@pytest.mark.parametrize("kind", KINDS)
def test_lifted_draws_of_random_problems_are_uniform(kind):
    rng = np.random.default_rng(7)
    for seed in range(30):
        problem = random_problem(kind, rng, 7 if kind == "graph" else 5)
        possible, reduction = solutions(problem), reduced(problem, sampling=True)
        if 1 < len(possible) < 200:
            draws = [draws_of(part, 1500, 100 * seed + i) for i, part in enumerate(reduction.parts)]
            assert chi_square_sigmas(as_cells(reduction.lift(draws, 1500, rng)), possible) < 4, problem


def test_the_test_fails_a_sampler_that_counts_only_successful_swaps():
    part, rng = table([2, 1, 1], [2, 1, 1]), np.random.default_rng(8)
    possible = solutions(part)
    neighbours = {a: [b for b in possible if len(set(a) - set(b)) == 2] for a in possible}
    walk = [possible[0]]
    for pick in rng.random(15_000):
        walk.append(neighbours[walk[-1]][int(pick * len(neighbours[walk[-1]]))])
    assert chi_square_sigmas(walk[::5], possible) > 4


@pytest.mark.parametrize("part", [table([1, 1], [1, 1]), graph([1] * 4), digraph([1] * 3, [1] * 3)])
def test_neighbouring_draws_are_independent(part):
    draws, possible = as_cells(draws_of(part, 128 * 40)), solutions(part)
    pairs = list(zip(draws[::2], draws[1::2], strict=True))
    assert chi_square_sigmas(pairs, [(a, b) for a in possible for b in possible]) < 4


def test_long_lines_among_short_ones_are_renewed_between_draws():
    draws = draws_of(table([60] + [1] * 120, [60] + [1] * 120), 640)[:, 0, 1:].astype(float)
    shared = (draws[::2] * draws[1::2]).sum(axis=1)
    expected = draws.sum(axis=1).mean() ** 2 / 120
    assert abs(shared.mean() - expected) < 4 * shared.std() / math.sqrt(len(shared)) < 1


def test_wide_dense_tables_keep_their_margins_and_treat_equal_columns_alike():
    part = table([150, 100, 40, 10], [1] * 100 + [2] * 100)
    draws = draws_of(part, 2000)
    assert (draws.sum(axis=2) == part.rows).all()
    assert (draws.sum(axis=1) == part.columns).all()
    shares = draws.mean(axis=0).reshape(4, 2, 100)
    mean = shares.mean(axis=2, keepdims=True)
    assert (abs(shares - mean) < 5 * np.sqrt(mean * (1 - mean) / 2000)).all()


def test_a_large_sparse_digraph_is_drawn_as_cells():
    degrees = [1, 2, 3] * 400
    reduction = reduced(sc.DirectedDegreeSequence(degrees, degrees[::-1]), sampling=True)
    arcs = reduction.lift([draws_of(reduction.parts[0], 3)], 3, np.random.default_rng(0))
    matrices = matrices_of(arcs, (1200, 1200))
    assert (matrices.sum(axis=2) == degrees).all()
    assert (matrices.sum(axis=1) == degrees[::-1]).all()
    assert not matrices.trace(axis1=1, axis2=2).any()


@pytest.mark.parametrize("part", [graph([3] * 20), table([3] * 8, [2] * 12)])
def test_threads_change_nothing(part):
    assert np.array_equal(draws_of(part, 200, threads=1), draws_of(part, 200, threads=3))


@pytest.mark.parametrize("part", [dominoes(4), graph([1] * 6, [(0, 1)])])
def test_there_is_no_sampler_where_trades_may_not_connect(part):
    assert trade_sampler(part, Key(0), Control(1)) is None


def test_a_large_graph_with_a_few_forbidden_pairs_is_drawn_by_trades():
    edges = draws_of(graph([1] * 130, [(0, other) for other in range(1, 127)]), 300)
    partners = edges[edges[..., 0] == 0][:, 1]
    assert chi_square_sigmas(partners.tolist(), [127, 128, 129]) < 4
