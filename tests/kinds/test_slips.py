"""Arguments that are easily mistaken for others are refused, and not counted as something else."""

import igraph
import networkx as nx
import numpy as np
import pytest
import splitcount as sc

PAIRS = nx.Graph([((1, 2), (2, 1))])  # its nodes pass for clauses, rows or pairs


@pytest.mark.parametrize(
    "make",
    [
        lambda: sc.DegreeSequence(nx.path_graph(4)),
        lambda: sc.DegreeSequence(igraph.Graph.Ring(4)),
        lambda: sc.DirectedDegreeSequence(*[nx.DiGraph([(0, 1)])] * 2),
        lambda: sc.Margins(*[nx.path_graph(3)] * 2),
        lambda: sc.IntegerMargins(*[nx.path_graph(3)] * 2),
        lambda: sc.Margins.of(PAIRS),
        lambda: sc.DegreeSequence([1, 1, 0], PAIRS),
        lambda: sc.CNF(PAIRS),
        lambda: sc.LinearSystem(nx.path_graph(3), upper=2, bounds=(0, 1)),
    ],
)
def test_a_graph_is_not_taken_for_its_nodes(make):
    with pytest.raises(sc.InputError, match=r"not a graph.*\.of\(graph\)"):
        make()


def test_a_matrix_is_not_taken_for_sums():
    with pytest.raises(sc.InputError, match=r"\.of\(table\)"):
        sc.Margins(np.eye(2), np.eye(2))


class ColumnarFrame:
    """What a frame of Polars shows: names of columns and an array, but no index."""

    def __init__(self, **columns):
        self.columns, self.values = list(columns), np.column_stack(list(columns.values()))

    def __array__(self, dtype=None, copy=None):
        return self.values

    def __iter__(self):
        return iter(self.values.T)


@pytest.mark.parametrize("kind", [sc.Margins, sc.IntegerMargins])
def test_a_frame_with_no_index_has_its_columns_checked(kind):
    data = {"wren": [1, 0, 1], "tit": [0, 1, 1], "jay": [1, 0, 0]}
    with pytest.raises(sc.InputError, match="site_id"):
        kind.of(ColumnarFrame(site_id=[7, 0, 4], **data))
    assert kind.of(ColumnarFrame(**data, total=[2, 1, 2])) == kind([2, 1, 2], [2, 2, 1])


def box(bounds):
    return sc.count(sc.LinearSystem([1, 1], upper=99, bounds=bounds)).count


@pytest.mark.parametrize("bounds", [([0, 0], [3, 5]), ((0, 0), (3, 3)), ([0, 1], [3, 5]), [np.zeros(2), np.ones(2)]])
def test_lower_and_upper_bounds_are_not_taken_for_two_pairs(bounds):
    with pytest.raises(sc.InputError, match=r"zip\(lower, upper\)"):
        box(bounds)


def test_two_pairs_are_still_pairs():
    assert box(list(zip([0, 0], [3, 5], strict=True))) == box(([0, 3], [0, 5])) == box(((0, 3), (1, 6))) == 24
    assert box([(0, 0), (3, 5)]) == box([[0, 0], [3, 5]]) == 3
