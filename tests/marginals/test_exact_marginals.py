"""Proved marginals of every kind, against a listing of the solutions."""

import random
from fractions import Fraction

import count_cases
import margin_cases
import numpy as np
import pytest
import small_systems
import splitcount as sc
from hypothesis import given, settings
from small_formulas import mixed_formula, varied_formula, weighted_models
from small_networks import random_network, spin_glass, weights_of
from splitcount._estimation import tuning
from splitcount._kinds.factors.quantities import States
from splitcount._kinds.formula.clauses import ClauseCounter
from splitcount._kinds.formula.quantities import Variables

pytestmark = pytest.mark.filterwarnings("ignore::splitcount.SplitcountWarning")


def assert_proved(problem, weights, **options):
    """`weights` maps each solution, as the figures to average, to its weight."""
    result, total = sc.marginals(problem, "exact", threads=1, **options), sum(weights.values())
    assert result.status == "exact"
    if not total:
        assert result.values is result.errors is None
        return
    expected = [
        Fraction(sum(w * x for x, w in zip(each, weights.values(), strict=True))) / total
        for each in zip(*weights, strict=True)
    ]
    values = np.concatenate([*map(np.ravel, result.values), []])
    assert values == pytest.approx(
        list(map(float, expected)), rel=1e-11, abs=1e-14 * isinstance(problem, sc.LinearSystem)
    )
    assert not np.concatenate([*map(np.ravel, result.errors), []]).any()
    if result._are_chances:
        assert [(value == 0, value == 1) for value in values] == [(each == 0, each == 1) for each in expected]


@pytest.mark.parametrize(
    "only", ["search", "frontier DP", "AllSAT", "backtracking", "bucket elimination", "a count for each"]
)
def test_formulas_with_weights_projections_and_xors(only, monkeypatch):
    advance, reached = ClauseCounter.advance, set()

    def if_chosen(counter, budget, control):
        # The search stands in where the one on trial does not suit.
        if counter.name == only or (counter.name == "search" and budget > 1e7):
            advance(counter, budget, control)
            reached.add(counter.name if counter.count else None)

    if only == "a count for each":
        monkeypatch.setattr(Variables, "_prove_together", lambda *_: None)
    else:
        monkeypatch.setattr(ClauseCounter, "advance", if_chosen)
        monkeypatch.setattr(tuning, "LEAST_BINARY_SHARE", 0.0)
        monkeypatch.setattr(tuning, "ELIMINATION_SHARE", 0.4 if only == "bucket elimination" else 1e-12)
    for seed in range(25 if only == "a count for each" else 60):
        arguments = varied_formula(seed)
        assert_proved(sc.CNF(**arguments), weighted_models(**arguments))
    assert only in reached or only in ("bucket elimination", "a count for each")


def test_marginals_under_a_condition_are_of_the_models_that_agree():
    for seed in range(20):
        clauses, variables = mixed_formula(seed)
        literal = random.Random(seed).choice((1, -2, 3))
        assert_proved(sc.CNF(clauses, variables), weighted_models([*clauses, [literal]], variables), given=[literal])


def test_only_what_is_certain_is_0_or_1():
    """The first variable is true in one model of over 2^2000, and the second in all but that one."""
    clauses = [[-1, variable] for variable in range(3, 2003)] + [[1, 2], [-1, -2], [2003], [-2004]]
    values = sc.marginals(sc.CNF(clauses)).values
    assert 0 < values[0] < 1e-300 and 1 - 1e-15 < values[1] < 1
    assert values[-2:].tolist() == [1, 0]


@pytest.mark.parametrize(("spread", "is_recounted"), [(1, False), (40, False), (1, True)])
def test_factor_graphs(spread, is_recounted, monkeypatch):
    if is_recounted:
        monkeypatch.setattr(States, "_prove_together", lambda *_: None)
    for seed in range(25):
        network, evidence = random_network(seed, spread=spread, zeros=0.15), {0: 0} if seed % 2 else {}
        weights = {
            tuple(
                int(own == state) for own, every in zip(states, network.states, strict=True) for state in every
            ): weight
            for states, weight in weights_of(network).items()
            if not evidence or states[0] == 0
        }
        assert_proved(network, weights, given=evidence)


def test_weight_that_would_underflow_is_kept():
    """Each state of the first variable has a weight of 1e-400, by way of different tables."""
    tables = [([0, other], np.diag([1e-200, 1] if other < 3 else [1, 1e-200])) for other in range(1, 5)]
    assert np.array(sc.marginals(sc.FactorGraph([2] * 5, tables)).values) == pytest.approx(np.full((5, 2), 0.5))


def test_wide_buckets_agree_with_the_whole_table():
    network = spin_glass(11, strength=1, states=3)
    joint = np.ones((3,) * 11)
    for scope, table in network.factors:
        joint *= table.reshape([3 if axis in scope else 1 for axis in range(11)])
    expected = [np.moveaxis(joint, axis, 0).reshape(3, -1).sum(axis=1) / joint.sum() for axis in range(11)]
    assert np.array(sc.marginals(network).values) == pytest.approx(np.array(expected), rel=1e-10)


@pytest.mark.parametrize("kind", margin_cases.KINDS)
def test_tables_and_graphs(kind):
    rng = np.random.default_rng(1)
    for turn in range(40):
        problem = margin_cases.random_problem(kind, rng, 5, forbid=0.15 * (turn % 2), disturb=turn % 5 == 0)
        sums = [getattr(problem, name, None) for name in ("rows", "columns", "degrees", "in_degrees")]
        sizes = [len(each) for each in sums if each is not None]
        cells = [(row, column) for row in range(sizes[0]) for column in range(sizes[-1])]
        ones = [{*each, *(cell[::-1] for cell in each if kind == "graph")} for each in margin_cases.solutions(problem)]
        assert_proved(problem, {tuple(int(cell in each) for cell in cells): 1 for each in ones})


def test_tables_of_counts():
    rng = np.random.default_rng(2)
    for _ in range(40):
        problem = count_cases.random_problem(rng)
        assert_proved(problem, {tuple(np.ravel(each).tolist()): 1 for each in count_cases.solutions(problem)})


def test_a_large_graph_has_a_value_for_each_pair_of_degrees():
    result = sc.marginals(sc.DegreeSequence([1] * 2002), seed=1)
    assert result.names == ((1,), (1,)) and "pair of degrees" in result.notes[0]
    assert result.to_frame().value.tolist() == pytest.approx([1 / 2001])


@given(small_systems.cases())
@settings(max_examples=40, derandomize=True, deadline=None)
def test_linear_systems(case):
    assert_proved(small_systems.system_of(*case), dict.fromkeys(small_systems.solutions(*case), 1))


def test_a_linear_system_with_weights_or_a_projection():
    arguments = {"upper": 5, "bounds": [(0, 1), (0, 1), (0, 3)]}
    points = small_systems.solutions([[3, 2, 1]], [None], [5], arguments["bounds"])
    weighted = sc.LinearSystem([[3, 2, 1]], **arguments, weights={1: 3, -1: 1})
    assert_proved(weighted, {point: 1 + 2 * point[0] for point in points})
    assert_proved(sc.LinearSystem([[3, 2, 1]], **arguments, show=[2]), {point[1:2]: 1 for point in points})
