"""Generated formulas that are small enough for brute force, and the brute force."""

import itertools
import math
import random
from collections import Counter
from fractions import Fraction

import numpy as np
from splitcount._kinds.formula.part import Formula


def as_part(clauses, variables):
    return Formula(variables, np.array([literal for clause in clauses for literal in (*clause, 0)], dtype=np.int32))


def clauses_of(part):
    runs = itertools.groupby(part.literals.tolist(), bool)
    return [list(run) for is_literal, run in runs if is_literal]


def satisfied(clauses, rows):
    """Which rows of 0s and 1s are models."""
    holds = np.ones(len(rows), dtype=bool)
    for clause in clauses:
        holds &= (rows[:, [abs(literal) - 1 for literal in clause]] == [literal > 0 for literal in clause]).any(axis=1)
    return holds


def all_models(clauses, variables, show=None):
    """The models, or their distinct projections, as rows."""
    rows = (np.arange(2**variables)[:, None] >> np.arange(variables) & 1).astype(np.uint8)
    rows = rows[satisfied(clauses, rows)]
    if show is None:
        return rows
    return np.unique(rows[:, [variable - 1 for variable in show]], axis=0) if show else rows[:1, :0]


def weighted_models(clauses, variables, show=None, weights=None, xors=()):
    """Each projected model as bytes, with its weight as a fraction."""
    rows = all_models(clauses, variables)
    for xor in xors:
        rows = rows[
            (rows[:, [abs(literal) - 1 for literal in xor]] == [literal > 0 for literal in xor]).sum(axis=1) % 2 == 1
        ]
    show = range(1, variables + 1) if show is None else show
    models = set(map(bytes, rows[:, [variable - 1 for variable in show]]))
    return {
        model: math.prod(
            Fraction((weights or {}).get(v if value else -v, 1)) for v, value in zip(show, model, strict=True)
        )
        for model in models
    }


def law_p_value(draws, weights):
    """Of a χ² test that `draws` follow these weights. The rarest models share a cell."""
    from scipy.stats import chisquare

    tally, scale = Counter(map(bytes, draws)), len(draws) / sum(weights.values())
    assert all(weights.get(model) for model in tally)
    cells = [(float(scale * weight), tally[model]) for model, weight in sorted(weights.items()) if weight]
    while len(cells := sorted(cells, key=lambda cell: cell[0])) > 1 and cells[0][0] < 5:
        cells = [tuple(np.add(cells[0], cells[1])), *cells[2:]]
    expected, seen = zip(*cells, strict=True)
    return chisquare(seen, expected).pvalue if len(cells) > 1 else 1.0


def gate(rng, output, inputs):
    """Clauses that make `output` an AND, or any function at all, of the literals `inputs`."""
    if rng.random() < 0.6:
        return [[output, *(-literal for literal in inputs)]] + [[-output, literal] for literal in inputs]
    signs = itertools.product((1, -1), repeat=len(inputs))
    return [[rng.choice((output, -output)), *map(int.__mul__, row, inputs)] for row in signs]


def mixed_formula(seed, most_variables=13):
    """Gates, equivalences, "exactly one" groups, and plain clauses with repeats and tautologies."""
    rng = random.Random(seed)
    variables = rng.randint(4, most_variables)

    def literals(how_many):
        return [rng.choice((variable, -variable)) for variable in rng.sample(range(1, variables + 1), how_many)]

    clauses = []
    for _ in range(rng.randint(0, variables // 2)):
        output, *inputs = literals(rng.randint(2, 4))
        clauses += gate(rng, output, inputs)
    if rng.random() < 0.3:
        group = literals(rng.randint(2, 4))
        clauses += [group, *([-one, -other] for one, other in itertools.combinations(group, 2))]
    for _ in range(int(variables * rng.choice((0, 0.3, 1, 2, 3.5)))):
        clause = literals(rng.choices((1, 2, 3, 4), (1, 10, 40, 10))[0])
        clauses.append(clause + literals(1) if rng.random() < 0.1 else clause)
    rng.shuffle(clauses)
    return clauses, variables


def shuffled(clauses, variables, seed):
    """The same formula under other names and signs, in another order."""
    rng = random.Random(seed)
    names = [rng.choice((name, -name)) for name in rng.sample(range(1, variables + 1), variables)]
    renamed = [
        [names[literal - 1] if literal > 0 else -names[-literal - 1] for literal in clause] for clause in clauses
    ]
    return [rng.sample(clause, len(clause)) for clause in rng.sample(renamed, len(renamed))]


def uniformity_p_value(draws, models):
    """Of a χ² test that `draws` are uniform over `models`. Asserts that each draw is one of them."""
    from scipy.stats import chisquare

    tally = dict.fromkeys(map(bytes, models), 0)
    for draw in draws:
        tally[bytes(draw)] += 1
    return chisquare(list(tally.values())).pvalue if len(tally) > 1 else 1.0


def varied_formula(seed):
    """The arguments of a CNF, and of `weighted_models`. It may have a projection, weights and XORs."""
    rng, (clauses, variables) = random.Random(seed), mixed_formula(seed, 10)
    every = range(1, variables + 1)
    show = sorted(rng.sample(every, rng.randint(1, variables))) if rng.random() < 0.4 else None
    weighted = rng.sample(show or every, rng.randint(1, len(show or every))) if rng.random() < 0.5 else ()
    weights = {sign * each: Fraction(rng.randint(0, 20), 7) for each in weighted for sign in (1, -1)}
    xors = [rng.sample(every, rng.randint(2, variables))] if rng.random() < 0.25 else []
    return {"clauses": clauses, "variables": variables, "show": show, "weights": weights or None, "xors": xors}
