import json
import pickle

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import splitcount as sc

TABLE = (np.random.default_rng(1).random((6, 8)) < 0.5).astype(int)
FRAME = pd.DataFrame(TABLE, ["<b>", *"bcdef"])
KARATE = nx.karate_club_graph()


def test_the_figures_follow_from_the_draws():
    greater, less, both = (
        sc.null_test(TABLE, "c-score", 200, alternative=side, seed=1) for side in ("greater", "less", "two-sided")
    )
    null, observed = both.null_distribution, both.statistic
    assert (null == observed).any()
    assert greater.pvalue == (1 + (null >= observed).sum()) / 201
    assert less.pvalue == (1 + (null <= observed).sum()) / 201
    assert both.pvalue == min(1, 2 * min(greater.pvalue, less.pvalue))
    assert both.effect_size == pytest.approx((observed - null.mean()) / null.std(ddof=1))


def test_rounding_does_not_break_ties():
    weights = np.random.default_rng(2).random(8)
    for statistic in (lambda t: (t @ weights).sum(), lambda t: [(t @ weights).sum(), 1]):
        test = sc.null_test(TABLE, statistic, 99, alternative="greater", seed=1)
        assert np.all(test.pvalue == 1)
        assert "same in every draw" in test.notes[0]


def test_large_whole_numbers_tie_only_if_equal():
    small, large = (sc.null_test(TABLE, lambda t, base=base: base + t[0, 0], 99, seed=1) for base in (0, 10**13))
    assert large.effect_size == pytest.approx(small.effect_size, rel=0.01)


def test_an_array_is_tested_cell_by_cell():
    test = sc.null_test(FRAME, lambda t: t @ t.T, 99, seed=1)
    one = sc.null_test(FRAME, lambda t: t.loc["b"] @ t.loc["d"], 99, seed=1)
    for name in ("statistic", "pvalue", "effect_size", "null_mean", "null_sd"):
        assert getattr(test, name).loc["b", "d"] == pytest.approx(getattr(one, name))
    assert test.null_distribution is None
    assert np.isnan(test.effect_size.loc["b", "b"])
    pairs = [frozenset(line.split()[:2]) for line in str(test).replace(",", "").splitlines()[-10:]]
    assert len(set(pairs)) == 10
    assert "<b>" not in test._repr_html_()


@pytest.mark.parametrize(
    "statistic", ["nodf", lambda t: t @ t.T, lambda t: t.iloc[0], lambda t: {"x": t.iloc[0, 0]}, np.asarray]
)
def test_a_result_survives_json_and_pickle(statistic):
    test = sc.null_test(FRAME, statistic, 20, seed=1)
    for copy in (sc.NullTest.from_json(test.to_json()), pickle.loads(pickle.dumps(test))):
        assert (copy, str(copy), type(copy.pvalue)) == (test, str(test), type(test.pvalue))
    with pytest.raises(AttributeError):
        test.n = 1


def test_damaged_json_is_refused():
    record = json.loads(sc.null_test(TABLE, "nodf", 5).to_json())
    for change in ({"n": 6}, {"pvalue": None}, {"pvalue": [1]}, {"seed": "x"}, {"format_version": 99}):
        with pytest.raises(sc.InputError):
            sc.NullTest.from_json(json.dumps(record | change))


def test_a_notebook_gets_the_histogram():
    pytest.importorskip("matplotlib")
    assert "svg" in sc.null_test(KARATE, "triangles", 99)._repr_html_()


@pytest.mark.parametrize(("observed", "name"), [(np.tri(4), "c-score"), (nx.star_graph(4), "triangles")])
def test_a_null_with_one_member_says_so(observed, name):
    test = sc.null_test(observed, name, 9)
    assert (test.pvalue, test.effect_size) == (1, None)
    assert "one member" in str(test)


