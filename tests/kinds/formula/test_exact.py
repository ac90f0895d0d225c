"""The exact counter and its draws, against brute force and against counts known by other means."""

import itertools
import math
import random
from dataclasses import replace

import numpy as np
import pytest
from exact_draws import exact_sampler
from hypothesis import given, settings
from hypothesis import strategies as st
from small_formulas import all_models, as_part, mixed_formula, satisfied, shuffled, uniformity_p_value
from splitcount import CNF
from splitcount._core import Control, FormulaCounter, Key, OutOfTime
from splitcount._estimation import tuning
from splitcount._estimation.portfolio import Counters
from splitcount._kinds import kind_of
from splitcount._kinds.formula.clauses import Role

CONTROL = Control(1)
ALGORITHMS = ("search", "frontier DP", "AllSAT", "backtracking")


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


def alone(algorithm, part, *, tracing=False):
    """The counter, and its count. It is resumed several times on the way."""
    counter = FormulaCounter(algorithm, part.variables, part.literals, part.roles, None, tracing)
    return counter, next(filter(None, (counter.count(10**power, CONTROL) for power in range(2, 12))), (None,))[0]


def small_formula(algorithm, seed, most_variables):
    """The frontier DP takes only formulas that are four times as long as they are wide."""
    if algorithm != "frontier DP":
        return mixed_formula(seed, most_variables=most_variables)
    return random_clauses(most_variables, 10 + seed % 50, seed, window=3), most_variables


@pytest.mark.parametrize("tracing", [False, True])
@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_each_counter_alone_agrees_with_brute_force(algorithm, tracing):
    counts = []
    for seed in range(250):
        clauses, variables = small_formula(algorithm, seed, 17)
        counts.append(len(all_models(clauses, variables)))
        assert alone(algorithm, as_part(cleaned(clauses), variables), tracing=tracing)[1] == counts[-1], seed
    assert 10 < counts.count(0) < 125


@pytest.mark.parametrize("algorithm", ["search", "AllSAT"])
@pytest.mark.parametrize("seed", range(8))
def test_counts_near_the_threshold_agree_with_listing(seed, algorithm):
    """Large enough that the search learns clauses. Clauses are added until few models are left, but not none."""
    from pysat.solvers import Solver

    clauses = random_clauses(110, 520, seed)
    for size in range(len(clauses), 0, -2):
        with Solver(name="cadical153", bootstrap_with=clauses[:size]) as solver:
            if listed := sum(1 for _ in itertools.islice(solver.enum_models(), 30_000)):
                break
    assert 0 < listed < 30_000
    assert alone(algorithm, as_part(clauses[:size], 110))[1] == listed
    assert alone(algorithm, as_part(clauses[: size + 2], 110))[1] == 0


def linked_blocks(seed, blocks=7, size=11):
    """Blocks in a ring of switches, each with few models or none, by its four switches. Gives the count too."""
    rng, switches, clauses = random.Random(seed), 2 * blocks, []
    settings, products = (np.arange(2**switches)[:, None] >> np.arange(switches)) & 1, 1
    for block in range(blocks):
        own = [(2 * block + step) % switches for step in range(4)]
        local = random_clauses(4 + size, 46, rng.random())
        counts = np.bincount(all_models(local, 4 + size)[:, :4] @ [1, 2, 4, 8], minlength=16)
        products = products * counts[settings[:, own] @ [1, 2, 4, 8]].astype(object)
        names = [0, *(1 + each for each in own), *range(switches + block * size + 1, switches + (block + 1) * size + 1)]
        clauses += [[names[each] if each > 0 else -names[-each] for each in clause] for clause in local]
    return clauses, switches + blocks * size, products.sum()


def test_clauses_are_learnt_and_forgotten_across_components(request):
    request.addfinalizer(lambda: tuning.override("LEARNT_CLAUSES", 4000))
    tuning.override("LEARNT_CLAUSES", 4)
    counts = []
    for seed in range(60):
        clauses, variables, count = linked_blocks(seed)
        counts.append(count)
        assert alone("search", as_part(clauses, variables), tracing=True)[1] == count, seed
    assert counts.count(0) < 30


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


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_the_budget_is_kept(algorithm):
    part = as_part(random_clauses(150, 300, 0), 150)
    counter = FormulaCounter(algorithm, part.variables, part.literals, None, None, False)
    assert counter.count(10**7, CONTROL) is None and counter.steps < 1.2e7
    # Those that go on foresee far more.
    assert (left := counter.steps_left(-math.inf)) > 1e10
    assert (left < math.inf) == (algorithm in ("search", "backtracking"))


