"""Linear systems for tests: well-known families, generated ones, and their solutions by brute force."""

import itertools

import numpy as np
from hypothesis import strategies as st
from splitcount._kinds.linear.problem import LinearSystem


def solutions(matrix, lower, upper, bounds):
    def meets(point, row, low, high):
        total = sum(a * x for a, x in zip(row, point, strict=True))
        return (low is None or low <= total) and (high is None or total <= high)

    box = itertools.product(*(range(low, high + 1) for low, high in bounds))
    return [point for point in box if all(meets(point, *row) for row in zip(matrix, lower, upper, strict=True))]


def system_of(matrix, lower, upper, bounds):
    return LinearSystem(matrix, lower=lower, upper=upper, bounds=bounds)


@st.composite
def cases(draw, factors=(0, 0, 0, 1, 1, 1, -1, -1, 2, -2, 3, 4, -6, 15, 100, -200)):
    """The arguments of `solutions`. Limits lie near the sums at one point, so that most cases have solutions."""
    widest = draw(st.sampled_from([1, 2, 4, 9]))
    variables = draw(st.integers(1, {1: 8, 2: 6, 4: 4, 9: 3}[widest]))
    lows = [draw(st.integers(-3, 2)) for _ in range(variables)]
    bounds = [(low, low + widest - draw(st.sampled_from([0, 0, 0, 1]))) for low in lows]
    point = [draw(st.integers(*ends)) for ends in bounds]
    matrix = draw(st.lists(st.lists(st.sampled_from(factors), min_size=variables, max_size=variables), max_size=4))
    sums = [sum(a * x for a, x in zip(row, point, strict=True)) for row in matrix]
    gaps = [draw(st.sampled_from([(0, 0), (0, 0), (None, 0), (1, None), (None, 3), (2, 5), (-1, 1)])) for _ in matrix]
    lower = [None if gap is None else total - gap for total, (gap, _) in zip(sums, gaps, strict=True)]
    upper = [None if gap is None else total + gap for total, (_, gap) in zip(sums, gaps, strict=True)]
    return matrix, lower, upper, bounds


def table_matrix(height, width):
    """The row sums and then the column sums of a table."""
    rows, columns = np.kron(np.eye(height), np.ones(width)), np.kron(np.ones(height), np.eye(width))
    return np.vstack([rows, columns]).astype(int)


def contingency_tables(rows, columns, most=None):
    margins = [*rows, *columns]
    return LinearSystem(table_matrix(len(rows), len(columns)), lower=margins, upper=margins, bounds=(0, most))


def queens(size):
    row, column = np.divmod(np.arange(size * size), size)
    diagonals = [line == k for line in (row + column, row - column + size - 1) for k in range(1, 2 * size - 2)]
    lower = [1] * (2 * size) + [0] * len(diagonals)
    return LinearSystem(np.vstack([table_matrix(size, size), *diagonals]), lower=lower, upper=1, bounds=(0, 1))


def latin_squares(size):
    i, j, k = np.indices((size,) * 3).reshape(3, -1)
    lines = [a * size + b == line for a, b in ((i, j), (i, k), (j, k)) for line in range(size * size)]
    return LinearSystem(lines, lower=1, upper=1, bounds=(0, 1))


def knapsack(items, seed=0, heaviest=1000):
    """A knapsack that holds a quarter of the weight, and its count by the textbook recurrence."""
    weights = np.random.default_rng(seed).integers(1, heaviest, items)
    capacity = int(weights.sum()) // 4
    ways = np.ones(capacity + 1, dtype=object)
    for weight in weights[weights <= capacity]:
        ways[weight:] = ways[weight:] + ways[:-weight]
    return LinearSystem([weights], upper=capacity, bounds=(0, 1)), ways[-1]
