"""Small random tables, graphs and digraphs, and all their solutions by plain enumeration."""

import math
from itertools import combinations

import numpy as np
import splitcount as sc
from splitcount._core import Control
from splitcount._kinds.margins.part import Graph, Table
from splitcount._kinds.margins.reduction import reduce_degrees, reduce_digraph, reduce_margins

KINDS = ("table", "graph", "digraph")


def random_problem(kind, rng, size=6, forbid=0.0, disturb=False):
    """The sums of a random matrix. With `disturb`, one unit moves, which may leave no solution."""
    height = int(rng.integers(max(1, size - 3), size + 1))
    width = int(rng.integers(max(1, size - 3), size + 1)) if kind == "table" else height
    odds = np.outer(rng.lognormal(0, 0.7, height), rng.lognormal(0, 0.7, width)) * rng.lognormal(-0.2, 0.5)
    banned = rng.random((height, width)) < forbid
    ones = (rng.random((height, width)) < odds / (1 + odds)) & ~banned
    if kind != "table":
        np.fill_diagonal(ones, False)
        np.fill_diagonal(banned, False)
    if kind == "graph":
        banned, ones = np.triu(banned), np.triu(ones) | np.triu(ones).T
    rows, columns, forbidden = ones.sum(1), ones.sum(0), np.argwhere(banned)
    if disturb and rows.any():
        rows[rng.choice(np.flatnonzero(rows))] -= 1
        rows[rng.integers(height)] += 1
    if kind == "graph":
        return sc.DegreeSequence(rows, forbidden)
    return (sc.Margins if kind == "table" else sc.DirectedDegreeSequence)(rows, columns, forbidden)


def solutions(problem):
    """Each solution of a problem or a part, as an ascending tuple of cells."""
    banned = {tuple(map(int, pair)) for pair in problem.forbidden}
    graph = hasattr(problem, "degrees")
    if graph:
        rows = columns = problem.degrees
    elif hasattr(problem, "rows"):
        rows, columns = problem.rows, problem.columns
    else:
        rows, columns = problem.out_degrees, problem.in_degrees
        banned |= {(i, i) for i in range(len(rows))}

    def fill(row, left, cells):
        if row == len(rows):
            if not any(left[row if graph else 0 :]):
                yield cells
            return
        open_cells = [j for j in range(row + 1 if graph else 0, len(left)) if left[j] and (row, j) not in banned]
        for chosen in combinations(open_cells, left[row] if graph else rows[row]):
            rest = [need - (j in chosen) for j, need in enumerate(left)]
            yield from fill(row + 1, rest, cells + tuple((row, j) for j in chosen))

    return list(fill(0, [int(need) for need in columns], ()))


def reduced(problem, sampling=False):
    reducers = {sc.Margins: reduce_margins, sc.DegreeSequence: reduce_degrees}
    return reducers.get(type(problem), reduce_digraph)(problem, Control(1), sampling=sampling)


def as_cells(draws):
    """Lifted draws, or those of a part, in the form that `solutions` gives."""
    cells = (np.argwhere(draw) if draws.dtype == np.uint8 else draw for draw in draws)
    return [tuple(sorted(map(tuple, draw.tolist()))) for draw in cells]


def table(rows, columns, forbidden=()):
    return Table(np.array(rows, np.int64), np.array(columns, np.int64), np.array(forbidden, np.int64).reshape(-1, 2))


def graph(degrees, forbidden=()):
    return Graph(np.array(degrees, np.int64), np.array(forbidden, np.int64).reshape(-1, 2))


def dominoes(side):
    """Black squares by white squares, with all but the neighbours forbidden."""
    black, white = ([(x, y) for x in range(side) for y in range(side) if (x + y) % 2 == colour] for colour in (0, 1))
    apart = [(i, j) for i, (x, y) in enumerate(black) for j, (u, v) in enumerate(white) if abs(x - u) + abs(y - v) > 1]
    return table([1] * len(black), [1] * len(white), apart)


def unreduced(problem):
    if isinstance(problem, sc.DegreeSequence):
        return graph(problem.degrees, problem.forbidden)
    if isinstance(problem, sc.Margins):
        return table(problem.rows, problem.columns, problem.forbidden)
    loops = [(i, i) for i in range(len(problem.out_degrees))]
    return table(problem.out_degrees, problem.in_degrees, [*problem.forbidden, *loops])


def count_part(part):
    return part.count_exactly(None, Control(1))


def exact_count(problem):
    reduction = reduced(problem)
    return reduction.factor * math.prod(map(count_part, reduction.parts))
