"""Formats that are not read are refused by name, whatever they would pass for."""

import gzip

import pytest
from file_reading import notes, read, refusal
from splitcount import DegreeSequence

BY_CONTENT = {
    "UCINET": "DL\nN=3 NM=2\nFORMAT = FULLMATRIX\nDATA:\n" + "0 1 1\n1 0 0\n1 0 0\n" * 2,
    "DOT": "// drawn\ndigraph G {\n a -> b;\n b -> c;\n}\n",
    "TGF": "1 Ash\n2 Eye\n3 Fen\n#\n1 2\n2 3\n",
    "METIS": "% a prism\n6 9\n2 3 4\n1 3 5\n1 2 6\n1 5 6\n2 4 6\n3 4 5\n",
    "Chaco": "3 2 1\n2 7\n1 7 3 4\n2 4\n",
    "adjacency list": "".join(f"{u}: {' '.join(str(v) for v in range(5) if v != u)}\n" for u in range(5)),
    "form of an adjacency": "1: 2 3\n2: 1 3\n3: 1 2\n",
    "LGL": "# 1\n2 1\n3 2\n# 2\n3 3\n4 1\n# 3\n4 2\n",
    "FIMI": "".join(f"{1 + i % 2} {3 + i % 3} 6 {7 + i % 4} {11 + i % 5}\n" for i in range(12)),
    "GCT": "#1.2\n2\t2\nName\tDescription\ta\tb\nx\tna\t1\t0\ny\tna\t0\t1\n",
    "WCNF": "c soft and hard\nh 1 2 0\nh 2 3 0\n3 1 3 0\n5 2 1 0\n",
    "LEDA": "LEDA.GRAPH\nstring\nint\n-2\n",
    "graph6": ">>graph6<<DQc\n",
    "GDF": "nodedef>name VARCHAR,size DOUBLE\na,1\nb,0\nedgedef>node1 VARCHAR,node2 VARCHAR\na,b\n",
    "VNA": "*tie data\nfrom to talk\na b 1\n",
    "TSPLIB": "NAME : a\nTYPE : TSP\nNODE_COORD_SECTION\n1 0 5\n2 3 0\n",
    "BIOM": '{"id": null, "format": "Biological Observation Matrix 1.0.0", "rows": []}',
    "NEXUS": "#NEXUS\nmatrix\na 0 1\nb 1 0\n",
    "ARFF": "% birds\n@relation birds\n@attribute a numeric\n@data\n1,0\n0,1\n",
    "VCF": "##fileformat=VCFv4.2\n#CHROM\tPOS\tID\n1\t5\t.\n",
    "alignment": "##maf version=1\na score=1\n",
    "PORTA": "DIM = 2\nCONV_SECTION\n0 0\n0 1\n",
    "Normaliz": "amb_space 2\ninequalities 2\n1 0\n0 1\n",
    "polymake": "POINTS\n1 0 0\n1 1 0\n1 0 1\n",
    "circuits": "aag 3 2 0 1 1\n2\n4\n6\n6 2 4\n",
    "HDF5": b"\x89HDF\r\n\x1a\n\0",
    "write.csv": gzip.compress(b"X\n\0\0\0\3"),
}


@pytest.mark.parametrize("name", BY_CONTENT)
def test_by_content(name):
    assert name in refusal(BY_CONTENT[name])


@pytest.mark.parametrize(
    ("file", "name"), [("a.vrep", "vertices"), ("a.ADJLIST", "adjacency"), ("a.tgf", "TGF"), ("a.bed.gz", "genome")]
)
def test_by_extension(file, name):
    assert name in refusal("3 3\n1 0 0\n1 2 0\n1 0 2\n", file)


def test_a_matrix_of_4ti2_is_not_taken_for_inequalities():
    assert "4ti2" in refusal("2 4\n1 -1 1 1\n0 1 2 -3\n", "a.mat")


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("node,degree\n1,3\n2,2\n3,2\n4,1\n", "lists degrees"),
        ("in_degree,out_degree\n1,2\n2,2\n3,2\n1,1\n", "lists degrees"),
        ("Id,Label\n0,Ann\n1,Bob\n2,Cy\n", "do not seem to be the ends"),
        ("species,count\nwren,2\ntit,3\nwren,1\n", "do not seem to be the ends"),
        ("milk,bread,eggs\nmilk,tea,jam\nbread,tea,eggs\njam,milk,bread\n", "column 3 names nodes too"),
    ],
)
def test_other_lists_are_not_taken_for_edges(content, words):
    assert words in refusal(content)


def test_a_layer_before_the_ends_is_no_node():
    content = "1 1 2 1\n1 2 3 1\n1 3 4 1\n2 1 3 1\n2 2 4 1\n2 4 5 1\n"
    assert "--pairs 2,3" in refusal(content, "multiplex.edges")
    assert read(content, "multiplex.edges", kind="graph", pairs="2,3") == DegreeSequence([2, 3, 3, 3, 1])


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("source,target,Tie type\na,b,friend\nb,c,foe\nc,a,friend\n", "2 relations"),
        ("a,b,friend\nb,c,foe\nc,a,friend\n", "2 relations"),
        ("# before\n1 2\n2 3\n3 1\n# after\n1 2\n2 4\n4 3\n", "2 blocks, the second from line 6"),
        ("1 0 1\n0 1 1\n1 1 0\n\n0 0 1\n1 1 0\n1 0 1\n", "2 blocks, the second from line 5"),
    ],
)
def test_what_shares_a_file_is_not_merged_in_silence(content, words):
    assert words in notes(read(content))


def test_an_edge_list_that_only_resembles_one_is_read():
    for content in ("dl fen\nfen eye\neye dl\n", "1 2\n2 3\n#\n3 1\n", "graph node\nnode edge\nedge graph\n"):
        assert read(content, "roads.graph") == DegreeSequence([2, 2, 2])
