import math

import numpy as np
import pytest
import splitcount as sc
from margin_cases import KINDS, dominoes, exact_count, graph, random_problem, solutions, table, unreduced
from splitcount._core import Control, OutOfTime

FINCHES = table([14, 13, 14, 10, 12, 2, 10, 1, 10, 11, 6, 2], [3, 3, 10, 9, 9, 7, 8, 9, 7, 8, 2, 9, 3, 6, 8, 2, 2])


@pytest.mark.parametrize("forbid", [0, 0.08, 0.25, 0.6])
@pytest.mark.parametrize("kind", KINDS)
def test_counts_equal_brute_force(kind, forbid):
    rng = np.random.default_rng(3)
    for case in range(100):
        problem = random_problem(kind, rng, (7 if kind == "graph" else 5) + 3 * (forbid > 0.5), forbid, case % 3 == 0)
        whole = unreduced(problem).count_exactly(None, Control(1))
        assert whole == exact_count(problem) == len(solutions(problem)), problem


@pytest.mark.parametrize("forbid", [0, 0.1])
@pytest.mark.parametrize("kind", KINDS)
def test_reordering_and_transposing_change_nothing(kind, forbid):
    rng = np.random.default_rng(4)
    for _ in range(15):
        problem = random_problem(kind, rng, 9, forbid)
        part, pairs = unreduced(problem), problem._forbidden
        if kind == "graph":
            order = rng.permutation(len(part.degrees))
            changed = sc.DegreeSequence(part.degrees[order], order.argsort()[pairs])
        elif kind == "digraph":
            order = rng.permutation(len(part.rows))
            changed = sc.DirectedDegreeSequence(part.columns[order], part.rows[order], order.argsort()[pairs[:, ::-1]])
        else:
            rows, columns = rng.permutation(len(part.rows)), rng.permutation(len(part.columns))
            turned = np.stack([columns.argsort()[part.forbidden[:, 1]], rows.argsort()[part.forbidden[:, 0]]], axis=1)
            changed = sc.Margins(part.columns[columns], part.rows[rows], turned)
        assert exact_count(changed) == exact_count(problem)


def derangements(n):
    return sum((-1) ** k * math.perm(n, n - k) for k in range(n + 1))


@pytest.mark.parametrize(
    ("part", "count"),
    [
        (FINCHES, 67149106137567626),
        (table([2] * 12, [2] * 12), 21959547410077200),
        (table([1] * 60, [1] * 60, [(i, i) for i in range(60)]), derangements(60)),
        (dominoes(8), 12988816),
        (
            table([240] + [1] * 239, [179] + [1] * 300),
            math.comb(239, 178) * math.perm(300, 61) + math.comb(239, 179) * math.perm(300, 60),
        ),
    ],
)
def test_known_tables_fit_a_small_budget(part, count):
    assert part.count_exactly(10**7, Control(1)) == count


def test_perfect_matchings():
    assert graph([1] * 500).count_exactly(10**7, Control(1)) == math.prod(range(1, 500, 2))


def test_matchings_that_part_every_couple():
    expected = sum((-1) ** k * math.comb(8, k) * math.prod(range(1, 16 - 2 * k, 2)) for k in range(9))
    assert graph([1] * 16, [(2 * i, 2 * i + 1) for i in range(8)]).count_exactly(None, Control(1)) == expected


def test_the_budget_and_the_time_limit_end_a_count():
    assert FINCHES.count_exactly(1000, Control(1)) is None
    hard = graph(list(range(2, 40)) * 2)
    assert hard.count_exactly(10**6, Control(1)) is None
    with pytest.raises(OutOfTime):
        hard.count_exactly(None, Control(1, 0.1))
