"""Data whose p-values are known exactly, however small. Each family gives a case near 10 ** -depth."""

import itertools
import math
from collections import Counter
from fractions import Fraction
from functools import cache
from typing import NamedTuple

import networkx as nx
import numpy as np
import scipy.sparse
import scipy.stats
from scipy.special import gammaln, logsumexp


class Case(NamedTuple):
    observed: object
    statistic: object
    options: dict
    log10: float
    value: object = None
    """The label of the value in question, if the statistic has many."""


def upper_tail(weights, depth):
    """From each outcome's weight, the outcome whose tail is nearest to the depth, and that tail's logarithm."""
    total, outcomes = sum(weights.values()), sorted((it for it in weights if weights[it]), reverse=True)
    tails = itertools.accumulate(weights[it] for it in outcomes)
    logs = [
        math.log10(share.numerator) - math.log10(share.denominator) for share in (Fraction(it, total) for it in tails)
    ]
    return min(zip(outcomes, logs, strict=True), key=lambda pair: abs(pair[1] + depth))


def listed_tail(values, log_weights, depth):
    """The same for a listing in floats, by the member's place."""
    order = np.argsort(-values)
    tails = np.logaddexp.accumulate(log_weights[order] - logsumexp(log_weights)) / math.log(10)
    tails = tails[np.searchsorted(-values[order], -values[order] + 1e-7, side="right") - 1]
    place = np.abs(tails + depth).argmin()
    return order[place], float(tails[place])


def short_cycles(nodes, shortest, ways):
    """The ways to cover the nodes with cycles, by the number of the shortest. `ways(k)` are those for k given nodes."""
    covers = [Counter({0: 1})]
    for size in range(1, nodes + 1):
        covers.append(Counter())
        for length in range(shortest, size + 1):
            each = math.comb(size - 1, length - 1) * ways(length)
            for short, number in covers[size - length].items():
                covers[size][short + (length == shortest)] += each * number
    return covers[nodes]


def cycles(nodes, shortest, how_many, kind):
    graph, ends = kind(), [*range(0, shortest * how_many + 1, shortest), nodes]
    for start, end in itertools.pairwise(ends):
        nx.add_cycle(graph, range(start, end))
    return graph


