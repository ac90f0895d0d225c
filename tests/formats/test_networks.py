import io
import json

import networkx as nx
import pandas as pd
import pytest
from file_reading import notes, observed, read, refusal
from hypothesis import given, settings
from hypothesis import strategies as st
from splitcount import DegreeSequence, DirectedDegreeSequence, Margins

EDGES = [(1, 2), (1, 3), (1, 4), (2, 3), (3, 5), (4, 5)]
GRAPH = DegreeSequence([3, 2, 3, 2, 2])
DIGRAPH = DirectedDegreeSequence([3, 1, 1, 1, 0], [0, 1, 2, 1, 2])
MATRIX = nx.to_pandas_adjacency(nx.Graph(EDGES), dtype=int)


def listed(form, names=range(6)):
    return "".join(form.format(names[u], names[v]) + "\n" for u, v in EDGES)


def named(form):
    return listed(form, ["", "Ash", "Bø", "Cley", "Dale", "Eye"])


def gml(start="", node='label "same"', edge=""):
    nodes = "".join(f"node [ id {number} {node} ]\n" for number in range(1, 6))
    return f"graph [ {start}\n{nodes}{listed(f'edge [ source {{}} target {{}} {edge} ]')}]\n"


def graphml(default="undirected", edge="", data="", root="<graphml>"):
    nodes = "".join(f'<node id="{number}">{data}</node>' for number in range(1, 6))
    edges = listed(f'<edge source="{{}}" target="{{}}" {edge}/>')
    return f'{root}<graph edgedefault="{default}">{nodes}{edges}</graph></graphml>'


def gexf(graph="", edge=""):
    nodes = "".join(f'<node id="{number}" label="same"><size value="big"/></node>' for number in range(1, 6))
    edges = listed(f'<edge source="{{}}" target="{{}}" {edge}/>')
    return (
        f'<gexf xmlns="http://gexf.net/1.3"><graph {graph}><nodes>{nodes}</nodes><edges>{edges}</edges></graph></gexf>'
    )


def node_link(node=lambda v: {"id": v}, link=lambda u, v: {"source": u, "target": v}, key="links", **more):
    return json.dumps({"nodes": list(map(node, range(1, 6))), key: [link(*edge) for edge in EDGES], **more})


