import copy
import math
import pickle
import re

import networkx as nx
import numpy as np
import pandas as pd
import pysat.formula
import pytest
import scipy.sparse
from splitcount import CNF, DegreeSequence, DirectedDegreeSequence, InputError, LinearSystem, Margins, count
from splitcount._formats.sequences import parse_sequence
from splitcount._model.checks import real_number, whole_number

PROBLEMS = [
    CNF([[1, -2], [3]]),
    CNF([[1], [-2, 3]]),
    CNF([[1, -2], [3]], 4),
    CNF([[1, -2], [3]], show=[]),
    CNF([[1, -2], [3]], show=[1]),
    CNF([[1, -2], [3]], multiplier=2**20_000),
    DegreeSequence([1, 1, 0]),
    DegreeSequence([1, 1, 0], [(0, 2)]),
    DirectedDegreeSequence([1, 0], [0, 1]),
    DirectedDegreeSequence([1, 0], [0, 1], [(0, 1)]),
    DirectedDegreeSequence([1, 0], [0, 1], [(1, 0)]),
    Margins([1, 0], [0, 1]),
    Margins([1], [0, 0, 1]),
]


def test_problems_differ_by_content():
    assert len(set(PROBLEMS)) == len(PROBLEMS)


@pytest.mark.parametrize("problem", PROBLEMS, ids=repr)
def test_a_problem_is_immutable_and_survives_pickling(problem):
    for twin in (pickle.loads(pickle.dumps(problem)), copy.deepcopy(problem), problem._noted(["a note"], "a file")):
        assert twin == problem
        assert hash(twin) == hash(problem)
        assert not any(value.flags.writeable for value in vars(twin).values() if isinstance(value, np.ndarray))
        with pytest.raises(AttributeError):
            twin.rows = ()


def test_hashes_stay_the_same_for_the_stores_that_they_key():
    assert CNF([[1, -2], [], [3]], show=[1])._hash == "29a142dc3204c5f82b2e025907d27605"
    assert Margins([1, 2], [2, 1], [(0, 1)])._hash == "aaeb20982f7b506e63d22a4c1c87a9ee"


def test_arrays_and_iterables_are_copied_and_equal_lists():
    clauses, degrees = np.array([[1, -2], [2, 3]], dtype=np.int32), np.array([1, 1])
    formula, graph = CNF(clauses), DegreeSequence(degrees)
    clauses[0, 0] = degrees[0] = 3
    assert formula.clauses == ((1, -2), (2, 3))
    assert formula == CNF(iter(clause) for clause in [[1, -2], [2, 3]])
    assert graph == DegreeSequence(np.ones(2)) == DegreeSequence(pd.Series([1, 1])) == DegreeSequence(1 for _ in "ab")


def test_forbidden_pairs_are_a_set():
    assert DegreeSequence([1] * 4, [(3, 0), [0, 3], (2, 2), (1, 0)]).forbidden == ((0, 1), (0, 3))
    assert Margins([1, 1], [1, 1], np.array([[1, 1], [0, 1], [1, 1]])).forbidden == ((0, 1), (1, 1))
    assert Margins([1, 1], [1, 1], {(0, 1)}) == Margins([1, 1], [1, 1], [(0, 1)])


def test_forbidden_may_be_a_mask():
    mask = np.diag([0, 0, 1, 1]) == 1
    for given in (mask, mask.tolist(), pd.DataFrame(mask), scipy.sparse.csr_array(mask), np.argwhere(mask)):
        assert count(Margins([1] * 4, [1] * 4, given)).count == 14
    assert Margins.of(np.eye(2), np.eye(2) == 0).forbidden == ((0, 1), (1, 0))
    assert DegreeSequence.of(nx.path_graph("abc"), np.eye(3, k=-2) == 1).forbidden == ((0, 2),)


def test_a_pysat_formula_keeps_its_variables_and_its_projection():
    formula = pysat.formula.CNF(from_string="c p show 1 3 0\nc MUST MULTIPLY BY 4\np cnf 3 1\n1 -2 0\n")
    formula.nv = 5
    assert CNF(formula) == CNF([[1, -2]], 5, show=[1, 3], multiplier=4)


def test_margins_of_observations():
    cells = [[2.5, 0, 1], [0, 0, 1]]
    for table in (cells, np.array(cells), pd.DataFrame(cells), scipy.sparse.csr_array(cells), np.array(cells) > 0):
        assert Margins.of(table) == Margins([2, 1], [1, 0, 2])
    assert Margins.of(pd.DataFrame({"a": [True, False], "b": pd.array([1, 1], "Int64")})) == Margins([2, 1], [1, 2])
    assert "1 cell" in Margins.of(cells)._notes[0]


