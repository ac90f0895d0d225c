"""Factor graphs, against brute force."""

import math
import pickle
from collections import Counter
from decimal import Decimal
from fractions import Fraction
from types import SimpleNamespace

import numpy as np
import pytest
import splitcount as sc
from scipy import stats
from small_networks import random_network, spin_glass, weights_of

LAWN = sc.FactorGraph(
    {"rain": ["no", "yes"], "grass": 3},
    [(["rain"], [0.8, 0.2]), (["rain", "grass"], [[0.7, 0.3, 0], [0.1, 0.3, 0.6]])],
)


@pytest.mark.parametrize("seed", range(60))
def test_counts_match_brute_force(seed):
    network, given = random_network(seed, spread=[1, 30, 300][seed % 3]), {seed % 6: 0} if seed % 2 else {}
    weights = weights_of(network).items()
    truth = sum(weight for states, weight in weights if all(states[name] == state for name, state in given.items()))
    result = sc.count(network, given=given)
    assert result.status == "exact" and isinstance(result.count, Decimal)
    assert abs(Fraction(result.count) - truth) <= truth / 10**13
    assert result.log10_upper_bound == result.log10_count
    assert sc.Result.from_json(result.to_json()) == result


def test_variables_with_no_evidence_below_them_cost_nothing():
    # Any two of the 60 causes have an effect in common, so that the whole network is far too wide.
    rng, causes = np.random.default_rng(0), range(60)
    pairs = [(a, b) for a in causes for b in range(a)]
    factors = [([cause], [0.25, 0.75]) for cause in causes]
    factors += [([*pair, effect], rng.dirichlet([1, 1, 1], (2, 2))) for effect, pair in enumerate(pairs, 60)]
    network = sc.FactorGraph([2] * 60 + [3] * len(pairs), factors)
    assert sc.count(network, "exact").count == 1
    truth = [0.25, 0.75] @ factors[60][1][..., 2] @ [0.25, 0.75]
    assert float(sc.count(network, "exact", given={60: 2}).count) == pytest.approx(truth, rel=1e-13)


def test_a_network_that_is_too_wide_is_given_up_at_once():
    with pytest.warns(sc.SplitcountWarning, match="auto"):
        assert sc.count(spin_glass(70), "exact").count is None


@pytest.mark.parametrize("seed", range(4))
def test_draws_follow_the_tables_and_the_evidence(seed):
    network = random_network(seed, spread=0.5, zeros=0.05)
    weights = {states: float(weight) for states, weight in weights_of(network).items() if weight and not states[0]}
    seen = Counter(map(tuple, sc.sample(network, 40_000, given={0: 0}, seed=seed).tolist()))
    assert set(seen) <= set(weights)
    expected = np.array(list(weights.values())) * 40_000 / sum(weights.values())
    assert stats.chisquare([seen[states] for states in weights], expected).pvalue > 1e-3


def test_draws_of_a_network_too_wide_to_count_have_its_marginals():
    # All pairs are alike, so that the number of 1s has a law in closed form.
    pairs = [((a, b), np.exp([[0.02, 0], [0, 0.02]])) for a in range(45) for b in range(a)]
    network = sc.FactorGraph([2] * 45, pairs + [([node], [1, 1.1]) for node in range(45)])
    ones = np.arange(46)
    law = stats.binom.pmf(ones, 45, 1.1 / 2.1) * np.exp(-0.02 * ones * (45 - ones))
    drawn = sc.sample(network, 3000, seed=1).sum(axis=1)
    assert abs(drawn.mean() - law @ ones / law.sum()) < 4 * 1.2 * drawn.std() / math.sqrt(3000)


def test_impossible_evidence_counts_0_and_has_no_draws():
    assert sc.count(LAWN, given={"rain": "no", "grass": 2}).count == 0
    with pytest.raises(sc.SamplingError, match="weight of 0"):
        sc.sample(LAWN, 1, given={"rain": "no", "grass": 2})


@pytest.mark.parametrize("given", [{"rain": "yes"}, {"rain": 1}, {0: "1"}, {"0": np.int8(1)}])
def test_variables_and_states_go_by_name_or_else_by_number(given):
    assert sc.count(LAWN, given=given).count == Decimal("0.2")


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"Rainn": "yes"}, "Did you mean 'rain'"),
        ({"rain": "maybe"}, "'no', 'yes'"),
        ({"grass": 3}, "0 to 2"),
        ({"rain": "yes", 0: "no"}, "two different values"),
        ([1], "must map"),
    ],
)
def test_unknown_evidence_is_refused_with_what_is_known(given, words):
    with pytest.raises(sc.InputError, match=words):
        sc.count(LAWN, given=given)


@pytest.mark.parametrize(
    ("variables", "factors", "words"),
    [
        ([2, 3], [([0, 1], np.ones((3, 2)))], "shape"),
        ([2], [([0, 0], np.ones((2, 2)))], "twice"),
        ([2], [([1], [1, 1])], "not among"),
        ([2], [([0], [1, -1])], "must be 0, or"),
        ([2], [([0], [1, math.nan])], "must be 0, or"),
        ([2], [([0], [1, Fraction(1, 10**400)])], "must be 0, or"),
        ([2], [([0], ["1", "1"])], "real numbers"),
        ([0], [], "variables"),
        ({"a": ["x", "x"]}, [], "twice"),
        ([1000] * 4, [(range(4), None)], "limit"),
    ],
)
def test_bad_arguments_are_refused(variables, factors, words):
    with pytest.raises(sc.InputError, match=words):
        sc.FactorGraph(variables, factors)


def test_names_survive_a_pickle_and_leave_the_hash_alone():
    copy = pickle.loads(pickle.dumps(LAWN))
    assert copy.names == ("rain", "grass") and not copy.factors[0][1].flags.writeable
    assert copy == sc.FactorGraph([2, 3], [([0], [0.8, 0.2]), ([0, 1], LAWN.factors[1][1])])
    assert sc.count(LAWN, given={"rain": 0}).problem["hash"] != sc.count(LAWN).problem["hash"]


def test_the_tables_of_a_pgmpy_model_are_matched_by_their_states_names():
    def table(variables, values, **states):
        return SimpleNamespace(variable=variables[0], variables=variables, values=values, state_names=states)

    rain = table(["rain"], [0.8, 0.2], rain=["no", "yes"])
    grass = table(["grass", "rain"], LAWN.factors[1][1][::-1].T, grass=[0, 1, 2], rain=["yes", "no"])
    members = {"__module__": "pgmpy.models", "cpds": (rain, grass), "nodes": lambda _: ["rain", "grass"]}
    assert weights_of(sc.FactorGraph.of(type("BayesianNetwork", (), members)())) == weights_of(LAWN)
    with pytest.raises(sc.InputError, match="pgmpy or pyAgrum"):
        sc.FactorGraph.of("lawn.bif")
