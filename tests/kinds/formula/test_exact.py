"""The exact counter and its draws, against brute force and against counts known by other means."""

import itertools
import math
import random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from small_formulas import all_models, as_part, mixed_formula, satisfied, shuffled, uniformity_p_value
from splitcount import CNF, SamplingError
from splitcount._core import Control, FormulaCounter, Key, OutOfTime
from splitcount._kinds import kind_of

CONTROL = Control(1)


def cleaned(clauses):
    """As a part must be: without repeated literals and tautologies."""
    return [list(set(clause)) for clause in clauses if len(set(clause)) == len(set(map(abs, clause)))]


def random_clauses(variables, clauses, seed, window=None):
    rng = random.Random(seed)
    window = window or variables
    starts = (rng.randint(1, variables - window + 1) for _ in range(clauses))
    return [[rng.choice((v, -v)) for v in rng.sample(range(start, start + window), 3)] for start in starts]


def at_most_one(group):
    return [[-one, -other] for one, other in itertools.combinations(group, 2)]


def queens(size):
    cells = {(row, column): row * size + column + 1 for row in range(size) for column in range(size)}
    clauses = [[cells[row, column] for column in range(size)] for row in range(size)]
    for line in (lambda r, _: r, lambda _, c: c, int.__add__, int.__sub__):
        for number in set(itertools.starmap(line, cells)):
            clauses += at_most_one([variable for cell, variable in cells.items() if line(*cell) == number])
    return clauses


def grid(size):
    cells = np.arange(1, size * size + 1).reshape(size, size)
    edges = [np.column_stack([side[:-1].ravel(), side[1:].ravel()]) for side in (cells, cells.T)]
    return (-np.concatenate(edges)).tolist()


def simplified_count(clauses, variables):
    reduction = kind_of(CNF(clauses, variables)).reduce(CONTROL, sampling=False)
    return reduction.factor * math.prod(part.count_exactly(None, CONTROL) for part in reduction.parts)


@pytest.mark.parametrize("tracing", [False, True])
def test_counts_agree_with_brute_force(tracing):
    for seed in range(250):
        clauses, variables = mixed_formula(seed, most_variables=17)
        part = as_part(cleaned(clauses), variables)
        counted = FormulaCounter(variables, part.literals, None, None, tracing).count(None, CONTROL)
        assert counted == (len(all_models(clauses, variables)), 0), seed


@pytest.mark.parametrize("seed", range(12))
def test_counts_near_the_threshold_agree_with_listing(seed):
    """Large enough that the search calls on the solver."""
    from pysat.solvers import Solver

    clauses = random_clauses(110, 475, seed)
    with Solver(name="cadical153", bootstrap_with=clauses) as solver:
        listed = sum(1 for _ in itertools.islice(solver.enum_models(), 2001))
    assert min(as_part(clauses, 110).count_exactly(None, CONTROL), 2001) == listed


@pytest.mark.parametrize(
    ("clauses", "variables", "expected"),
    [
        (queens(9), 81, 352),
        (grid(12), 144, 162481813349792588536582997),  # OEIS A006506
        ([list(range(1, 2001))], 2000, 2**2000 - 1),
        ([], 0, 1),
        ([], 70, 2**70),
    ],
    ids=["queens", "grid", "one long clause", "nothing", "no clauses"],
)
def test_known_counts(clauses, variables, expected):
    assert as_part(clauses, variables).count_exactly(None, CONTROL) == expected
    assert simplified_count(shuffled(clauses, variables, 0), variables) == expected


def test_a_long_path_is_counted_without_recursion():
    size, before, last = 30_000, 1, 2
    for _ in range(size - 1):
        before, last = last, before + last
    assert as_part([[v, v + 1] for v in range(1, size)], size).count_exactly(10**8, CONTROL) == last


@settings(derandomize=True, deadline=None, max_examples=40)
@given(st.sampled_from([(40, 80, 40), (70, 270, 70), (300, 450, 10), (200, 500, 12)]), st.integers(0, 10**6))
def test_renaming_reordering_and_simplifying_keep_the_count(shape, seed):
    variables, size, window = shape
    clauses = random_clauses(variables, size, seed, window)
    other = shuffled(clauses, variables, seed)
    expected = as_part(clauses, variables).count_exactly(None, CONTROL)
    assert as_part(other, variables).count_exactly(None, CONTROL) == simplified_count(other, variables) == expected


def test_the_budget_is_kept_and_a_hopeless_formula_uses_little_of_it():
    part = as_part(random_clauses(150, 300, 0), 150)
    assert part.count_exactly(0, CONTROL) is None
    assert part.exact_sampler(10**5, CONTROL) is None
    counter = FormulaCounter(part.variables, part.literals, None, None, False)
    assert counter.count(10**9, CONTROL) is None
    assert counter.steps < 10**8


def test_the_time_limit_ends_a_count_without_a_budget():
    with pytest.raises(OutOfTime):
        as_part(random_clauses(150, 450, 0), 150).count_exactly(None, Control(1, 0.1))


def test_draws_are_uniform():
    p_values = []
    for seed in range(200):
        clauses, variables = mixed_formula(seed, most_variables=10)
        part, models = as_part(cleaned(clauses), variables), all_models(clauses, variables)
        if len(models):
            draws = part.exact_sampler(None, CONTROL)(20 * len(models), Key(seed))
            p_values.append(uniformity_p_value(draws, models))
        else:
            with pytest.raises(SamplingError, match="unsatisfiable"):
                part.exact_sampler(None, CONTROL)
    assert min(p_values) > 1e-3 / len(p_values)


@pytest.mark.parametrize(
    ("clauses", "variables"),
    [(random_clauses(600, 900, 1, 12), 600), (random_clauses(300, 300, 1, 4), 300)],
    ids=["swept", "searched"],
)
def test_draws_have_the_exact_marginals_where_counts_take_many_words(clauses, variables):
    n, part = 10_000, as_part(clauses, variables)
    draws = part.exact_sampler(None, CONTROL)(n, Key(0))
    assert satisfied(clauses, draws).all()
    total = part.count_exactly(None, CONTROL)
    for variable in range(1, variables, 30):
        share = as_part([*clauses, [variable]], variables).count_exactly(None, CONTROL) / total
        assert abs(draws[:, variable - 1].mean() - share) <= 4 * math.sqrt(share * (1 - share) / n)


def test_draws_do_not_depend_on_the_threads():
    part = as_part(random_clauses(30, 60, 0), 30)
    one, three = (part.exact_sampler(None, Control(threads))(1000, Key(5)) for threads in (1, 3))
    assert np.array_equal(one, three)
