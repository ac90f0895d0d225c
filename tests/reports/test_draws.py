import json

import numpy as np
import splitcount as sc
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays
from splitcount._reports import labelled_draws
from splitcount._reports.draws import encode

NOT_A_FORMULA = sc.DegreeSequence([1, 1])
DRAWS = arrays(
    st.sampled_from([np.bool_, np.uint8, np.int32, np.int64]), array_shapes(min_dims=2, max_dims=3, min_side=0)
)


def text(problem, draws, **how):
    return b"".join(encode(problem, draws, **how)).decode()


@settings(derandomize=True, deadline=None, max_examples=200)
@given(DRAWS)
def test_both_forms_agree_with_plain_python(draws):
    lists = draws.astype(np.int64).tolist()
    assert text(NOT_A_FORMULA, draws, json=True) == "".join(json.dumps(d, separators=(",", ":")) + "\n" for d in lists)
    lines = lists if draws.ndim == 2 else [row for draw in lists for row in (*draw, [])]
    assert text(NOT_A_FORMULA, draws, json=False) == "".join(" ".join(map(str, line)) + "\n" for line in lines)


def test_the_extremes_of_64_bits():
    draws = np.array([[-(2**63), 2**63 - 1, 0, -10]])
    assert json.loads(text(NOT_A_FORMULA, draws, json=True)) == draws[0].tolist()


def test_models_are_literals_of_the_shown_variables():
    draws = np.array([[1, 0, 1], [0, 0, 1]], np.uint8)
    assert text(sc.CNF([], 3), draws, json=False) == "1 -2 3 0\n-1 -2 3 0\n"
    assert text(sc.CNF([], 120, show=[4, 10, 120]), draws, json=False) == "4 -10 120 0\n-4 -10 120 0\n"


def test_a_long_batch_is_written_in_order():
    draws = np.arange(600_000).reshape(-1, 3)
    assert np.array_equal(np.array(text(NOT_A_FORMULA, draws, json=False).split(), int), draws.ravel())


def test_names_stay_text_in_csv_and_stay_whole_in_json():
    names, draws = ['=1+"1"', "a, é"], np.array([[[0, 1], [1, 0]]])
    (table,) = labelled_draws.of_tables(names, ["x", "y"], json=False)(draws)
    assert table.decode() == '''"","x","y"\n"'=1+""1""",0,1\n"a, é",1,0\n\n'''
    (edges,) = labelled_draws.of_networks(names, json=True)(draws)
    assert json.loads(edges) == [names, names[::-1]]
    assert list(labelled_draws.of_networks(names, json=True)(draws[:, :0])) == [b"[]\n"]