def test_allsat_foresees_its_steps_from_a_floor_on_the_count():
    part = as_part(random_clauses(110, 425, 1), 110)
    whole, count = alone("AllSAT", part)
    counter = FormulaCounter("AllSAT", part.variables, part.literals, None, None, False)
    assert counter.count(whole.steps // 4, CONTROL) is None
    assert counter.steps_left(-math.inf) == 0
    assert counter.steps_left(math.log(count)) < 100 * whole.steps < counter.steps_left(math.log(count * 10**4))


def constraint_problem(seed, size, values, tightness):
    """In the direct encoding, with random pairs of values ruled out."""
    rng = random.Random(seed)
    domains = [list(range(start, start + values)) for start in range(1, size * values, values)]
    clauses = [clause for domain in domains for clause in [domain, *at_most_one(domain)]]
    for _ in range(4 * size):
        pairs = itertools.product(*rng.sample(domains, 2))
        clauses += [[-one, -other] for one, other in pairs if rng.random() < tightness]
    return shuffled(clauses, size * values, seed), size * values


@pytest.mark.parametrize("shown", [None, 12, 60])
def test_backtracking_agrees_with_the_search_where_clauses_span_many_words(shown):
    counts = []
    for seed in range(20):
        clauses, variables = constraint_problem(seed, 16, 9, 0.38)
        roles = None if shown is None else np.where(np.arange(variables) < shown, Role.SHOWN, 0).astype(np.uint8)
        part = replace(as_part(clauses, variables), roles=roles)
        counts.append(alone("search", part)[1])
        assert alone("backtracking", part)[1] == counts[-1], seed
    assert sum(count > 1 for count in counts) > 10


@pytest.mark.parametrize(("variables", "expected"), [(1024, 1025), (1025, None)])
def test_backtracking_takes_a_formula_up_to_its_last_bit(variables, expected):
    chain = [[-each, each + 1] for each in range(1, variables)]
    assert alone("backtracking", as_part(chain, variables))[1] == expected


def test_a_tight_constraint_problem_goes_to_backtracking():
    counters = Counters(as_part(queens(12), 144), CONTROL)
    assert counters.advance(math.inf) == 14_200
    assert counters.winner.name == "backtracking"


def test_the_time_limit_ends_a_count_without_a_budget():
    with pytest.raises(OutOfTime):
        as_part(random_clauses(150, 450, 0), 150).count_exactly(None, Control(1, 0.1))


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_each_counters_draws_are_uniform(algorithm):
    p_values = []
    for seed in range(200):
        clauses, variables = small_formula(algorithm, seed, 12)
        if len(models := all_models(clauses, variables)):
            counter, _ = alone(algorithm, as_part(cleaned(clauses), variables), tracing=True)
            draws = counter.draw(20 * len(models), Key(seed), CONTROL).reshape(-1, variables)
            p_values.append(uniformity_p_value(draws, models))
    assert len(p_values) > 100
    assert min(p_values) > 1e-3 / len(p_values)


@pytest.mark.parametrize(
    ("clauses", "variables"),
    [(random_clauses(600, 900, 1, 12), 600), (random_clauses(300, 300, 1, 4), 300)],
    ids=["narrow", "searched"],
)
def test_draws_have_the_exact_marginals_where_counts_take_many_words(clauses, variables):
    n, part = 10_000, as_part(clauses, variables)
    draws = exact_sampler(part)(n, Key(0))
    assert satisfied(clauses, draws).all()
    total = part.count_exactly(None, CONTROL)
    for variable in range(1, variables, 30):
        share = as_part([*clauses, [variable]], variables).count_exactly(None, CONTROL) / total
        assert abs(draws[:, variable - 1].mean() - share) <= 4 * math.sqrt(share * (1 - share) / n)


def test_draws_do_not_depend_on_the_threads():
    part = as_part(random_clauses(30, 60, 0), 30)
    one, three = (exact_sampler(part, threads)(1000, Key(5)) for threads in (1, 3))
    assert np.array_equal(one, three)