SAME_GRAPH = {
    "GEXF": '<?xml version="1.0"?>' + gexf(),
    "GEXF that overrides": gexf('defaultedgetype="directed"', 'type="undirected"'),
    "node-link": node_link(directed=False, graph={}),
    "node-link with edges": node_link(lambda v: {"id": str(v), "ID": v}, key="edges"),
    "D3 by place": node_link(lambda v: {"name": "same"}, lambda u, v: {"source": u - 1, "target": v - 1}),
    "vis": node_link(link=lambda u, v: {"from": u, "to": v}, key="edges"),
    "Cytoscape": json.dumps(nx.cytoscape_data(nx.Graph(EDGES))),
    "SIF": listed("n{} pp n{}"),
    "DIMACS": "c roads\np edge 5 6\nn 1 7\n" + listed("e {} {}"),
    "DIMACS both ways": "p col 5 12\n" + listed("e {0} {1}\ne {1} {0}"),
    "PACE": "p tw 5 6\n" + listed("{} {}"),
    "banner alone": "%%MatrixMarket matrix coordinate pattern symmetric\n%5 5 6\n" + listed("{1} {0}"),
    "numbers": listed("{} {}"),
    "names": named("{},{}"),
    "letters that look like marks": listed("{} {}", " xytfn"),
    "floats": listed("{}.0,{}"),
    "exponents": listed("{:.18e} {:.18e}"),
    "mixed blanks": "1\t2\n" + listed("{} {}")[4:],
    "both ways, with a loop": listed("{0} {1}\n{1} {0}") + "4 4\n",
    "remarks": "# Undirected graph\n" + listed("{} {} # an edge") + "#5 1\n",
    "attributes": named("{} {} {{'weight': 2, 'colour': 'red'}}"),
    "quoted names": listed('"{}" "{}"', ["", "a, b", "c d", "e", "f", "g"]),
    "names that end in numbers": listed("site {},site {}"),
    "hashtags": listed("#tag{},#tag{}"),
    "weights": named("{};{};1,5"),
    "weights and blanks": named("{} {} 1,5"),
    "known header": "Weight,TARGET,Source\n" + listed("7,{1},{0}"),
    "Gephi": "Source,Target,Type,Id,Label\n" + listed("{},{},Undirected,0,"),
    "repeated header": ("source,target\n" + named("{},{}")) * 2,
    "unknown header above numbers": "left,right\n" + listed("{},{}"),
    "header that looks like marks": "x,y\n" + listed("{},{}"),
    "x and y above names": "x,y\n" + listed("{},{}", " ABCDE"),
    "unknown header above weights": "plant,insect,visits\n" + named("{},{},3"),
    "weight in an unknown header": "a,b,weight\n" + listed("{},{},3"),
    "numbered header": "person1,person2\n" + named("{},{}"),
    "marked header": "#from to\n" + named("{} {}"),
    "titles": "Roads of the county\n\nfrom,to\n" + named("{},{}"),
    "title alone": "Roads,\n,\n" + named("{},{}"),
    "title of two words": "Road map\n" + listed("{} {}"),
    "sizes first": "5 6\n" + listed("{} {}"),
    "source and target as nodes": listed("{} {}", ["", "source", "target", "a", "b", "c"]),
    "pandas": pd.DataFrame(EDGES, columns=["source", "target"]).to_csv(),
    "pandas with names": pd.DataFrame(EDGES).map("n{}".format).to_csv(),
    "R": '"from" "to"\n' + "".join(f'"{row}" {u} {v}\n' for row, (u, v) in enumerate(EDGES, 1)),
    "KONECT": "% sym positive\n% 6 5 5\n" + listed("{} {}\t1 1200"),
    "GML": 'Creator "a graph [ program"\n# remark\n' + gml(),
    "GML with odd values": gml(node='label "Bø\n]" _x NaN graphics [ id 9 ]', edge="value 1e5 w 1,5 key 0"),
    "GML in capitals": gml().upper(),
    "GML with a repeat": gml().replace("edge", 'edge [ source "2" target 1 ] edge', 1),
    "GraphML": graphml(root='<?xml version="1.0" encoding="UTF-16"?><graphml xmlns="urn:other">'),
    "GraphML with odd data": graphml(data='<data key="unknown">NA</data><port name="p"/>'),
    "GraphML that overrides": graphml("directed", 'directed="false"'),
    "nested GraphML": graphml().replace('"1"></node>', '"1"><graph>').replace("</graph>", "</graph></node></graph>"),
    "Pajek": '% remark\n*Network n\n*Vertices 5\n1 "same"\n2 "same" 0.1 0.2\n*Arcs\n*Edges\n' + listed("{} {} 1 c Red"),
    "Pajek lists": "*VERTICES 5\n*Edgeslist\n1 2 3 4\n2 3\n5 3 4\n",
    "Pajek matrix": "*Vertices 5\n*Matrix\n" + MATRIX.to_csv(sep=" ", header=False, index=False),
    "Pajek project": '*Vertices 5\n*Edges :1 "a"\n' + listed("{} {}") + "*Partition p\n*Vertices 5\n1\n1\n2\n2\n2\n",
}
SAME_DIGRAPH = {
    "GEXF": gexf('defaultedgetype="directed"'),
    "node-link": node_link(directed=True),
    "DIMACS": "p sp 5 6\n" + listed("a {} {} 0"),
    "SNAP": "# Directed graph: roads.txt\n# FromNodeId\tToNodeId\n" + listed("{}\t{}"),
    "Gephi": "Target,Source,Type\n" + listed("{1},{0},Directed"),
    "GML": gml("directed 1"),
    "GraphML": graphml("directed"),
    "Pajek": "*Vertices 5\n*Arcs\n" + listed("{} {}") + "*Edges\n",
}
ADJACENCY = {
    "bare": MATRIX.to_csv(header=False, index=False),
    "named": MATRIX.to_csv(),
    "numbers above": MATRIX.to_csv(index=False),
    "numbers from 0 beside": MATRIX.reset_index(drop=True).to_csv(header=False),
    "columns in another order": MATRIX[[3, 1, 5, 2, 4]].to_csv(),
    "empty diagonal": MATRIX.mask(MATRIX.index.to_numpy()[:, None] == MATRIX.columns.to_numpy()).to_csv(),
    "one triangle": MATRIX.mask(MATRIX.index.to_numpy()[:, None] <= MATRIX.columns.to_numpy()).to_csv(),
    "matrix market": "%%MatrixMarket matrix coordinate real symmetric\n5 5 6\n" + listed("{1} {0} -2"),
}


