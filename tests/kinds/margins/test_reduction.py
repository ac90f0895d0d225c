from collections import Counter
from itertools import product

import networkx as nx
import numpy as np
import pytest
import splitcount as sc
from margin_cases import KINDS, as_cells, count_part, graph, random_problem, reduced, solutions, unreduced
from splitcount._core import Control, is_impossible_graph
from splitcount._kinds.margins.cells import allowed_cells, matrices_of
from splitcount._kinds.margins.part import Table

HUB_OF_TRIANGLES = nx.Graph([(9, v) for v in range(9)] + [(v, v - v % 3 + (v + 1) % 3) for v in range(9)])


def every_combination(parts):
    combinations = list(product(*map(solutions, parts)))
    draws = [np.array(column, np.int32) for column in zip(*combinations, strict=True)]
    shaped = [
        matrices_of(cells, (len(part.rows), len(part.columns))) if isinstance(part, Table) else cells
        for part, cells in zip(parts, draws, strict=True)
    ]
    return shaped, len(combinations)


@pytest.mark.parametrize("forbid", [0, 0.2])
@pytest.mark.parametrize("kind", KINDS)
def test_the_lift_is_a_bijection_onto_the_solutions(kind, forbid):
    rng = np.random.default_rng(1)
    for case in range(120):
        problem = random_problem(kind, rng, 7 if kind == "graph" else 5, forbid, disturb=case % 2)
        expected, reduction = solutions(problem), reduced(problem, sampling=True)
        assert reduction.factor == bool(expected), problem
        if expected:
            lifted = reduction.lift(*every_combination(reduction.parts), rng)
            assert sorted(as_cells(lifted)) == sorted(expected), problem


def test_matchings_in_sparse_graphs_are_found_exactly_when_they_exist():
    rng, outcomes = np.random.default_rng(9), Counter()
    for _ in range(400):
        allowed = nx.gnm_random_graph(30, int(rng.integers(5, 25)), seed=int(rng.integers(2**31)))
        # Odd cycles satisfy the flow, and so leave the decision to the blossoms.
        for cycle in np.split(rng.permutation(30), [3, 6, 9, 12, 17, 22, 27]):
            nx.add_cycle(allowed, cycle.tolist())
        exists = len(nx.max_weight_matching(allowed)) == 15
        assert is_impossible_graph(graph([1] * 30, list(nx.non_edges(allowed))), Control(1)) != exists
        outcomes[exists] += 1
    assert min(outcomes[True], outcomes[False]) > 50


def test_the_graph_test_agrees_with_the_exact_count():
    rng = np.random.default_rng(10)
    for _ in range(400):
        part = unreduced(random_problem("graph", rng, 11, 0.6, disturb=True))
        assert is_impossible_graph(part, Control(1)) == (count_part(part) == 0)


def test_no_cell_of_a_table_part_is_forced_and_most_are_zero():
    rng = np.random.default_rng(2)
    for _ in range(200):
        for part in reduced(random_problem("table", rng, 5, 0.15)).parts:
            allowed = allowed_cells(part)
            share = matrices_of(np.array(solutions(part)), allowed.shape).mean(axis=0)[allowed]
            assert 0 < share.min() <= share.max() < 1
            assert share.mean() <= 0.5 + 1e-9


@pytest.mark.parametrize(
    ("problem", "reason"),
    [
        (sc.Margins([2, 2], [2, 1]), "the rows add up to 4 and the columns to 3"),
        (sc.Margins([3, 1], [2, 2]), "row 0 (counting from 0) has sum 3, but room for only 2"),
        (sc.Margins([3, 3, 0, 0], [3, 2, 1, 0]), "call for 6 ones, but the columns can give them only 5"),
        (sc.Margins([1, 1, 1], [1, 1, 1], [(0, 0), (0, 1), (1, 0), (1, 1)]), "forbidden"),
        (sc.DegreeSequence([3, 2, 2]), "odd"),
        (sc.DegreeSequence([3, 3, 1, 1]), "Erdős–Gallai"),
        (sc.DegreeSequence([1] * 10, list(nx.non_edges(HUB_OF_TRIANGLES))), "Tutte"),
        (sc.DegreeSequence([10**12, 0]), "room for only 1"),
        (sc.DirectedDegreeSequence([2, 1, 0], [2, 1, 0]), "Fulkerson–Chen–Anstee"),
    ],
)
def test_an_impossible_request_gets_its_reason(problem, reason):
    reduction = reduced(problem)
    assert (reduction.factor, reduction.parts) == (0, ())
    assert reason in reduction.notes[0]


@pytest.mark.parametrize(
    ("problem", "shape", "total"),
    [
        (sc.DegreeSequence([]), (0, 2), 0),
        (sc.DegreeSequence([0, 0, 0]), (0, 2), 0),
        (sc.DegreeSequence([2, 2, 2]), (3, 2), 6),
        (sc.DirectedDegreeSequence([0], [0]), (0, 2), 0),
        (sc.Margins([2], [1, 0, 1]), (1, 3), 2),
        (sc.Margins([1, 0, 1], [2]), (3, 1), 2),
        (sc.Margins([3, 3], [2, 2, 2]), (2, 3), 6),
        (sc.Margins([0, 0], [0, 0, 0]), (2, 3), 0),
    ],
)
def test_a_problem_with_one_solution_is_settled(problem, shape, total):
    reduction = reduced(problem, sampling=True)
    assert (reduction.factor, reduction.parts) == (1, ())
    draws = reduction.lift([], 4, np.random.default_rng(0))
    assert draws.shape == (4, *shape)
    assert draws.sum() == 4 * total


def test_a_tight_cut_splits_a_graph_into_a_table_and_a_smaller_graph():
    # Two hubs meet each other and four middling vertices, and share four leaves.
    parts = reduced(sc.DegreeSequence([7, 7, 3, 3, 3, 3, 1, 1, 1, 1])).parts
    assert sorted((type(part).__name__, len(solutions(part))) for part in parts) == [("Graph", 3), ("Table", 6)]


def test_a_complete_graph_needs_no_list_of_its_edges():
    reduction = reduced(sc.DegreeSequence([29_999] * 30_000))
    assert (reduction.factor, reduction.parts) == (1, ())


def test_too_many_ones_are_refused():
    with pytest.raises(sc.InputError, match="limit"):
        reduced(sc.Margins([10_000] * 20_000, [10_000] * 20_000))