@cache
def triangles(depth):
    nodes = 24 + 3 * depth
    short, log10 = upper_tail(short_cycles(nodes, 3, lambda k: math.factorial(k - 1) // 2), depth)
    return Case(cycles(nodes, 3, short, nx.Graph), "triangles", {"alternative": "greater"}, log10)


@cache
def reciprocity(depth):
    nodes = 20 + 2 * depth
    short, log10 = upper_tail(short_cycles(nodes, 2, lambda k: math.factorial(k - 1)), depth)
    return Case(cycles(nodes, 2, short, nx.DiGraph), "reciprocity", {"alternative": "greater"}, log10)


@cache
def mutual(depth):
    """No arc is returned, so no cycle is shorter than 3."""
    nodes = 24 + 3 * depth
    short, log10 = upper_tail(short_cycles(nodes, 3, lambda k: math.factorial(k - 1)), depth)
    options = {"alternative": "greater", "keep": "mutual"}
    return Case(cycles(nodes, 3, short, nx.DiGraph), "triads", options, log10, "030C")


@cache
def c_score(depth):
    """Every sum is 2, so the rows form cycles, and the C-score grows with the pairs of equal rows."""
    size = 20 + 2 * depth
    # A cycle of k rows takes k columns in order, and is the same backwards.
    short, log10 = upper_tail(short_cycles(size, 2, lambda k: Fraction(math.factorial(k - 1), 2)), depth)
    table = nx.to_numpy_array(cycles(size, 2, short, nx.DiGraph), dtype=int) + np.eye(size, dtype=int)
    return Case(table, "c-score", {"alternative": "greater"}, log10)


@cache
def connected(depth):
    """Trees whose degrees are 1, 2 and 3. The nodes of degree 2 split some edges of a tree without them.

    Assortativity grows with the inner edges that stay whole, less the leaves' edges that do.
    """
    forks = 8 + 2 * depth
    inner, outer, splitters, weights = forks - 1, forks + 2, 2 * forks, Counter()
    for whole, leaves in itertools.product(range(inner + 1), range(outer + 1)):
        if split := inner + outer - whole - leaves:
            ways = math.comb(inner, whole) * math.comb(outer, leaves) * math.comb(splitters - 1, split - 1)
            weights[whole - leaves] += ways
    excess, log10 = upper_tail(weights, depth)
    tree = nx.path_graph(forks + 2)
    tree.add_edges_from((fork, forks + 1 + fork) for fork in range(1, forks + 1))
    leafy, spine = ([it for it in tree.edges if (min(map(tree.degree, it)) == 1) == side] for side in (True, False))
    leaves = (inner - excess) // 2
    split = leafy[leaves:] + spine[excess + leaves :]
    for (u, v), nodes in zip(split, np.array_split(len(tree) + np.arange(splitters), len(split)), strict=True):
        tree.remove_edge(u, v)
        nx.add_path(tree, [u, *nodes.tolist(), v])
    return Case(tree, "assortativity", {"alternative": "greater", "keep": "connected"}, log10)


@cache
def exclusivity(depth):
    """Four rows, each half full, and two ones in each column. Each pair of rows shares as much as the other two."""
    half = 20 + 4 * depth
    weights = {-k: (math.comb(half, k)) ** 2 * math.comb(2 * (half - k), half - k) for k in range(half + 1)}
    apart, log10 = upper_tail(weights, depth)
    rest = half + apart
    patterns = np.repeat([[1, 1, 0, 0], [1, 0, 1, 0], [1, 0, 0, 1]], [-apart, rest // 2, rest - rest // 2], axis=0)
    return Case(np.vstack([patterns, 1 - patterns]).T, "exclusivity", {"among": [0, 1]}, log10)


@cache
def genes(depth):
    """Two genes among thousands that are each mutated once, in tumours with 10 or with 40 mutations.

    A tumour with m weighs m for holding one of the two, and m (m − 1) for both.
    """
    half, ones, burdens = 30 + 3 * depth, 20 + 3 * depth, (10, 40)
    first, second, both = np.indices((ones + 1,) * 3)
    parts = np.array([both, first - both, second - both, half - first - second + both])
    ways = np.where((parts >= 0).all(axis=0), np.exp(gammaln(half + 1) - gammaln(parts.clip(0) + 1).sum(axis=0)), 0)
    light, heavy = (ways * (m / 20) ** (first + second) * ((m - 1) / m) ** both for m in burdens)
    joint = np.einsum("abi,abj->ij", light, heavy[::-1, ::-1])
    weights = np.bincount(np.add.outer(*[np.arange(ones + 1)] * 2).ravel(), joint.ravel())[: ones + 1]
    shared, log10 = listed_tail(np.arange(ones + 1.0), np.log(weights), depth)
    order = np.argsort(-(np.random.default_rng(0).random(2 * half) ** (1 / np.repeat(burdens, half))))
    pair = np.concatenate([order[:ones], order[ones - shared : 2 * ones - shared]])
    rest = np.repeat(np.arange(2 * half), np.repeat(burdens, half) - np.bincount(pair, minlength=2 * half))
    cells = np.concatenate([np.repeat([0, 1], ones), 2 + np.arange(len(rest))]), np.concatenate([pair, rest])
    table = scipy.sparse.csr_array((np.ones(len(cells[0])), cells))
    return Case(table, "co-occurrence", {"among": [0, 1], "alternative": "greater"}, log10, (0, 1))


@cache
def one_side(depth):
    """With only the rows' sums kept, what two rows share is hypergeometric. Both sides are tested."""
    ones = 15 + 2 * depth
    weights = {k: math.comb(ones, k) * math.comb(2 * ones, ones - k) for k in range(ones + 1)}
    shared, log10 = upper_tail(weights, depth)
    table = np.zeros((2, 3 * ones), dtype=int)
    table[0, :ones] = table[1, ones - shared : 2 * ones - shared] = 1
    return Case(table, "co-occurrence", {"keep": "rows"}, log10 + math.log10(2), (0, 1))


def log_shuffles(tables):
    return -gammaln(tables + 1).reshape(len(tables), -1).sum(axis=1)


@cache
def fisher(depth):
    """3 × 2. Its tail is a ring about the likeliest table, which the sums may cut into arcs."""
    rows = np.array([2, 3, 4]) * (5 + depth)
    firsts = np.indices(rows[:2] + 1).reshape(2, -1).T
    firsts = np.column_stack([firsts, rows[2] - firsts.sum(axis=1)])
    tables = np.stack([firsts, rows - firsts], axis=2)
    tables = tables[(tables >= 0).all(axis=(1, 2))]
    place, log10 = listed_tail(-log_shuffles(tables), log_shuffles(tables), depth)
    return Case(tables[place], "fisher", {"keep": "individuals"}, log10)


@cache
def strata(depth):
    """Two 2 × 2 tables, with chi-square summed over them."""
    halves, chi_squares = [], []
    for size in (10 + 2 * depth, 15 + 3 * depth):
        halves.append([[[k, size - k], [size - k, size + k]] for k in range(size + 1)])
        chi_squares.append([scipy.stats.chi2_contingency(it, correction=False).statistic for it in halves[-1]])
    tables = np.array([upper + lower for upper, lower in itertools.product(*halves)])
    place, log10 = listed_tail(np.add.outer(*chi_squares).ravel(), log_shuffles(tables), depth)
    return Case(tables[place], "chi-square", {"keep": "individuals", "strata": [0, 0, 1, 1]}, log10)


@cache
def forbidden(depth):
    """3 × 3 without two cells of its diagonal."""
    size = 12 + 3 * depth
    a, b = np.indices((size + 1,) * 2).reshape(2, -1)
    tables = np.array([[0 * a, a, size - a], [b, 0 * a, size - b], [size - b, size - a, a + b]]).transpose(2, 0, 1)
    place, log10 = listed_tail(-log_shuffles(tables), log_shuffles(tables), depth)
    return Case(tables[place], "fisher", {"keep": "individuals", "forbidden": [(0, 0), (1, 1)]}, log10)


@cache
def no_swaps(depth):
    """3 × 3 without its diagonal. No swap is possible, and the tail has two ends that no small step joins."""
    turn = np.roll(np.eye(3, dtype=int), 1, axis=1)
    size, extra = 8 + 2 * depth, [[0, 3, 0], [0, 0, 0], [1, 0, 0]]
    tables = np.array([k * turn + (size - k) * turn.T + extra for k in range(size + 1)])
    place, log10 = listed_tail(-log_shuffles(tables), log_shuffles(tables), depth)
    return Case(tables[place], "fisher", {"keep": "individuals", "forbidden": np.eye(3, dtype=bool)}, log10)


@cache
def volume(depth):
    """Two rows, and columns that hold 2. Chi-square grows with the columns that are not split evenly."""
    width = 20 + 4 * depth
    uneven, log10 = upper_tail({k: math.comb(width, 2 * k) * math.comb(2 * k, k) for k in range(width // 2 + 1)}, depth)
    top = np.repeat([0, 2, 1], [uneven, uneven, width - 2 * uneven])
    return Case(np.array([top, 2 - top]), "chi-square", {"keep": "counts"}, log10)


FAMILIES = [c_score, exclusivity, genes, one_side, fisher, strata, forbidden, volume]
FAMILIES += [triangles, connected, reciprocity, mutual]


def estimate_in(test, case):
    """The row of the case's value."""
    frame = test.to_frame()
    return frame.set_index("value").loc[case.value] if isinstance(case.value, str) else frame.iloc[0]
