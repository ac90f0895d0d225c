"""Simplification keeps the count, and its lift is a bijection."""

import itertools
import math
import random

import numpy as np
import pytest
from small_formulas import all_models, as_part, clauses_of, gate, mixed_formula, satisfied, uniformity_p_value
from splitcount import CNF
from splitcount._core import Control, OutOfTime
from splitcount._kinds import kind_of
from splitcount._kinds.formula.reduction import simplify

CONTROL = Control(1)


def reduced(clauses, variables, sampling=False, **options):
    return kind_of(CNF(clauses, variables, **options)).reduce(CONTROL, sampling=sampling)


def part_models(reduction):
    return [all_models(clauses_of(part), part.variables) for part in reduction.parts]


def total(reduction):
    return reduction.factor * math.prod(map(len, part_models(reduction)))


def test_the_count_is_kept_and_the_parts_are_clean():
    for seed in range(1500):
        clauses, variables = mixed_formula(seed)
        reduction = reduced(clauses, variables, multiplier=3)
        assert total(reduction) == 3 * len(all_models(clauses, variables)), seed
        for part in reduction.parts:
            assert all(len(set(map(abs, clause))) == len(clause) > 1 for clause in clauses_of(part))
            assert set(np.abs(part.literals)) == set(range(part.variables + 1))


def test_an_unsatisfiable_formula_is_zero_with_a_reason():
    pigeons, holes = 6, 5
    places = np.arange(1, pigeons * holes + 1).reshape(pigeons, holes)
    clauses = places.tolist() + [[-a, -b] for hole in places.T.tolist() for a, b in itertools.combinations(hole, 2)]
    for formula in (clauses, [[1], [-1]], [[1, 2], []]):
        reduction = reduced(formula, pigeons * holes)
        assert (reduction.factor, reduction.parts) == (0, ())
        assert "unsatisfiable" in reduction.notes[0]


def test_no_forced_or_equivalent_literal_is_left():
    for seed in range(300):
        rng = random.Random(seed)
        clauses = [[rng.choice((v, -v)) for v in rng.sample(range(1, 13), 3)] for _ in range(40)]
        for models in part_models(reduced(clauses, 12)):
            changes = models ^ models[0]
            assert changes.any(axis=0).all()
            assert np.unique(changes, axis=1).shape == changes.shape


def test_a_circuit_leaves_only_its_inputs():
    rng = random.Random(1)
    inputs, gates = 50, 5000
    wires = range(inputs + 1, inputs + gates + 1)
    clauses = [clause for wire in wires for clause in gate(rng, wire, rng.sample(range(1, wire), 2))]
    reduction = reduced(clauses, inputs + gates, sampling=True)
    assert (reduction.factor, reduction.parts) == (2**inputs, ())
    assert satisfied(clauses, reduction.lift([], 20, np.random.default_rng(0))).all()


@pytest.mark.parametrize("sampling", [False, True])
def test_tiny_components_do_not_become_a_part_each(sampling):
    reduction = reduced([[3 * i + 1, 3 * i + 2, 3 * i + 3] for i in range(2000)], 6000, sampling)
    assert [part.variables for part in reduction.parts] == ([3, 5997] if sampling else [3])
    assert reduction.factor == (1 if sampling else 7**1999)


def test_lifted_draws_are_uniform():
    rng = np.random.default_rng(0)
    p_values = []
    for seed in range(300):
        clauses, variables = mixed_formula(seed, most_variables=9)
        models = all_models(clauses, variables)
        if len(models):
            n = 20 * len(models)
            reduction = reduced(clauses, variables, sampling=True)
            draws = reduction.lift([rng.choice(rows, n) for rows in part_models(reduction)], n, rng)
            assert (draws.shape, draws.dtype) == ((n, variables), np.uint8)
            p_values.append(uniformity_p_value(draws, models))
    assert min(p_values) > 1e-3 / len(p_values)


def test_conditioning_adds_unit_clauses():
    for seed in range(200):
        clauses, variables = mixed_formula(seed)
        units = [[], [1], [-2, 3], [1, -1]][seed % 4]
        expected = len(all_models(clauses + [[unit] for unit in units], variables))
        assert total(simplify(as_part(clauses, variables).with_units(units), CONTROL, sampling=False)) == expected


def test_long_chains_and_clauses_need_no_recursion():
    size = 100_000
    ring = [[-variable, variable % size + 1] for variable in range(1, size + 1)]
    assert reduced(ring, size).factor == 2
    assert reduced([list(range(1, size + 1))] + [[-variable] for variable in range(1, size)], size).factor == 1


def test_the_time_limit_is_heeded():
    with pytest.raises(OutOfTime):
        kind_of(CNF([[1, 2]])).reduce(Control(1, 0.0), sampling=False)