def test_an_interrupt_keeps_the_draws_so_far():
    def interrupt(made, _):
        if made >= 30:
            raise KeyboardInterrupt

    for statistic in ("triangles", nx.transitivity):
        with pytest.raises(KeyboardInterrupt) as caught:
            sc.null_test(KARATE, statistic, 10**9, seed=1, progress=interrupt)
        partial = caught.value.partial
        assert partial.pvalue == sc.null_test(KARATE, statistic, partial.n, seed=1).pvalue
        assert "Interrupted after" in partial.notes[-1]


def test_out_of_time_gives_the_draws_so_far():
    with pytest.warns(sc.SplitcountWarning, match="time limit"):
        test = sc.null_test(TABLE, "nodf", 10**12, time_limit=1, rounds=2)
    assert 0 < test.n == len(test.null_distribution)


@pytest.mark.parametrize(
    ("observed", "statistic", "options", "words"),
    [
        (FRAME.where(FRAME > 0), "nodf", {}, "not nan"),
        (FRAME.astype("Int64").where(FRAME > 0), "nodf", {}, "must be a number"),
        (-TABLE, "nodf", {}, "not -1"),
        (FRAME / 2, "chi-square", {"keep": "counts"}, "is 0.5, but a count must be a whole number"),
        (TABLE * 1e13, "chi-square", {"keep": "counts"}, "limit"),
        (TABLE, "chi-square", {}, "keep must be"),
        (TABLE, "triangles", {}, "is for graphs"),
        (KARATE, "reciprocity", {}, "is for digraphs"),
        (KARATE, "cscore", {}, "triangles, assortativity"),
        (nx.cycle_graph(6), "assortativity", {}, "not defined"),
        (TABLE[:1], "c-score", {}, "two rows"),
        (TABLE, lambda t: np.nan, {}, "the data is NaN"),
        (TABLE, lambda t: 1 if (t == TABLE).all() else np.nan, {}, "draw 1 is NaN"),
        (TABLE, lambda t: None, {}, "neither a real number"),
        (TABLE, lambda t: np.flatnonzero(t[0] & t[1]).tolist() or [0], {}, "shape"),
        (TABLE, 3, {}, "a name or a function"),
        (TABLE, "nodf", {"alternative": "both"}, "alternative must be"),
        (TABLE, "nodf", {"n": 0}, "n must be"),
        (TABLE, "nodf", {"strata": [1, 2]}, "2 items"),
        (TABLE, "nodf", {"strata": [1, 2, 1, 2, 1, np.nan]}, "row 5"),
        (FRAME, "nodf", {"strata": "habitat"}, "must name one of the columns"),
        (TABLE, "nodf", {"forbidden": TABLE == 1}, "is forbidden, but is not 0"),
        (KARATE, "triangles", {"forbidden": [(1, 0)]}, "is forbidden, but is in"),
        (KARATE, "triangles", {"keep": "counts"}, "this is a network"),
        (TABLE, "nodf", {"rel_error": 0}, "rel_error must be"),
        (TABLE, "nodf", {"among": [0, 1]}, "among is for"),
        (TABLE, "exclusivity", {}, "needs the rows"),
        (FRAME, "exclusivity", {"among": ["b", "C"]}, "nearest are 'c'"),
        (FRAME, "exclusivity", {"among": ["b", "b"]}, "more than once"),
        (TABLE, "co-occurrence", {"among": [0, 6]}, "positions from 0 to 5"),
        (TABLE, "fisher", {}, "keep must be"),
        (KARATE, "triangles", {"keep": "mutual"}, "is for digraphs"),
        (nx.Graph([(0, 1), (2, 3)]), "triangles", {"keep": "connected"}, "2 components"),
        (sc.Margins.of(TABLE), "nodf", {}, "use sample"),
    ],
)
def test_bad_input_is_named(observed, statistic, options, words):
    with pytest.raises(sc.InputError, match=words):
        sc.null_test(observed, statistic, **{"n": 50, "seed": 1} | options)
