"""LinearSystem's arguments."""

import pickle
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from scipy import sparse
from small_systems import cases, system_of
from splitcount import InputError
from splitcount._kinds.linear.problem import LinearSystem

PLAIN = LinearSystem([[1, 2, 0]], upper=[3], bounds=[(0, 5)] * 3)


@pytest.mark.parametrize(
    ("matrix", "upper"),
    [
        ([[0.1, 0.2, 0]], 0.3),
        ([1, 2, 0], 3.9),
        (np.array([[0.1, 0.2, 0]], dtype=np.float32), np.array([0.3], dtype=np.float32)),
        ([[Decimal("1e-30"), Decimal("2e-30"), 0]], Decimal("3e-30")),
        ([[Fraction(1, 3), Fraction(2, 3), 0]], 1),
        ([[2**200, 2**201, 0]], 2**202 - 1),
        (sparse.csc_matrix([[2, 4, 0]]), np.array(6)),
        (sparse.coo_array(([0.1, 0.2, 0.6], ([0, 0, 0], [0, 0, 1])), shape=(1, 3)), 0.9),
    ],
)
def test_numbers_are_scaled_exactly(matrix, upper):
    system = LinearSystem(matrix, lower=-np.inf, upper=upper, bounds=np.array([-0.5, 5.5]))
    assert system == PLAIN
    assert hash(system) == hash(PLAIN)


def test_it_is_immutable_and_picklable():
    assert pickle.loads(pickle.dumps(PLAIN)) == PLAIN != LinearSystem([[1, 2, 0]], upper=4, bounds=(0, 5))
    with pytest.raises(AttributeError):
        PLAIN.variables = 2


def test_two_variables_may_have_one_pair_or_two():
    assert LinearSystem([[1, 1]], bounds=(0, None)) == LinearSystem([[1, 1]], bounds=[(0, np.inf), (0, None)])


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"matrix": [[1, 2], [3]]}, "matrix is ragged"),
        ({"matrix": [[1, np.nan]]}, r"matrix\[0\]\[1\]"),
        ({"matrix": [[1, None]]}, r"matrix\[0\]\[1\]"),
        ({"matrix": [["1", "2"]]}, r"matrix\[0\]\[0\]"),
        ({"matrix": [[1, 1j]]}, r"matrix\[0\]\[1\]"),
        ({"matrix": np.ones((1, 2, 2))}, "matrix"),
        ({"matrix": [[1, 10**1000]]}, "limit of 1,000 digits"),
        ({"matrix": [[1, Decimal("1e-999999999")]]}, "limit of 1,000 digits"),
        ({"matrix": sparse.coo_array((10**12, 2))}, "rows in the matrix"),
        ({"matrix": 5}, "matrix"),
        ({"matrix": []}, "bounds"),
        ({"upper": [1, 2]}, "upper has 2 numbers"),
        ({"upper": -np.inf}, "upper"),
        ({"lower": [Decimal("sNaN")]}, r"lower\[0\]"),
        ({"lower": "1"}, "lower"),
        ({"bounds": None}, "bounds"),
        ({"bounds": (0, 1, 2)}, "bounds"),
        ({"bounds": [(0, 1)] * 3}, "bounds has 3 pairs"),
        ({"bounds": [(0, 1), 1]}, r"bounds\[1\]"),
        ({"bounds": (0, np.nan)}, r"bounds\[1\]"),
    ],
)
def test_a_wrong_argument_is_named(changes, message):
    with pytest.raises(InputError, match=message):
        LinearSystem(**{"matrix": [[1, 2]], "upper": 3, "bounds": (0, 1), **changes})


@settings(derandomize=True, deadline=None, max_examples=50)
@given(cases((0, 1, -3, 2**70)))
def test_the_hash_is_that_of_the_plain_rows_and_bounds(case):
    class Plain(LinearSystem):
        def _content(self):
            return self._rows, self._bounds

    matrix, lower, upper, bounds = case
    assert system_of(*case) == Plain(matrix, lower=lower, upper=upper, bounds=bounds)
