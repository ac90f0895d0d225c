"""Corrections, ranges, frames and figures."""

import json

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.stats
import splitcount as sc
from hypothesis import given, settings
from hypothesis import strategies as st
from splitcount._nulls import tally
from splitcount._nulls.corrections import benjamini_hochberg

TABLE = (np.random.default_rng(1).random((6, 12)) < 0.5).astype(int)
FRAME = pd.DataFrame(TABLE, ["$x_{", *"bcdef"])


@settings(max_examples=40, derandomize=True, deadline=None)
@given(st.lists(st.floats(1e-300, 1) | st.just(np.nan), min_size=1, max_size=12))
def test_q_values_are_scipys(pvalues):
    pvalues = np.array(pvalues)
    qvalues, known = benjamini_hochberg(pvalues), ~np.isnan(pvalues)
    assert np.isnan(qvalues[~known]).all()
    assert qvalues[known] == pytest.approx(scipy.stats.false_discovery_control(pvalues[known]), rel=1e-12, abs=0)


def test_the_range_and_the_family_wise_p_values_follow_from_the_draws():
    def overlaps(table):
        return (table @ table.T)[np.triu_indices(6, 1)]

    test = sc.null_test(TABLE, overlaps, 199, alternative="greater", seed=1)
    values = np.array([overlaps(it) for it in (TABLE, *sc.randomize(TABLE, 199, seed=1))])
    assert np.array_equal([test.null_low, test.null_high], np.sort(values[1:], axis=0)[[4, -5]])
    scores = scipy.stats.zscore(values)
    assert test.familywise_pvalue == pytest.approx((scores.max(axis=1)[:, None] >= scores[0] - 1e-9).mean(axis=0))


def test_folding_the_draws_changes_no_figure_but_the_family_wise_one(monkeypatch):
    whole = sc.null_test(TABLE, "co-occurrence", 399, seed=1).to_frame()
    monkeypatch.setattr(tally, "_BLOCK", 15 * 70)
    folded = sc.null_test(TABLE, "co-occurrence", 399, seed=1).to_frame()
    pd.testing.assert_frame_equal(*(it.drop(columns="familywise_pvalue") for it in (whole, folded)))
    assert folded.familywise_pvalue.to_numpy() == pytest.approx(whole.familywise_pvalue, abs=0.1)


def test_an_array_observed_at_0_keeps_its_ties():
    weights = np.random.default_rng(2).random(12)

    def excess(table):
        return (table @ weights).sum() - (TABLE @ weights).sum() + table[0] @ table[1] - TABLE[0] @ TABLE[1]

    statistics = lambda t: t[0] @ t[1], excess, lambda t: [excess(t), 1.0]
    whole, scalar, array = (sc.null_test(TABLE, it, 499, alternative="greater", seed=1) for it in statistics)
    assert whole.pvalue == scalar.pvalue == array.pvalue[0]


def test_nan_spoils_only_its_own_value():
    def values(table):
        return {"fine": table[0] @ table[1], "never": np.nan, "sometimes": 1 if table[0, 0] == TABLE[0, 0] else np.inf}

    test = sc.null_test(TABLE, values, 99, seed=1)
    alone = sc.null_test(TABLE, lambda t: t[0] @ t[1], 99, seed=1)
    assert test.pvalue["fine"] == test.qvalue["fine"] == alone.pvalue
    assert np.isnan([test.pvalue["never"], test.qvalue["sometimes"]]).all()
    assert "no p-value for 2 of the 3" in str(test)
    assert sc.NullTest.from_json(test.to_json()) == test


def test_too_few_draws_are_named():
    assert "too small to correct for 15 values" in sc.null_test(TABLE, "co-occurrence", 99, seed=1).notes[-1]
    assert not sc.null_test(TABLE, "co-occurrence", 999, seed=1).notes
    floored = sc.null_test(nx.karate_club_graph(), "assortativity", 9, seed=1)
    assert "rel_error" in floored.notes[-1] and floored.log10_pvalue == pytest.approx(np.log10(0.2))
    assert (floored.status, json.loads(floored.to_json())["format_version"]) == (None, 1)


@pytest.mark.parametrize(
    ("statistic", "labels", "rows"),
    [
        ("nodf", [], 1),
        ("co-occurrence", ["first", "second"], 15),
        (lambda t: t @ t.T, ["row", "column"], 36),
        (lambda t: t.iloc[0].rename_axis("pvalue"), ["pvalue_label"], 12),
    ],
)
def test_a_frame_has_a_row_for_each_value(statistic, labels, rows):
    test = sc.null_test(FRAME, statistic, 50, seed=1)
    frame = test.to_frame()
    assert (list(frame)[: len(labels) + 1], len(frame)) == ([*labels, "statistic"], rows)
    for name in list(frame)[len(labels) :]:
        np.testing.assert_array_equal(frame[name], np.ravel(getattr(test, name)))


@pytest.mark.parametrize(
    ("statistic", "artists"), [("nodf", "patches"), ("co-occurrence", "images"), (lambda t: t[0], "collections")]
)
def test_each_shape_has_its_figure(statistic, artists):
    figure = pytest.importorskip("matplotlib.figure").Figure()
    axes = figure.add_subplot()
    assert sc.null_test(FRAME, statistic, 50, seed=1).plot(axes) is axes
    assert [name for name in ("patches", "images", "collections") if len(getattr(axes, name))] == [artists]
    figure.draw_without_rendering()  # a name that is broken TeX stays text
