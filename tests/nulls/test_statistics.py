"""The named statistics, against vegan 2.6-4, NetworkX and SciPy."""

import itertools
import math
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse
import scipy.stats
import splitcount as sc

ISLANDS = Path(__file__).parents[2] / "examples" / "islands.csv"


def pattern(height, width, modulus, share):
    i, j = np.indices((height, width))
    return (i * i * j + 3 * j * j + 7 * i + i * j) % modulus < share + i % 3


def value(observed, name, **options):
    return sc.null_test(observed, name, 1, rounds=1, threads=1, **options).statistic


# nestedchecker(t(x))$C.score and nestednodf(x)$statistic[["NODF"]]
@pytest.mark.parametrize(
    ("table", "c_score", "nodf"),
    [
        (ISLANDS, 17.4090909090909, 39.2645929339478),
        (pattern(9, 14, 11, 2), 6.27777777777778, 29.1563554555681),
        (pattern(40, 300, 17, 5), 4451.42435897436, 41.2239348959336),
        (pattern(300, 700, 401, 0), 2.98978818283166, 0.141430216300683),
    ],
)
def test_values_are_vegans(table, c_score, nodf):
    assert value(table, "c-score") == pytest.approx(c_score, rel=1e-12)
    assert value(table, "nodf") == pytest.approx(nodf, rel=1e-12)


# oecosimu(x, f, "curveball", nsimul = 20000, thin = 200, burnin = 1000)
@pytest.mark.parametrize(("name", "mean", "sd"), [("c-score", 16.66456, 0.168226), ("nodf", 39.16244, 0.617942)])
def test_the_null_is_vegans(name, mean, sd):
    test = sc.null_test(ISLANDS, name, 20_000, seed=1)
    assert abs(test.null_mean - mean) < 4 * sd * math.sqrt(2 / 20_000)
    assert test.null_sd == pytest.approx(sd, rel=0.04)


def c_score(table):
    return np.mean([(a > b).sum() * (b > a).sum() for a, b in itertools.combinations(table, 2)])


def nodf(table):
    pairs = [sorted(pair, key=sum) for side in (table, table.T) for pair in itertools.combinations(side, 2)]
    return 100 * np.mean([a @ b / a.sum() if 0 < a.sum() < b.sum() else 0 for a, b in pairs])


def chi_square(table):
    return scipy.stats.chi2_contingency(table[table.any(1)][:, table.any(0)], correction=False).statistic


def triangles(graph):
    return sum(nx.triangles(graph).values()) / 3


def random_table(rng):
    return rng.random(rng.integers(3, 12, 2)) < rng.uniform(0.1, 0.9)


def random_counts(rng):
    return rng.poisson(rng.uniform(1, 9), (3, 4))


def random_graph(rng, directed=False):
    return nx.gnp_random_graph(14, rng.uniform(0.2, 0.8), seed=int(rng.integers(1000)), directed=directed)


def random_digraph(rng):
    return random_graph(rng, directed=True)


@pytest.mark.parametrize(
    ("name", "function", "make", "keep"),
    [
        ("c-score", c_score, random_table, "presence"),
        ("nodf", nodf, random_table, "presence"),
        ("c-score", lambda table: c_score(table > 0), random_counts, "counts"),
        ("chi-square", chi_square, random_counts, "counts"),
        ("chi-square", chi_square, random_counts, "individuals"),
        ("triangles", triangles, random_graph, "presence"),
        ("assortativity", nx.degree_assortativity_coefficient, random_graph, "presence"),
        ("assortativity", nx.degree_assortativity_coefficient, random_digraph, "presence"),
        ("reciprocity", nx.reciprocity, random_digraph, "presence"),
    ],
)
def test_a_name_gives_what_its_function_gives_on_every_draw(name, function, make, keep):
    rng = np.random.default_rng(1)
    for seed in range(8):
        observed = make(rng)
        named, own = (sc.null_test(observed, it, 10, keep=keep, seed=seed, rounds=4) for it in (name, function))
        assert named.statistic == pytest.approx(own.statistic, abs=1e-10)
        assert named.null_distribution == pytest.approx(own.null_distribution, abs=1e-10)


@pytest.mark.parametrize(
    ("name", "function", "make", "options"),
    [
        ("exclusivity", lambda t: (t[:3].sum(0) == 1).sum(), random_table, {"among": [2, 0, 1]}),
        ("co-occurrence", lambda t: (t @ t.T)[np.triu_indices(len(t), 1)], random_table, {}),
        ("fisher", lambda t: -scipy.stats.random_table(t.sum(1), t.sum(0)).logpmf(t), random_counts, {}),
        ("triads", nx.triadic_census, random_digraph, {}),
    ],
)
def test_a_name_gives_the_figures_that_its_function_gives(name, function, make, options):
    rng, keep = np.random.default_rng(1), "individuals" if name == "fisher" else "presence"
    for seed in range(4):
        observed, common = make(rng), {"keep": keep, "seed": seed, "rounds": 4, "alternative": "less"}
        named = sc.null_test(observed, name, 5, **common, **options).to_frame()
        own = sc.null_test(observed, function, 5, **common).to_frame()
        for figure in ("statistic", "null_mean", "pvalue"):
            assert named[figure].to_numpy() == pytest.approx(own[figure])


@pytest.mark.parametrize("name", ["chi-square", "fisher"])
def test_a_flat_table_is_no_evidence_against_independence(name):
    assert sc.null_test(np.full((3, 3), 10), name, 999, keep="individuals").pvalue == 1


def test_the_volume_test_says_first_what_it_is_not():
    test = sc.null_test([[12, 20], [17, 11]], "chi-square", 9, keep="counts")
    for words in (str(test).splitlines()[0], test.notes[0]):
        assert "not a test of independence" in words and "--keep individuals" in words


def test_chi_square_sums_over_strata():
    table = np.random.default_rng(1).poisson(6, (5, 3))
    expected = chi_square(table[::2]) + chi_square(table[1::2])
    assert value(table, "chi-square", keep="individuals", strata=[0, 1, 0, 1, 0]) == pytest.approx(expected)


def test_chi_square_fits_around_forbidden_cells_which_may_be_missing():
    rng = np.random.default_rng(1)
    table, allowed = rng.poisson(20, (4, 4)) * (1.0 - np.eye(4)), ~np.eye(4, dtype=bool)
    fit = allowed.astype(float)
    for axis in [0, 1] * 200:
        fit *= table.sum(axis, keepdims=True) / fit.sum(axis, keepdims=True)
    expected, gappy = scipy.stats.chisquare(table[allowed], fit[allowed]).statistic, np.where(allowed, table, np.nan)
    for form in (table, gappy, pd.DataFrame(gappy), np.ma.masked_invalid(gappy), scipy.sparse.csr_array(gappy)):
        assert value(form, "chi-square", keep="individuals", forbidden=~allowed) == pytest.approx(expected)


@pytest.mark.parametrize("among", ["b,d", ["d", "b"], [1, 3], [False, True, False, True], pd.Index(["b", "d"])])
def test_among_takes_labels_positions_and_masks(among):
    table = pd.DataFrame([[1, 1, 1, 0], [1, 1, 0, 0], [0, 0, 0, 1], [0, 1, 1, 1]], list("abcd"))
    assert value(table, "exclusivity", among=among) == 3