@pytest.mark.parametrize("form", SAME_GRAPH)
def test_a_graph_however_it_is_saved(form):
    assert read(SAME_GRAPH[form]) == read(SAME_GRAPH[form], kind="graph") == GRAPH


@pytest.mark.parametrize("form", SAME_DIGRAPH)
def test_a_file_may_say_that_it_is_directed_and_kind_overrules_it(form):
    assert read(SAME_DIGRAPH[form]) == DIGRAPH
    assert read(SAME_DIGRAPH[form], kind="graph") == GRAPH


@pytest.mark.parametrize("form", ADJACENCY)
def test_adjacency_matrices(form):
    assert read(ADJACENCY[form], kind="graph") == GRAPH


def test_kind_digraph():
    assert read(listed("{} {}"), kind="digraph") == DIGRAPH
    assert read("0 1 1\n0 0 1\n0 0 0\n", kind="digraph") == DirectedDegreeSequence([2, 1, 0], [0, 1, 2])
    assert read(gml(), kind="digraph") == DirectedDegreeSequence(GRAPH.degrees, GRAPH.degrees)


def test_two_columns_are_edges_unless_all_are_0_or_1():
    assert read("1 0\n0 1\n1 1\n") == Margins([1, 1, 2], [2, 2])
    assert read("2 0\n0 1\n1 1\n0 1\n") == DegreeSequence([2, 1, 1])
    assert "--kind table" in notes(read("2 0\n0 1\n"))
    assert read("2 0\n0 1\n", kind="table") == Margins([1, 1], [1, 1])


def test_three_columns_of_numbers_need_a_kind_or_an_extension():
    content = listed("{} {} 0.5")
    assert "--kind table" in refusal(content)
    assert read(content, kind="graph") == read(content, "roads.edges") == GRAPH
    assert read(content, kind="table") == Margins([3] * 6, [6] * 3)


def test_weighted_edges_do_not_pass_for_a_table_of_ones_or_for_a_matrix():
    assert "--kind" in refusal("1 2 0.5\n1 3 2\n1 4 1\n1 5 3\n")
    assert notes(read("1 2 1\n2 3 1\n3 1 1\n", kind="graph")) == ""


def test_sif_lists_several_neighbours_and_lone_nodes():
    content = "Ash Hill\tbinds\tBø\tCley\nBø\tbinds\tCley\nDale\n"
    assert read(content, "a.sif") == DegreeSequence([2, 2, 2, 0])
    assert read(content, "a.sif", kind="digraph") == DirectedDegreeSequence([2, 1, 0, 0], [0, 1, 2, 0])
    assert "line 4" in refusal(content + "Dale binds Cley\n", "a.sif")


def test_a_first_column_of_layers_is_not_taken_for_nodes():
    content = "".join(f"{1 + u % 2} {u} {(u + 1) % 12} 1\n" for u in range(12))
    assert "--pairs 2,3" in refusal(content, "multiplex.edges")
    assert read(content, kind="graph", pairs="2,3") == DegreeSequence([2] * 12)


@pytest.mark.parametrize(
    "content",
    [
        '*Vertices 3\n*Edges :1 "likes"\n1 2\n*Edges :2 "avoids"\n2 3\n',
        "*Vertices 3\n*Edges\n1: 1 2\n2: 2 3\n",
        "*Vertices 2\n*Matrix\n0 1\n1 0\n*Matrix\n0 0\n0 0\n",
        "a pp b\nb pd c\nc pp d\n",
        "source,target,relation\na,b,likes\nb,c,avoids\n",
        gexf(edge='kind="a"').replace('"a"', '"b"', 1),
        node_link(link=lambda u, v: {"source": u, "target": v, "layer": u % 2}),
    ],
    ids=range(7),
)
def test_relations_are_not_merged_in_silence(content):
    assert "2 relations" in notes(read(content))


def test_an_observed_network_keeps_its_names_and_lone_nodes():
    graph = nx.Graph([("Ash", "Eye"), ("Eye", "Fen End")])
    graph.add_node("Gap")
    for write in (nx.write_gml, nx.write_graphml, nx.write_pajek, nx.write_gexf):
        write(graph, content := io.BytesIO())
        network = observed(content.getvalue())
        assert (network.names, network.edges.tolist()) == (list(graph), [[0, 1], [1, 2]])


