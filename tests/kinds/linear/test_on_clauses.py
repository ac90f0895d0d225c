"""Linear systems as formulas, against brute force."""

import itertools
import math
import pickle
from fractions import Fraction

import numpy as np
import pytest
import splitcount as sc
from file_reading import read
from small_formulas import law_p_value
from splitcount._core import Control
from splitcount._kinds.linear import encoding


def random_case(seed):
    """The last variables may be integers. Each projected solution comes with its weight."""
    rng = np.random.default_rng(seed)
    binary, wide = rng.integers(1, 8), rng.integers(0, 3)
    bounds = [(0, 1)] * binary + [tuple(sorted(rng.integers(-3, 5, 2).tolist())) for _ in range(wide)]
    matrix = rng.integers(-1, 2, (rng.integers(1, 4), len(bounds))) * rng.integers(
        1, rng.choice([2, 5, 60]), len(bounds)
    )
    points = np.array(list(itertools.product(*(range(low, high + 1) for low, high in bounds))))
    sums = points @ matrix.T
    lower, upper = np.sort(sums[rng.integers(len(sums), size=2)], axis=0)
    show = sorted(rng.permutation(binary)[: rng.integers(binary + 1)].tolist()) if seed % 2 else None
    weights = {
        sign * variable: Fraction(int(rng.integers(1, 6)), 3) for variable in range(1, binary + 1) for sign in (1, -1)
    }
    columns = list(range(len(bounds))) if show is None else show
    solutions = set(map(tuple, points[((lower <= sums) & (sums <= upper)).all(axis=1)][:, columns].tolist()))
    law = {
        np.array(solution, dtype=np.int64).tobytes(): math.prod(
            weights.get((j + 1) * (1 if x else -1), 1) for j, x in zip(columns, solution, strict=True)
        )
        for solution in solutions
    }
    shown = None if show is None else [j + 1 for j in show]
    return sc.LinearSystem(matrix, lower=lower, upper=upper, bounds=bounds, show=shown, weights=weights), law


@pytest.mark.parametrize("most_nodes", [encoding.MOST_NODES, -100], ids=["diagrams", "adders"])
def test_weighted_and_projected_counts_and_draws_agree_with_brute_force(most_nodes, monkeypatch):
    monkeypatch.setattr(encoding, "MOST_NODES", most_nodes)
    p_values = []
    for seed in range(200):
        system, law = random_case(seed)
        assert (
            abs(Fraction(sc.count(system, "exact", threads=1).count) - sum(law.values())) <= sum(law.values()) / 10**12
        ), seed
        if law and seed % 3 == 0:
            p_values.append(law_p_value(sc.sample(system, 1500, seed=seed, threads=1), law))
    assert min(p_values) > 1e-3 / len(p_values)


def test_a_literal_says_whether_a_variable_is_above_a_value():
    for span, value in itertools.product((1, 2, 5, 7, 12), range(12)):
        if value < span:
            clauses = encoding.Encoding([span], Control(1))
            literal = clauses.is_above(0, value)
            assert clauses.formula().with_units([literal]).count_exactly(None, Control(1)) == span - value


def permutations(size):
    lines = np.vstack(
        [np.kron(np.eye(size, dtype=int), np.ones(size, dtype=int)), np.tile(np.eye(size, dtype=int), size)]
    )
    return sc.LinearSystem(lines, lower=1, upper=1, bounds=(0, 1))


@pytest.mark.parametrize("system", [permutations(12), sc.LinearSystem([range(1, 31)], upper=120, bounds=(0, 1))])
def test_stochastic_enumeration_counts_a_system(system):
    result = sc.count(system, "stochastic-enumeration", rel_error=0.1, seed=1)
    assert (result.status, result.method) == ("converged", "stochastic-enumeration")
    assert abs(result.count / sc.count(system, "exact").count - 1) < 2 * result.rel_error <= 0.2


def test_it_draws_where_the_chains_do_not(no_exact_counters, monkeypatch):
    monkeypatch.setattr("splitcount._methods.cheapest.pilots", lambda *_: ())
    law = {np.eye(4, dtype=np.int64)[list(order)].tobytes(): 1 for order in itertools.permutations(range(4))}
    assert law_p_value(sc.sample(permutations(4), 2400, seed=1), law) > 1e-4


def test_comments_in_opb_give_weights_and_a_projection():
    comments = "* w 1 0.25\n* w -3 2\n* w 3 5\n* p show 1 0\n* ind 3 0\n"
    text = f"* #variable= 3 #constraint= 1\n{comments}+1 x1 +1 x2 +1 x3 >= 2 ;\n"
    system = read(text, "f.opb")
    assert system == sc.LinearSystem([1, 1, 1], lower=2, bounds=(0, 1), show=[1, 3], weights={1: 0.25, -3: 2, 3: 5})
    assert pickle.loads(pickle.dumps(system)) == system != sc.LinearSystem([1, 1, 1], lower=2, bounds=(0, 1))
    assert sc.count(system).count == 0.25 * 7 + 0.75 * 5


def test_only_binary_variables_have_weights():
    with pytest.raises(sc.InputError, match=r"only 0/1 variables, but 2 is x\[1\]"):
        sc.LinearSystem([1, 1], upper=3, bounds=[(0, 1), (0, 3)], weights={2: 0.5})
