"""The solver's search for a model with each of some literals."""

import numpy as np
from instances import random_3sat
from small_formulas import all_models, as_part, mixed_formula, satisfied
from splitcount._core import Control, Witnesses
from splitcount._model.divisible import IMPOSSIBLE, UNDECIDED

CONTROL = Control(1)


def test_answers_agree_with_brute_force():
    answers = []
    for seed in range(200):
        clauses, variables = mixed_formula(seed)
        wanted = (np.arange(1, variables + 1) * np.random.default_rng(seed).choice((1, -1), variables)).tolist()
        search = Witnesses(as_part(clauses, variables).literals, wanted, [False] * variables)
        statuses, distances = search.advance(10**8, CONTROL)
        models = all_models(clauses, variables)
        answers += (are_possible := [satisfied([[literal]], models).any() for literal in wanted])
        assert [status != IMPOSSIBLE for status in statuses] == are_possible and UNDECIDED not in statuses
        assert all(distances[status] >= statuses.count(status) for status in statuses if status >= 0)
    assert 0.1 < np.mean(answers) < 0.9


def test_one_model_has_all_the_literals_that_it_can():
    clauses = as_part([[variable, variable + 1] for variable in range(1, 60)], 60).literals
    assert Witnesses(clauses, list(range(1, 61)), [False] * 60).advance(10**7, CONTROL) == ([0] * 60, [60])


def test_models_with_an_excluded_literal_no_longer_count():
    search = Witnesses(as_part([[1, -2], [3, 4]], 4).literals, [1, 2, 3], [False] * 4)
    search.exclude(0)
    assert search.advance(10**7, CONTROL)[0] == [IMPOSSIBLE, IMPOSSIBLE, 0]


def test_a_spent_budget_leaves_the_answer_undecided():
    search = Witnesses(as_part(random_3sat(500, 2200), 500).literals, [1, -2], [False] * 500)
    assert search.advance(10**6, CONTROL) == ([UNDECIDED] * 2, [])