def test_degrees_of_networks():
    graph = nx.MultiGraph([("a", "b"), ("b", "a"), ("b", "b"), ("b", "c")])
    assert DegreeSequence.of(graph, [("c", "a")]) == DegreeSequence([1, 2, 1], [(0, 2)])
    assert "1 loop and 1 repeated edge" in DegreeSequence.of(graph)._notes[0]
    assert DirectedDegreeSequence.of(nx.DiGraph([(0, 1), (1, 0), (1, 2)])) == DirectedDegreeSequence([1, 2, 0], [1] * 3)
    assert DegreeSequence.of(nx.empty_graph(2)) == DegreeSequence([0, 0])


def with_cardinality():
    formula = pysat.formula.CNFPlus()
    formula.append([[1, 2], 1], is_atmost=True)
    return formula


WRONG_ARGUMENTS = [
    ("clauses[1][0] is 0", lambda: CNF([[1], [0, 2]])),
    ("clauses[0][1]", lambda: CNF([[1, True]])),
    ("clauses[1][1]", lambda: CNF([[], [1, 1.5]])),
    ("clauses[0][0]", lambda: CNF([[2**32 + 1]])),
    ("clauses[0][0]", lambda: CNF([[-(10**5000)]])),
    ("clauses[0][0]", lambda: CNF([[[1]]])),
    ("clauses[0]", lambda: CNF([1, 2])),
    ("clauses", lambda: CNF("p cnf 1 1")),
    ("clauses", lambda: CNF(None)),
    ("weight", lambda: CNF(pysat.formula.WCNF())),
    ("cardinality", lambda: CNF(with_cardinality())),
    ("not in CNF", lambda: CNF(pysat.formula.Atom(1) | pysat.formula.Atom(2))),
    ("variables", lambda: CNF([[3]], 2)),
    ("variables", lambda: CNF([], 10**12)),
    ("show[0]", lambda: CNF([[1]], 1, show=[2])),
    ("show[0]", lambda: CNF([[1]], show=[-1])),
    ("multiplier", lambda: CNF([], multiplier=-0.5)),
    ("degrees[1]", lambda: DegreeSequence([1, -1])),
    ("degrees[1]", lambda: DegreeSequence(np.array([1, math.nan]))),
    ("degrees[0]", lambda: DegreeSequence(np.array([2**64 - 1], dtype=np.uint64))),
    ("degrees[0]", lambda: DegreeSequence(["1", "1"])),
    ("degrees[0]", lambda: DegreeSequence(np.ones(2, dtype=bool))),
    ("degrees[0]", lambda: DegreeSequence(np.ones((2, 2)))),
    ("degrees", lambda: DegreeSequence({0: 1, 1: 1})),
    ("degrees", lambda: DegreeSequence({1, 2})),
    ("degrees", lambda: DegreeSequence(np.array(3))),
    ("limit", lambda: DegreeSequence(range(10**12))),
    ("forbidden[0]", lambda: DegreeSequence([1, 1], (0, 1))),
    ("forbidden[0][1]", lambda: DegreeSequence([1, 1], [(0, 2)])),
    ("forbidden[0][0]", lambda: Margins([1], [1, 0], [(-1, 0)])),
    ("shape (2, 2)", lambda: Margins([1, 1], [1, 1], np.eye(3, dtype=bool))),
    ("booleans", lambda: Margins([1] * 3, [1] * 3, np.eye(3))),
    ("mask of 0s and 1s", lambda: Margins([1] * 3, [2, 1], np.eye(3, 2, dtype=int))),
    ("np.where", lambda: Margins([1] * 4, [1] * 4, np.where(np.diag([0, 0, 1, 1])))),
    ("np.where", lambda: DegreeSequence([1] * 4, list(np.nonzero(np.eye(4, k=1))))),
    ("np.where", lambda: DegreeSequence.of(nx.path_graph(4), np.nonzero(np.eye(4, k=2)))),
    ("another order", lambda: Margins.of(pd.DataFrame(np.eye(2)), pd.DataFrame(np.eye(2) > 0).iloc[::-1])),
    ("forbidden[0]", lambda: DegreeSequence.of(nx.path_graph(2), [(0, 5)])),
    ("in_degrees", lambda: DirectedDegreeSequence([1, 1], [2])),
    ("graph is directed", lambda: DegreeSequence.of(nx.DiGraph())),
    ("graph is undirected", lambda: DirectedDegreeSequence.of(nx.Graph())),
    ("graph", lambda: DegreeSequence.of([1, 1])),
    ("columns[0]", lambda: Margins([1], [math.inf])),
    ("table is ragged", lambda: Margins.of([[1, 0], [1]])),
    ("table[0, 1]", lambda: Margins.of([[1, math.nan]])),
    ("table[0, 1]", lambda: Margins.of([[1, None]])),
    ("table[1, 0]", lambda: Margins.of(scipy.sparse.csr_array([[1], [-1]]))),
    ("table[0, 0]", lambda: Margins.of(pd.DataFrame({"name": ["wren"], "site": [1]}))),
    ("table[0]", lambda: Margins.of([1, 0])),
    ("table", lambda: Margins.of(np.ones((2, 2, 2)))),
    ("masked", lambda: Margins.of(np.ma.masked_equal([[1, 2]], 2))),
    ("threads", lambda: whole_number("threads", 0, 1)),
    ("threads", lambda: whole_number("threads", True, 1)),
    ("confidence", lambda: real_number("confidence", 95, 0, 1)),
    ("rel_error", lambda: real_number("rel_error", math.nan, 0)),
    ("rel_error", lambda: real_number("rel_error", "0.1", 0)),
]


