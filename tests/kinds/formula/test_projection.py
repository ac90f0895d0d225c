"""Projected counts and draws, against brute force."""

import math
import random

import numpy as np
from exact_draws import exact_sampler
from small_formulas import all_models, gate, mixed_formula, uniformity_p_value
from splitcount import CNF
from splitcount._core import Control, Key
from splitcount._kinds import kind_of

CONTROL = Control(1)


def projected_case(seed, most_variables):
    """Every other formula is too dense for resolution, so that its hidden variables reach the counter."""
    rng = random.Random(seed)
    clauses, variables = mixed_formula(seed, most_variables)
    if seed % 2:
        variables = most_variables
        clauses = dense_clauses(rng, variables, rng.randint(4, 8) * variables, 4)
    return clauses, variables, sorted(rng.sample(range(1, variables + 1), rng.randint(0, variables)))


def dense_clauses(rng, variables, clauses, length):
    return [[rng.choice((v, -v)) for v in rng.sample(range(1, variables + 1), length)] for _ in range(clauses)]


def test_projected_counts_agree_with_brute_force():
    for seed in range(700):
        clauses, variables, show = projected_case(seed, 12)
        reduction = kind_of(CNF(clauses, variables, show=show)).reduce(CONTROL, sampling=False)
        count = reduction.factor * math.prod(part.count_exactly(None, CONTROL) for part in reduction.parts)
        assert count == len(all_models(clauses, variables, show)), seed


def test_draws_are_uniform_over_the_projected_models():
    rng = np.random.default_rng(0)
    p_values = []
    for seed in range(300):
        clauses, variables, show = projected_case(seed, 10)
        models = all_models(clauses, variables, show)
        if len(models):
            n = 20 * len(models)
            reduction = kind_of(CNF(clauses, variables, show=show)).reduce(CONTROL, sampling=True)
            samplers = [exact_sampler(part) for part in reduction.parts]
            draws = reduction.lift([draw(n, Key(seed).child(i)) for i, draw in enumerate(samplers)], n, rng)
            assert draws.shape == (n, len(show))
            p_values.append(uniformity_p_value(draws, models))
    assert min(p_values) > 1e-3 / len(p_values)


def test_a_formula_that_its_shown_variables_determine_is_left_to_the_estimators():
    """The gates are read by other clauses, so that they cannot simply be dropped."""
    rng = random.Random(0)
    inputs, variables = 150, 200
    clauses = dense_clauses(rng, variables, 400, 4)
    for wire in range(inputs + 1, variables + 1):
        clauses += gate(rng, wire, rng.sample(range(1, wire), 3))
    reduction = kind_of(CNF(clauses, show=range(1, inputs + 1))).reduce(CONTROL, sampling=False)
    assert reduction.parts[0].variables >= inputs - 10


def test_the_ceiling_holds_where_shown_and_hidden_variables_determine_each_other():
    """Each shown variable is the XOR of two hidden ones, and simplification keeps the hidden ones in its place."""
    size = 12
    links = [[size + 1, -1], [-size - 1, 1]]
    for shown, one, other in ((size + each, each, each - 1) for each in range(2, size + 1)):
        links += [[-shown, one, other], [-shown, -one, -other], [shown, -one, other], [shown, one, -other]]
    for seed in range(20):
        formula = CNF(links + dense_clauses(random.Random(seed), size, 15, 3), show=range(size + 1, 2 * size + 1))
        [part] = kind_of(formula).reduce(CONTROL, sampling=False).parts
        assert math.log(part.count_exactly(None, CONTROL)) <= part.log_ceiling + 1e-9
