"""What goes into `randomize` comes out, with its labels."""

import tracemalloc

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse
import splitcount as sc

TABLE = (np.random.default_rng(1).random((6, 8)) < 0.5).astype(np.int8)
FRAME = pd.DataFrame(TABLE, pd.Index(list("abcdef"), name="species"), [f"site {i}" for i in range(8)])


def assert_same_margins(draws, table=TABLE):
    arrays = np.array([np.asarray(draw) for draw in draws])
    assert (arrays.sum(axis=1) == table.sum(axis=0)).all()
    assert (arrays.sum(axis=2) == table.sum(axis=1)).all()
    assert (arrays != table).any()


def test_a_product_of_draws_does_not_wrap():
    table = (np.random.default_rng(1).random((3, 600)) < 0.6).astype(np.int8)
    (draw,) = sc.randomize(table, 1)
    assert np.diag(draw @ draw.T).tolist() == table.sum(axis=1).tolist()


def test_frames_keep_their_labels():
    draws = list(sc.randomize(FRAME, 5, seed=1))
    assert_same_margins(draws)
    pd.testing.assert_index_equal(draws[0].index, FRAME.index)
    pd.testing.assert_index_equal(draws[0].columns, FRAME.columns)


@pytest.mark.parametrize("form", ["csr_array", "csc_matrix", "coo_array", "lil_matrix", "dok_array"])
def test_sparse_matrices_keep_their_format(form):
    draws = list(sc.randomize(getattr(scipy.sparse, form)(TABLE), 5, seed=1))
    assert {type(draw).__name__ for draw in draws} == {form}
    assert np.array_equal([draw.toarray() for draw in draws], list(sc.randomize(TABLE, 5, seed=1)))


@pytest.mark.parametrize("directed", [False, True])
def test_graphs_keep_their_nodes(directed):
    graph = nx.relabel_nodes(nx.gnp_random_graph(9, 0.4, seed=1, directed=directed), lambda node: f"n{node}")
    graph.add_node("alone", colour="red")
    twin = igraph.Graph.from_networkx(graph, vertex_attr_hashable="name")
    banned = [next(iter(nx.non_edges(graph)))]
    of = (sc.DirectedDegreeSequence if directed else sc.DegreeSequence).of
    assert of(twin, banned) == of(graph, banned)
    for ours, theirs in zip(*(sc.randomize(it, 30, forbidden=banned, seed=1) for it in (graph, twin)), strict=True):
        assert (type(ours), type(theirs)) == (type(graph), igraph.Graph)
        assert list(ours.nodes(data=True)) == list(graph.nodes(data=True))
        assert (theirs.vs["name"], theirs.vs["colour"]) == (twin.vs["name"], twin.vs["colour"])
        assert of(ours) == of(theirs) == of(graph)
        assert not ours.has_edge(*banned[0])
        assert all(ours.has_edge(*theirs.vs[edge.tuple]["name"]) for edge in theirs.es)


def test_strata_may_be_a_column_a_series_or_a_mapping():
    groups = pd.Series(list("xyxyxy"), FRAME.index)
    by_position = list(sc.randomize(FRAME, 5, strata=list(groups), seed=1))
    assert_same_margins([draw[::2] for draw in by_position], TABLE[::2])
    for strata in (groups.sort_values(), groups.to_dict()):
        assert np.array_equal(list(sc.randomize(FRAME, 5, strata=strata, seed=1)), by_position)
    (draw,) = sc.randomize(FRAME.assign(habitat=groups), 1, strata="habitat", seed=1)
    pd.testing.assert_frame_equal(draw, by_position[0].assign(habitat=groups))


def test_forbidden_cells_go_by_label_by_position_or_by_mask():
    row, column = np.argwhere(TABLE == 0)[0].tolist()
    mask = FRAME < 0
    mask.iloc[row, column] = True
    for forbidden in ([(row, column)], [(FRAME.index[row], FRAME.columns[column])], mask, mask[::-1], mask.to_numpy()):
        assert not any(draw.iloc[row, column] for draw in sc.randomize(FRAME, 40, forbidden=forbidden, seed=1))
    assert any(draw.iloc[row, column] for draw in sc.randomize(FRAME, 40, seed=1))
    with pytest.raises(sc.InputError, match="may be a name, or a position"):
        sc.randomize(FRAME.set_axis(range(1, 7)), 1, forbidden=[(2, 0)])


def test_a_file_gives_objects_with_its_names(tmp_path):
    FRAME.to_csv(tmp_path / "table.csv")
    (draw,) = sc.randomize(tmp_path / "table.csv", 1, seed=1)
    pd.testing.assert_frame_equal(draw, next(sc.randomize(FRAME, 1, seed=1)), check_names=False)
    (tmp_path / "arcs.csv").write_text("from,to\nann,bob\ncy,dee\n")
    draws = sc.randomize(tmp_path / "arcs.csv", 30, kind="digraph", seed=1)
    assert {head for draw in draws for head in draw["ann"]} == {"bob", "dee"}


def test_what_the_draws_leave_out_is_said():
    with pytest.warns(sc.SplitcountWarning, match='Abundances count as presence.*"counts"'):
        sc.randomize(3 * TABLE, 1)
    with pytest.warns(sc.SplitcountWarning, match="Dropped 1 loop"):
        sc.randomize(nx.Graph([(0, 0), (0, 1), (2, 3)]), 1)
    with pytest.warns(sc.SplitcountWarning, match="two sides"):
        sc.randomize(nx.davis_southern_women_graph(), 1)
    with pytest.warns(sc.SplitcountWarning, match="one member"):
        assert np.array_equal(next(sc.randomize(np.tri(4), 1)), np.tri(4))


def test_totals_are_left_out_and_measurements_refused():
    with pytest.warns(sc.SplitcountWarning, match="totals"):
        assert next(sc.randomize(FRAME.assign(Total=FRAME.sum(axis=1)), 1)).shape == FRAME.shape
    for keep in ("presence", "counts"):
        with pytest.raises(sc.InputError, match="column 'elevation'"):
            sc.randomize(FRAME.assign(elevation=[310, 20, 45, 800, 5, 61]), 1, keep=keep)


def test_draws_are_lazy():
    tracemalloc.start()
    draws = sc.randomize(TABLE, 10**12)
    assert_same_margins([next(draws) for _ in range(5)])
    assert tracemalloc.get_traced_memory()[1] < 10**7
    tracemalloc.stop()


def test_integer_margins_of_a_table(tmp_path):
    frame = FRAME * np.arange(8)
    expected = sc.IntegerMargins(frame.sum(axis=1), frame.sum(axis=0))
    frame.to_csv(tmp_path / "table.csv")
    assert sc.IntegerMargins.of(frame) == sc.IntegerMargins.of(scipy.sparse.csr_array(frame.to_numpy())) == expected
    assert sc.read(tmp_path / "table.csv", "counts") == expected
    assert "--kind counts" in sc.read(tmp_path / "table.csv")._notes[0]
    assert sc.IntegerMargins.of(frame, [("b", "site 0")]).forbidden == ((1, 0),)
    with pytest.raises(sc.InputError, match="whole number"):
        sc.IntegerMargins.of(frame / 2)
