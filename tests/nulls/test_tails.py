"""P-values by splitting, against exact ones."""

import json
import math
import pickle
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
import scipy.stats
import splitcount as sc
import tail_cases
from splitcount import _core
from splitcount._nulls.chains import Chains
from splitcount._nulls.intake import take_in
from splitcount._nulls.tails import Tail, TailPlan
from tail_cases import estimate_in

RINGS = tail_cases.triangles(6)


def split(case, n=99, **options):
    options = {"rel_error": 0.25, "seed": 1, "threads": 1} | case.options | options
    return sc.null_test(case.observed, case.statistic, n, **options)


def assert_near(estimate, log10):
    assert estimate.status == "converged" and estimate.rel_error <= 0.25
    assert abs(estimate.log10_pvalue - log10) * math.log(10) < 2 * estimate.rel_error


@pytest.mark.parametrize("family", tail_cases.FAMILIES, ids=lambda family: family.__name__)
def test_every_null_gives_the_exact_tail(family):
    case = family(5)
    assert_near(estimate_in(split(case), case), case.log10)


def test_a_tail_that_no_swap_reaches():
    case = tail_cases.no_swaps(2)
    assert_near(split(case, 9), case.log10)


def test_1e_40():
    case = tail_cases.reciprocity(40)
    assert case.log10 < -39
    assert_near(split(case), case.log10)


@pytest.mark.parametrize("table", [[[9, 3], [5, 40]], [[140, 90], [80, 130]]])
def test_fisher_is_scipys(table):
    test = split(tail_cases.Case(table, "fisher", {"keep": "individuals"}, 0))
    assert_near(test, math.log10(scipy.stats.fisher_exact(table).pvalue))


TABLE = (np.random.default_rng(3).random((7, 9)) < 0.45).astype(int)
BANNED = (TABLE == 0) & (np.random.default_rng(4).random(TABLE.shape) < 0.2)
DIGRAPH = nx.gnp_random_graph(9, 0.35, seed=1, directed=True)


@pytest.mark.parametrize(
    ("observed", "name", "options"),
    [
        (TABLE, "nodf", {"forbidden": BANNED}),
        (TABLE, "nodf", {"keep": "rows", "forbidden": BANNED}),
        (TABLE, "c-score", {"keep": "columns", "strata": [0, 1, 0, 1, 0, 1, 1]}),
        (TABLE, "exclusivity", {"among": [0, 2, 3], "strata": [0, 1, 0, 1, 0, 1, 1]}),
        (2 * TABLE, "c-score", {"keep": "counts"}),
        (2 * TABLE, "chi-square", {"keep": "individuals", "forbidden": BANNED}),
        (DIGRAPH, "assortativity", {}),
        (DIGRAPH, "assortativity", {"keep": "mutual"}),
        (nx.petersen_graph(), "triangles", {"keep": "connected", "forbidden": [(0, 2), (1, 3)]}),
    ],
)
def test_splitting_agrees_with_plain_draws(observed, name, options):
    """The data are the most extreme of some draws. So few draws are then made that splitting does the work."""
    options |= {"alternative": "greater", "threads": 1}
    plain = sc.null_test(observed, name, 4000, seed=1, **options)
    drawing = {key: options[key] for key in options.keys() & {"keep", "strata", "forbidden"}}
    place = np.argsort(plain.null_distribution[:100])[-5]
    *_, extreme = sc.randomize(observed, place + 1, seed=1, **drawing)
    test = sc.null_test(extreme, name, 1, rel_error=0.1, seed=2, **options)
    share = np.mean(plain.null_distribution >= test.statistic - 1e-9)
    assert test.status == "converged"
    assert abs(math.log(test.pvalue / share)) < 4 * math.hypot(test.rel_error / 2, (4000 * share) ** -0.5)


def test_a_function_is_split_too():
    case = tail_cases.exclusivity(3)
    test = sc.null_test(case.observed, lambda t: -(t[0] @ t[1]) / 3, 99, alternative="greater", rel_error=0.25, seed=1)
    assert_near(test, case.log10)
    assert "far faster" in test.notes[-1]


def test_a_functions_error_is_its_own():
    def fragile(graph):
        return 1 / (nx.number_connected_components(graph) != 5)

    with pytest.raises(ZeroDivisionError):
        sc.null_test(RINGS.observed, lambda g: fragile(g) * nx.number_connected_components(g), 1, rel_error=0.5, seed=1)


def test_few_draws_do_not_pick_the_wrong_side():
    table = [[1, 1, 1, 0, 0, 0, 0], [1, 1, 0, 1, 0, 0, 0]]
    for seed in range(12):
        test = sc.null_test(table, "co-occurrence", 1, keep="rows", rel_error=0.2, seed=seed, threads=1)
        assert test.pvalue.iloc[0] == pytest.approx(2 * 13 / 35, rel=0.35)


