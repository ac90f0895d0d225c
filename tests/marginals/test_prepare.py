import pickle
import random

import numpy as np
import pytest
import splitcount as sc
from commands import random_clauses
from instances import banded
from small_formulas import law_p_value, varied_formula, weighted_models
from small_networks import spin_glass

pytestmark = pytest.mark.filterwarnings("ignore::splitcount.SplitcountWarning")


def conditions(seed, variables):
    rng = random.Random(seed)
    return [[rng.choice((1, -1)) * rng.randint(1, variables) for _ in range(size)] for size in (0, 1, 2, 4)]


def test_counts_and_marginals_match_a_listing_under_any_condition():
    for seed in range(60):
        arguments = varied_formula(seed)
        problem = sc.CNF(**arguments)
        model = sc.prepare(problem, threads=1)
        for given in conditions(seed, problem.variables):
            weights = weighted_models(**arguments | {"clauses": [*arguments["clauses"], *([each] for each in given)]})
            total, counted = sum(weights.values()), model.count(given=given)
            assert counted.status == "exact" and float(counted.count) == pytest.approx(float(total), rel=1e-13, abs=0)
            values = model.marginals(given=given).values
            if total:
                expected = sum(np.array(list(each)) * float(weight / total) for each, weight in weights.items())
                assert values == pytest.approx(expected, rel=1e-12, abs=0)
            assert (values is None) == (not total)


def test_draws_follow_the_conditional_law():
    p_values = []
    for seed in range(30):
        arguments = varied_formula(seed)
        model, given = sc.prepare(sc.CNF(**arguments), threads=1), conditions(seed, arguments["variables"])[2]
        weights = weighted_models(**arguments | {"clauses": [*arguments["clauses"], *([each] for each in given)]})
        if sum(weights.values()):
            p_values.append(law_p_value(model.sample(2000, given=given, seed=seed), weights))
        else:
            with pytest.raises(sc.SamplingError, match="no solution"):
                model.sample(1, given=given)
    assert len(p_values) > 10 and min(p_values) > 1e-4


def test_a_compiled_model_gives_what_the_functions_do_and_calls_none_of_them(monkeypatch):
    problem = sc.CNF(banded(200, 300).clauses, 200, names=[f"f{number}" for number in range(1, 201)], multiplier=3)
    model, given = pickle.loads(pickle.dumps(sc.prepare(problem))), {"f7": True, "f150": False}
    fresh, shares = sc.count(problem, given=given), sc.marginals(problem, given=given)
    monkeypatch.setattr("splitcount._core.reduce_formula", None)
    result = model.count(given=given, seed=5)
    assert (result.count, result.problem, result.seed) == (fresh.count, fresh.problem, 5) and result.count > 2**64
    assert model.marginals(given=given).values == pytest.approx(shares.values, rel=1e-14)
    assert model.marginals().names == shares.names
    draws = model.sample(50, given=iter([7, -150]), seed=1)
    assert draws.dtype == np.int8 and draws[:, 6].all() and not draws[:, 149].any()
    assert (draws == model.sample(50, given=given, seed=1, threads=1)).all()
    with pytest.raises(sc.InputError, match="Did you mean 'f7'"):
        model.count(given={"F7": True})
    with pytest.raises(sc.InputError, match="confidence"):
        model.count(confidence=2)
    with pytest.raises(TypeError, match="rel_error"):
        model.marginals(rel_error=0.1)


def test_what_is_not_compiled_is_answered_afresh():
    hard = sc.CNF(random_clauses(120, 240))
    model = sc.prepare(hard, time_limit=0.01)
    assert "not compiled" in repr(model)
    options = {"given": [1], "seed": 1, "rel_error": 0.3}
    assert model.count(**options).count == sc.count(hard, **options).count
    network = spin_glass(5)
    assert sc.prepare(network).marginals(given={0: 1}).values[0].tolist() == [0, 1]
    assert sc.prepare(sc.CNF([[1, 2]], weights={1: -1, -1: 3})).count(given=[2]).count == 2
