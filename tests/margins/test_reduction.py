from itertools import product

import numpy as np
import pytest
import splitcount as sc
from margin_cases import KINDS, as_cells, random_problem, reduced, solutions
from splitcount._parts import Table
from splitcount._reduction.cells import allowed_cells, matrices_of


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
    for case in range(200):
        problem = random_problem(kind, rng, 7 if kind == "graph" else 5, forbid, disturb=case % 2)
        expected, reduction = solutions(problem), reduced(problem, sampling=True)
        assert reduction.factor == bool(expected), problem
        if expected:
            lifted = reduction.lift(*every_combination(reduction.parts), rng)
            assert sorted(as_cells(lifted)) == sorted(expected), problem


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
