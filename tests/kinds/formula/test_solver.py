"""The solver's answers to single assumptions."""

import random

import numpy as np
from small_formulas import all_models, as_part, mixed_formula, satisfied
from splitcount._core import Control, Key
from splitcount._kinds.formula.solver import Answer, find_models

CONTROL = Control(1)


def test_answers_agree_with_brute_force():
    for seed in range(200):
        clauses, variables = mixed_formula(seed)
        queries = range(-variables, variables + 1)
        answers, rows = find_models(as_part(clauses, variables), queries, Key(seed), 10**7, CONTROL)
        models = all_models(clauses, variables)
        for literal, answer, row in zip(queries, answers, rows, strict=True):
            assumed = [[literal]] if literal else []
            assert answer == (Answer.FOUND if satisfied(assumed, models).any() else Answer.IMPOSSIBLE)
            assert satisfied(clauses + assumed, row[None])[0] == (answer == Answer.FOUND)


def test_models_are_scattered_and_follow_the_key():
    part = as_part([[variable, variable + 1] for variable in range(1, 60)], 60)
    first, again, other = (find_models(part, [0] * 50, Key(seed), 10**7, CONTROL)[1] for seed in (1, 1, 2))
    assert np.array_equal(first, again)
    assert len(np.unique(np.concatenate([first, other]), axis=0)) == 100


def test_a_spent_budget_leaves_the_answer_unknown():
    rng = random.Random(0)
    clauses = [[rng.choice((v, -v)) for v in rng.sample(range(1, 501), 3)] for _ in range(2200)]
    answers, rows = find_models(as_part(clauses, 500), [0, 1], Key(0), 10**6, CONTROL)
    assert answers.tolist() == [Answer.UNKNOWN] * 2
    assert not rows.any()