def test_only_the_values_that_the_draws_leave_imprecise_are_split():
    case = tail_cases.exclusivity(6)
    options = {"alternative": "less", "seed": 1}
    plain, test = (sc.null_test(case.observed, "co-occurrence", 999, rel_error=it, **options) for it in (None, 0.25))
    frame = test.to_frame().set_index(["first", "second"])
    for pair in (0, 1), (2, 3):
        assert_near(frame.loc[pair], case.log10)
        assert frame.loc[pair].familywise_pvalue == pytest.approx(6 * frame.loc[pair].pvalue)
    assert test.pvalue[0, 2] == plain.pvalue[0, 2]
    assert test.qvalue.to_numpy() == pytest.approx(scipy.stats.false_discovery_control(test.pvalue))
    assert sc.NullTest.from_json(test.to_json()).to_frame().equals(test.to_frame())


def test_the_result_holds_its_interval_and_is_the_same_on_any_threads():
    test = split(RINGS)
    low, high = test.log10_interval
    assert (10**high - 10**low) / 2 == pytest.approx(test.rel_error * test.pvalue)
    assert test == split(RINGS, threads=3) == pickle.loads(pickle.dumps(test))
    assert json.loads(test.to_json())["format_version"] == 2
    assert "Interval" in str(test)


def test_rounds_cannot_shorten_the_chains_of_an_estimate():
    assert split(RINGS, rounds=1) == split(RINGS)


def test_a_null_with_one_member_is_exact():
    test = sc.null_test(np.tri(4), "c-score", 9, rel_error=0.1)
    assert (test.status, test.pvalue, test.rel_error, test.log10_interval) == ("exact", 1, 0, (0, 0))


def test_a_tail_out_of_reach_is_unreliable_and_keeps_the_p_value_of_the_draws(monkeypatch):
    monkeypatch.setattr("splitcount._estimation.tuning.TAIL_EFFORTS", (1,))
    table = [[5, 0], [0, 10**9]]
    with pytest.warns(sc.SplitcountWarning, match="could not get as far"):
        test = sc.null_test(table, "fisher", 99, keep="individuals", rel_error=0.5, seed=1)
    assert (test.status, test.pvalue, test.log10_interval[0]) == ("unreliable", 0.01, None)


def test_out_of_time_is_imprecise():
    with pytest.warns(sc.SplitcountWarning) as caught:
        test = split(RINGS, rel_error=1e-4, time_limit=1)
    assert test.status == "imprecise" and "time limit" in str(caught[0].message)


def test_an_interrupt_keeps_the_draws():
    def interrupt(done, _):
        if done == 0:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt) as caught:
        split(RINGS, progress=interrupt)
    assert (caught.value.partial.status, caught.value.partial.pvalue) == ("imprecise", 0.01)


@pytest.fixture(scope="module")
def planned():
    chains = Chains(take_in(RINGS.observed, "presence", None, (), {}), None, 1, ("triangles", []))
    tail, control = Tail(0, 1, sum(nx.triangles(RINGS.observed).values()) / 3, 0), _core.Control(1)
    plan = TailPlan.piloted(chains, tail, 0.1, 1, _core.Key(1), control)
    return plan, plan.replicate(range(24), 0, control)


def test_a_plan_gives_the_same_records_in_another_process(planned):
    plan, records = planned
    assert pickle.loads(pickle.dumps(plan)).replicate(range(2, 6), 0, _core.Control(2)) == records[2:6]


def test_the_diagnostics_can_fail(planned):
    plan, records = planned
    assert not plan.combine(records, 0.95).doubts
    trapped = [it._replace(figures=it.figures and it.figures + 2) for it in records]
    assert "times larger" in plan.combine(trapped, 0.95).doubts[0]
    short = replace(plan, rungs=tuple(rung._replace(steps=rung.steps // 50) for rung in plan.rungs))
    assert short.combine(short.replicate(range(24), 0, _core.Control(1)), 0.95).doubts


def test_aimed_draws_follow_the_null_even_of_rows_that_are_short_or_full():
    table = np.random.default_rng(1).random((120, 30)) < np.linspace(0.6, 0.05, 30)
    table[0], table[1], table[2:4] = np.arange(30) < 2, np.arange(30) < 3, True
    for among in [0, 1], [2, 3], [4, 5]:
        options = {"among": among, "seed": 1, "threads": 1}
        aimed, whole = (sc.null_test(table, "exclusivity", 500, rel_error=it, **options) for it in (0.9, None))
        assert abs(aimed.null_mean - whole.null_mean) <= 4 * whole.null_sd * math.sqrt(2 / 500)
