"""The draws follow the law that `keep` names, and a p-value is valid however short the chain is."""

import itertools
import math
from collections import Counter

import networkx as nx
import numpy as np
import pytest
import splitcount as sc
from count_cases import as_tuples, sigmas_off, tables_of
from margin_cases import KINDS, random_problem, solutions

pytestmark = pytest.mark.filterwarnings("ignore:The null has one member")


def observed_of(kind, problem, cells):
    if kind == "table":
        table = np.zeros((len(problem.rows), len(problem.columns)), dtype=bool)
        table[tuple(np.array(cells, dtype=int).reshape(-1, 2).T)] = True
        return table
    nodes = len(problem.degrees if kind == "graph" else problem.out_degrees)
    graph = nx.empty_graph(nodes, nx.Graph if kind == "graph" else nx.DiGraph)
    graph.add_edges_from(cells)
    return graph


def cells_of(draw):
    return tuple(sorted(draw.edges if isinstance(draw, nx.Graph) else map(tuple, np.argwhere(draw).tolist())))


def small_problems(kind, forbid, how_many, most):
    rng = np.random.default_rng(1)
    while how_many:
        problem = random_problem(kind, rng, size=7 if kind == "graph" else 5, forbid=forbid)
        if 1 < len(possible := solutions(problem)) <= most:
            how_many -= 1
            yield problem, possible


@pytest.mark.parametrize("forbid", [0, 0.25])
@pytest.mark.parametrize("kind", KINDS)
def test_presence_is_uniform(kind, forbid):
    for seed, (problem, possible) in enumerate(small_problems(kind, forbid, 6, 60)):
        draws = sc.randomize(observed_of(kind, problem, possible[0]), 800, forbidden=problem.forbidden, seed=seed)
        assert sigmas_off(list(map(cells_of, draws)), dict.fromkeys(possible, 1)) < 4


@pytest.mark.parametrize("forbidden", [[], [(0, 0), (1, 1), (2, 2)]])
@pytest.mark.parametrize("keep", ["counts", "individuals"])
def test_counts_follow_their_law(keep, forbidden):
    table = np.array([[0, 3, 1], [2, 0, 2], [1, 1, 0]])
    weights = {
        it: 1 if keep == "counts" else 1 / math.prod(map(math.factorial, sum(it, ())))
        for it in tables_of(table.sum(1).tolist(), table.sum(0).tolist(), forbidden)
    }
    draws = sc.randomize(table, 8000, keep=keep, forbidden=forbidden, seed=1)
    assert sigmas_off(as_tuples(list(draws)), weights) < 4


@pytest.mark.parametrize("keep", ["presence", "counts"])
def test_strata_vary_apart_and_keep_their_own_margins(keep):
    table = np.array([[1, 0, 0], [1, 1, 0], [0, 1, 0], [0, 0, 1]])
    halves = [
        [it for it in tables_of(half.sum(1).tolist(), half.sum(0).tolist()) if np.max(it) == 1]
        for half in (table[::2], table[1::2])
    ]
    possible = {(a[0], b[0], a[1], b[1]): 1 for a in halves[0] for b in halves[1]}
    draws = sc.randomize(table, 1000, keep=keep, strata=["x", "y", "x", "y"], seed=1)
    assert sigmas_off(as_tuples(list(draws)), possible) < 4


@pytest.mark.parametrize("forbid", [0, 0.2])
@pytest.mark.parametrize("kind", KINDS)
def test_the_data_and_a_draw_are_exchangeable_after_one_round(kind, forbid):
    """With the data uniform, (data, draw) must be as likely as (draw, draw') and as its own mirror image."""
    problem, possible = next(case for case in small_problems(kind, forbid, 40, 8) if len(case[1]) > 4)
    with_data, between = Counter(), Counter()
    for seed in range(1200):
        data = possible[seed % len(possible)]
        options = {"forbidden": problem.forbidden, "seed": seed, "rounds": 1, "threads": 1}
        first, second, third = map(cells_of, sc.randomize(observed_of(kind, problem, data), 3, **options))
        with_data[data, first] += 1
        between[second, third] += 1
    pairs = with_data | between
    chi_square = sum((with_data[it] - between[it]) ** 2 / (with_data[it] + between[it]) for it in pairs)
    assert chi_square < len(pairs) + 4 * math.sqrt(2 * len(pairs))