def test_a_first_row_that_may_be_a_header_or_an_edge_needs_the_option():
    content = "plant,insect\n" + named("{},{}")
    assert "--header or --no-header" in refusal(content)
    assert read(content, header=True) == GRAPH
    assert read(content, header=False) == DegreeSequence([1, 1, *GRAPH.degrees])


def test_networks_with_two_kinds_of_node_are_tables():
    table = Margins([2, 1], [1, 2])
    assert read("*Vertices 4 2\n*Edges\n1 3\n4 1\n2 4\n") == read("*Vertices 4 2\n*Matrix\n1 1\n0 1\n") == table
    assert read("% bip unweighted\n1 1\n1 2\n2 2\n") == read("wren,oak\nwren,ash\ntit,ash\n", kind="table") == table


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (listed("{} {}") + "6\n", "line 7"),
        (listed("{} {}") + "6 7 8\n", "line 7"),
        (listed("{},{}") + "6,NA\n", "line 7"),
        (listed("{},{}")[1:], "line 1"),
        (named("{} {}") + "Fen End Ash\n", "quote"),
        ("from to\n" + named("{} {}") + "Fen End Ash\n", "quote"),
        ("from,to\n" + named("{},{}") + "Fen, Upper,Ash\n", "quote"),
        ("source,target\n", "empty"),
        ("p edge 3 3\ne 1 2\ne 2 3\n", "cut short"),
        ("p edge 3 1\ne 1 4\n", "line 2"),
        ("p edge 2 1\ne 1 2\np edge 2 0\n", "one network"),
        (listed("n{} binds n{}"), "--pairs 1,3"),
        (gexf().replace('target="5"', 'target="6"'), "not among the nodes"),
        (gexf().replace("<edge ", '<edge type="directed" ', 1), "--kind"),
        (node_link(lambda v: {"id": v + 1}), "not among the nodes"),
        (node_link(edges=[]), "either"),
        ('{"graphs": []}', "list of networks"),
        ("source,target,type\n1,2,Directed\n2,3,Undirected\n", "--kind"),
        (gml()[:-2], "cut short"),
        (gml().replace("id 5", "id 4"), "duplicated"),
        (gml().replace("target 5", "target 6"), "undefined"),
        (gml() * 2, "more than one"),
        (graphml()[:-3], "not valid"),
        (graphml().replace("<edge", '<edge directed="true"', 1), "--kind graph"),
        (graphml().replace("<edge", "<hyperedge/><edge", 1), "hyperedge"),
        (graphml().replace("</graphml>", "<graph/></graphml>"), "holds 2"),
        (graphml().replace('source="1"', "", 1), "source"),
        ('<?xml version="1.0"?><gexf/>', "GEXF"),
        ("*Vertices 2\n*Edges\n1 3\n", "line 3"),
        ("*Vertices 3\n*Edges\n1 2\n*Arcs\n2 3\n", "--kind"),
        ("*Vertices 2\n*Matrix\n0 1\n1\n", "3 entries"),
        ("*Vertices 2\n*Edges\n1 2\n*Vertices 2\n", "second network"),
    ],
    ids=lambda value: value[:12],
)
def test_a_damaged_network_is_refused(content, words):
    assert words in refusal(content)


@settings(derandomize=True, deadline=None, max_examples=40)
@given(st.lists(st.tuples(st.integers(0, 9), st.integers(0, 9)), min_size=1, max_size=15), st.booleans())
def test_what_networkx_writes_reads_back(edges, directed):
    graph = (nx.MultiDiGraph if directed else nx.MultiGraph)(sorted(edges))
    graph = nx.convert_node_labels_to_integers(graph)
    nx.set_edge_attributes(graph, 0.5, "weight")
    expected = (DirectedDegreeSequence if directed else DegreeSequence).of(graph)
    for write in (nx.write_gml, nx.write_graphml, nx.write_pajek, nx.write_gexf):
        write(graph, content := io.BytesIO())
        assert read(content.getvalue()) == expected
    nx.write_edgelist(graph, content := io.BytesIO())
    assert read(content.getvalue(), kind=expected._kind, header=False) == expected
