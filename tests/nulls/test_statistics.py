"""The named statistics, against vegan 2.6-4, NetworkX and SciPy."""

import itertools
import math
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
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