def test_p_values_of_null_data_are_valid_with_one_round():
    rng = np.random.default_rng(1)
    # A table of independent cells with additive log-odds is uniform given its margins.
    odds = np.outer(rng.lognormal(0, 1, 15), rng.lognormal(0, 1, 20))
    tables = rng.random((600, *odds.shape)) < odds / (1 + odds)
    options = {"alternative": "greater", "rounds": 1, "threads": 1}
    p = np.array([sc.null_test(table, "c-score", 19, seed=seed, **options).pvalue for seed, table in enumerate(tables)])
    for level in (0.05, 0.25, 0.5):
        assert abs((p <= level).mean() - level) < 4 * math.sqrt(level * (1 - level) / len(p))


def test_one_seed_gives_the_same_draws_whatever_the_threads_and_their_number():
    table = np.random.default_rng(1).random((9, 12)) < 0.4
    few, many = (list(sc.randomize(table, n, seed=5, threads=threads)) for n, threads in ((20, 1), (300, 3)))
    assert np.array_equal(few, many[:20])
    assert not np.array_equal(few, list(sc.randomize(table, 20, seed=6)))


@pytest.mark.parametrize("forbidden", [[], [(0, 1), (3, 0)]])
@pytest.mark.parametrize("strata", [None, [0, 0, 1, 1]])
@pytest.mark.parametrize(("keep", "axis"), [("rows", 1), ("columns", 0)])
def test_one_side_is_uniform(keep, axis, strata, forbidden):
    table = np.array([[1, 0], [0, 1], [1, 1], [0, 1]])
    groups = [slice(0, 2), slice(2, 4)] if strata else [slice(None)]
    possible = [
        it
        for it in np.reshape(list(itertools.product((0, 1), repeat=8)), (-1, 4, 2))
        if all((it[rows].sum(axis) == table[rows].sum(axis)).all() for rows in groups)
        and not any(it[cell] for cell in forbidden)
    ]
    draws = sc.randomize(table, 1000, keep=keep, strata=strata, forbidden=forbidden, seed=1)
    assert sigmas_off(as_tuples(list(draws)), dict.fromkeys(as_tuples(possible), 1)) < 4


def mutual_degrees(graph):
    return tuple(sum(graph.has_edge(other, node) for other in graph[node]) for node in graph)


@pytest.mark.parametrize("forbid", [0, 0.15])
@pytest.mark.parametrize(
    ("keep", "kind", "kept"), [("mutual", "digraph", mutual_degrees), ("connected", "graph", nx.is_connected)]
)
def test_networks_that_keep_more_are_uniform(keep, kind, kept, forbid):
    tested = 0
    for seed, (problem, possible) in enumerate(small_problems(kind, forbid, 400, 150)):
        graphs = [observed_of(kind, problem, cells) for cells in possible]
        alike = [cells for cells, graph in zip(possible, graphs, strict=True) if kept(graph) == kept(graphs[0])]
        if kept(graphs[0]) and 1 < len(alike) < len(possible):
            draws = sc.randomize(graphs[0], 600, keep=keep, forbidden=problem.forbidden, seed=seed)
            assert sigmas_off(list(map(cells_of, draws)), dict.fromkeys(alike, 1)) < 4
            if (tested := tested + 1) == 2:
                return
    pytest.fail("too few problems keep more than their degrees")


@pytest.mark.parametrize(
    "allowed",
    [[(0, 2), (1, 0), (2, 0), (2, 1)], [(0, 1), (1, 2), (2, 3), (3, 4), (4, 0), (4, 5), (5, 6), (6, 5), (6, 1)]],
    ids=["one trade leads out", "a long cycle beside a swap"],
)
def test_the_pilot_sees_a_slow_move(allowed):
    table = np.eye(np.max(allowed) + 1, dtype=int)
    forbidden = table == 0
    forbidden[tuple(np.transpose(allowed))] = False
    possible = [it for it in map(np.array, itertools.permutations(table)) if not it[forbidden].any()]
    for seed in range(4):
        draws = sc.randomize(table, 6000, forbidden=forbidden, seed=seed)
        assert sigmas_off(as_tuples(list(draws)), dict.fromkeys(as_tuples(possible), 1)) < 4