@pytest.mark.parametrize(("words", "call"), WRONG_ARGUMENTS, ids=[words for words, _ in WRONG_ARGUMENTS])
def test_a_wrong_argument_is_named(words, call):
    with pytest.raises(InputError, match=re.escape(words)):
        call()


@pytest.mark.parametrize("text", ["5,6,1x3", " 5, 6, 1 × 3,", "5 6 1X3 9x0", "[5, 6, 1, 1, 1]"])
def test_sequences(text):
    assert parse_sequence(text, "--degrees") == [5, 6, 1, 1, 1]


@pytest.mark.parametrize("text", ["", "1,,2", "-1", "1.5", "2x", "x2", "1x2x3", "1x99999999999", "9" * 5000])
def test_a_wrong_sequence_names_its_option(text):
    with pytest.raises(InputError, match="--rows"):
        parse_sequence(text, "--rows")


def misaligned(data):
    """The same bytes at an odd address, as in the frames that Dask receives."""
    return memoryview(b"." + bytes(data))[1:]


def read_only(array):
    array.flags.writeable = False
    return array


LAYOUTS = {
    "strided": lambda array: np.repeat(array, 2, axis=-1)[..., ::2],
    "backwards": lambda array: np.flip(np.flip(array).copy()),
    "fortran": np.asfortranarray,
    "big-endian": lambda array: array.astype(">i4"),
    "big-endian floats": lambda array: array.astype(">f8"),
    "read-only": read_only,
    "misaligned": lambda array: np.frombuffer(misaligned(array.tobytes()), array.dtype).reshape(array.shape),
}


def problems_from(make):
    """One of each kind, with every array made by `make` from a list."""
    pairs, table = make([[0, 1], [2, 3]]), make([[1, 0, 1], [0, 1, 1], [1, 1, 0], [0, 0, 1]])
    return [
        CNF(make([[1, -2, 3], [2, 3, -4]]), show=make([1, 2, 4])),
        DegreeSequence(make([2, 2, 2, 1, 3]), pairs),
        DirectedDegreeSequence(make([1, 2, 1, 1, 1]), make([1, 1, 2, 1, 1]), pairs),
        Margins(make([2, 1, 2, 1]), make([1, 2, 2, 1]), pairs),
        Margins.of(table),
        LinearSystem(table, lower=make([1, 0, 1, 0]), upper=make([3, 3, 4, 2]), bounds=make([[0, 3], [0, 2], [-1, 4]])),
    ]


@pytest.mark.parametrize("layout", LAYOUTS)
def test_an_arrays_layout_in_memory_does_not_matter(layout):
    laid_out = problems_from(lambda items: LAYOUTS[layout](np.array(items)))
    for problem, plain in zip(laid_out, problems_from(list), strict=True):
        assert problem == plain
        assert count(problem).count == count(plain).count > 0


def test_a_problem_unpickled_from_misaligned_buffers_is_counted():
    for problem in problems_from(list):
        buffers = []
        stream = pickle.dumps(problem, protocol=5, buffer_callback=buffers.append)
        received = pickle.loads(stream, buffers=[misaligned(buffer.raw()) for buffer in buffers])
        assert count(received).count == count(problem).count
