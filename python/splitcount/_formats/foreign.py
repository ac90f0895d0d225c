"""Formats of the same fields that are not read. Many would pass for a table, so each is refused by name."""

from __future__ import annotations

import re
from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple, NoReturn

from splitcount._formats.source import Source

_GEPHI = "Open it in Gephi, and export it as GraphML"
_TO_EDGES = "Write it with a line for each edge"
_TO_TABLE = "Export its table as CSV"
_TO_INEQUALITIES = "Only inequalities can be read: convert it to an H-representation with cdd or lrs"
_TO_LP = "Have its own program write it as LP or MPS"
_TO_CNF = "Convert it to DIMACS CNF"
_TO_DIMACS = "Export it as DIMACS, in FeatureIDE (Export As) or with flamapy"
_SHAPE_BYTES = 1 << 22  # the lines of a larger file all but surely differ in length, which is refused anyway


def _networkx(reader: str) -> str:
    return f'Convert it with NetworkX: nx.write_graphml(nx.{reader}(path), "network.graphml")'


def _is_trivial_graph(rows: list[list[str]]) -> bool:
    """Nodes, a line "#", and then edges between those nodes."""
    rows = [row for row in rows if row]
    if ["#"] not in rows[1:-1] or rows[0][0].startswith("#"):
        return False
    split = rows.index(["#"])
    nodes, edges = {row[0] for row in rows[:split]}, rows[split + 1 :]
    return len(nodes) == split and all(len(row) > 1 and {*row[:2]} <= nodes for row in edges)


def _is_metis(rows: list[list[str]]) -> bool:
    """The numbers of nodes and edges, and then each node's neighbours, perhaps with weights."""
    rows = [row for row in rows if not row or not row[0].startswith("%")]
    if not rows or not 2 <= len(rows[0]) <= 4 or not all(word.isdecimal() and len(word) < 19 for word in rows[0]):
        return False
    nodes, edges, style, weights = [*map(int, rows[0]), 0, 0][:4]
    lists = rows[1 : nodes + 1]
    if nodes < 3 or len(lists) < nodes - 1 or any(rows[nodes + 1 :]) or style not in (0, 1, 10, 11, 100, 101, 110, 111):
        return False
    skip, step = style // 100 + style // 10 % 10 * max(weights, 1), 1 + style % 10
    arcs = {(str(node), other) for node, row in enumerate(lists, 1) for other in row[skip::step]}
    return len(arcs) == 2 * edges > 0 and all(u != v and (v, u) in arcs for u, v in arcs)


def _is_adjacency_list(rows: list[list[str]]) -> bool:
    """A line for each node with its neighbours, which have lines of their own."""
    has_colons = all(":" in "".join(row[:2]) for row in rows if row and row[0][0] != "#")
    rows = [[word.strip(":,;") for word in row if word not in (":", "->")] for row in rows if row and row[0][0] != "#"]
    nodes = {row[0] for row in rows if row}
    if len(nodes) < len(rows) or min(len(rows), max(map(len, rows), default=0)) < (3 if has_colons else 4):
        return False
    return all(len({*row}) == len(row) and nodes.issuperset(row) for row in rows)


def _is_lgl(rows: list[list[str]]) -> bool:
    """Each node after a "#", and below it its neighbours, perhaps with weights."""
    rows = [row for row in rows if row]
    nodes = [row[1] for row in rows if len(row) == 2 and row[0] == "#"]
    if len(nodes) < 2 or rows[0][0] != "#" or any(len(row) > 2 for row in rows):
        return False
    is_interleaved = any(row[0] != "#" == below[0] for row, below in pairwise(rows))
    return is_interleaved and 2 * len({row[0] for row in rows}.intersection(nodes)) >= len(nodes)


def _is_transactions(rows: list[list[str]]) -> bool:
    """Each line lists the numbers of its items, rising. An edge with a weight and a time has fewer."""
    rows = [row for row in rows if row][:1000]
    if len(rows) < 10 or max(map(len, rows)) < 5 or not all(w.isdecimal() and len(w) < 19 for r in rows for w in r):
        return False
    return all(int(item) < int(later) for row in rows for item, later in pairwise(row))


def _is_weighted_cnf(rows: list[list[str]]) -> bool:
    """MaxSAT's form with no header: each clause follows its weight, or an h."""
    rows = [row for row in rows if row and row[0] != "c"]
    are_clauses = all(len(row) > 2 and row[-1] == "0" and "0" not in row[1:-1] for row in rows)
    return are_clauses and {row[0] for row in rows if not row[0].isdecimal()} == {"h"}


class _Format(NamedTuple):
    name: str
    remedy: str
    suffixes: str = ""
    start: str = ""  # a pattern that the start of the file matches, past any comments
    shape: Callable[[list[list[str]]], bool] | None = None  # a test of the words on each line


_FORMATS = [
    _Format("UCINET's DL format, which may hold several networks", "Export one as Pajek or as CSV", ".dl",
            r"dl[\s,]+(?:n|nr|nc|nm|format)\b"),
    _Format("Graphviz's DOT language", "Convert it with gv2gml -o network.gml network.dot", ".dot .gv",
            r'(?:strict\s+)?(?:di)?graph\b\s*(?:"[^"]*"|[\w.]+)?\s*\{'),
    _Format("the Trivial Graph Format (TGF)", "Keep only the first two words of each line below '#', in a file *.edges",
            ".tgf", shape=_is_trivial_graph),
    _Format("the METIS or Chaco graph format", f"{_TO_EDGES}: line i + 1 lists the neighbours of node i",
            ".metis .chaco", shape=_is_metis),
    _Format("the form of an adjacency list", f"Leave only blanks between its names. {_networkx('read_adjlist')}",
            ".adjlist .adjl", shape=_is_adjacency_list),
    _Format("the form of a multiline adjacency list", _networkx("read_multiline_adjlist"), ".multiline_adjlist"),
    _Format("the LGL format", "Convert it with igraph: Graph.Read_Lgl(path, directed=False).write_graphml(...)",
            ".lgl", shape=_is_lgl),
    _Format("LEDA's graph format", _networkx("read_leda"), ".gw .lgr .leda", r"LEDA\.GRAPH"),
    _Format("the graph6 format", _networkx("read_graph6"), ".g6 .graph6", ">>graph6<<"),
    _Format("the digraph6 format", f"{_TO_EDGES}, and give --kind digraph", ".d6", ">>digraph6<<"),
    _Format("the sparse6 format", _networkx("read_sparse6"), ".s6 .sparse6", ">>sparse6<<"),
    _Format("GUESS's GDF format", _GEPHI, ".gdf", "nodedef>"),
    _Format("Netdraw's VNA format", _GEPHI, ".vna", r"\*(?:node|tie) (?:data|properties)"),
    _Format("Tulip's TLP format", _GEPHI, ".tlp", r"\(tlp\b"),
    _Format("the Network Workbench format", _TO_EDGES, ".nwb", r"\*Nodes\b"),
    _Format("a format for multilayer networks", "Save one layer's edges", ".mpx", r"#(?:type|layers|actors)\s*\n"),
    _Format("a format for hypergraphs", "Write a line for each edge and node, and give --pairs 1,2", ".hgr .hmetis"),
    _Format("a format for RDF triples", _TO_EDGES, ".nt .ttl .n3 .nq", "@prefix "),
    _Format("the TSPLIB format", _TO_EDGES, ".tsp .atsp .hcp .vrp", r"(?:\w+ ?:.*\n)+\w+_SECTION"),
    _Format("SteinLib's STP format", _TO_EDGES, ".stp", "33D32945"),
    _Format("the Harwell-Boeing format", "Save it as Matrix Market. For the type RUA, scipy.io.hb_read and mmwrite do",
            ".hb .rb .rua .rsa .psa .pua"),
    _Format("the BIOM format", "Convert it with biom convert --to-tsv", ".biom", r'\{.*"Biological Observation Matrix'),
    _Format("the NEXUS format", _TO_TABLE, ".nex .nexus .nxs", "#NEXUS"),
    _Format("the PHYLIP or TNT format", _TO_TABLE, ".phy .phylip .tnt", r"xread\b"),
    _Format("the Cornell condensed format", "Convert it in R with cepreader::readCEP and write.csv", ".cep",
            r".*\n\(\d*I\d+ ?,.*F\d"),
    _Format("Weka's ARFF format", _TO_TABLE, ".arff", r"@relation\s"),
    _Format("the SVMlight format", "Convert it to Matrix Market", ".svm .libsvm .svmlight"),
    _Format("the GMT format for gene sets", "Write a line for each set and gene, and give --pairs 1,2", ".gmt .gmx"),
    _Format("the FIMI format for transactions", "Write a line for each transaction and item, and give --pairs 1,2",
            ".fimi", shape=_is_transactions),
    _Format("the GCT format", "Remove its first two lines, and give --drop Description", "", r"#1\.[23]\s+\d+\t\d+"),
    _Format("the VCF format", "Convert it with vcf2maf", ".vcf", "##fileformat=VCF"),
    _Format("the multiple alignment format, and lists no mutations", _TO_TABLE, "", "##maf "),
    _Format("a format for positions on a genome", _TO_TABLE, ".bed .bedgraph .gff .gff3 .gtf .seg .sam .ped .bim .fam",
            "##gff-version"),
    _Format("a format for a polytope's vertices", _TO_INEQUALITIES, ".vrep .ext .poi .off"),
    _Format("PORTA's format", "Write its inequalities in LattE's format", ".ieq", r"DIM\s*=\s*\d+\s*\n"),
    _Format("a format of 4ti2", "Write the system in LattE's format", ".rhs .sign .zinhom .zhom .hil .gra .mar"),
    _Format("Normaliz's format", "Write its inequalities in LattE's format", "", r"amb_space\s"),
    _Format("polymake's format", "Write its FACETS in LattE's format", ".poly",
            r"_application\s|(?-i:POINTS|VERTICES|INEQUALITIES|FACETS)\s*\n"),
    _Format("a modelling language", _TO_LP, ".mod .gms .zpl .nl .mzn .fzn .cip .pip .gmpl"),
    _Format("MaxSAT's WCNF format", "Write its hard clauses as DIMACS CNF", shape=_is_weighted_cnf),
    _Format("SMT-LIB", _TO_CNF, ".smt .smt2", r"\((?:set-logic|set-info|declare-fun|declare-const)\b"),
    _Format("a format for circuits", _TO_CNF, ".aag .aig .blif .bench .nnf .pla", r"(?:a[ai]g|nnf)(?: \d+){3,}\s*\n"),
    _Format("UVL, a language for feature models", _TO_DIMACS, ".uvl",
            r"(?-i:(?:(?:namespace|include|imports)\b(?s:.*?)\n)?features)[ \t]*\n\s*?[ \t]\S.*\n\s+"
            r"(?:mandatory|optional|alternative|or)\s"),
    _Format("FeatureIDE's XML for feature models", _TO_DIMACS, "", r"(?=<)(?s:.*?)<(?:extended)?featureModel[\s>]"),
    _Format("a format for Bayesian networks other than BIF and UAI", "Load it in pyAgrum or pgmpy, and save it as BIF",
            ".xdsl .xmlbif .bifxml .dsc .dne", r'(?=<)(?s:.*?)<(?:bif|smile)[\s>]|net\s*\{|belief network\s+"'),
    _Format("UAI's format for evidence", "Give the network as the file, and this as --evidence", ".evid"),
]  # fmt: skip
_LP_SOLVE = _Format("lp_solve's own LP format", "Convert it with lp_solve -parse_only model.lp -wfmps model.mps")
_COMMENTS = re.compile(r"(?:(?:#|%|//).*\s+|/\*(?s:.*?)\*/\s*)*")


def refuse_by_content(source: Source) -> None:
    comments = _COMMENTS.match(source.head)
    starts = {0, comments.end() if comments else 0}
    pattern = "|".join(f"(?P<f{index}>{each.start})" for index, each in enumerate(_FORMATS) if each.start)
    for match in filter(None, (re.compile(pattern, re.IGNORECASE).match(source.head, start) for start in starts)):
        _refuse(source, _FORMATS[int(str(match.lastgroup)[1:])], "it is")


def refuse_by_suffix(source: Source) -> None:
    if _is_lp_solve(source):
        _refuse(source, _LP_SOLVE, "it is")
    for each in _FORMATS:
        if source.suffix in each.suffixes.split():
            _refuse(source, each, "by its extension, it is")


def refuse_by_shape(source: Source) -> None:
    """For the formats that are nothing but numbers or names between blanks."""
    if len(source.utf8) > _SHAPE_BYTES or _is_long_and_even(source):
        return
    rows = [line.split() for line in source.text.split("\n")]
    for each in _FORMATS:
        if each.shape and each.shape(rows):
            _refuse(source, each, "it is")


def _is_lp_solve(source: Source) -> bool:
    """It would pass for OPB, but its variables are not 0/1."""
    comments = _COMMENTS.match(source.head)
    first = source.head[comments.end() if comments else 0 :]
    if not re.match(r"(?:min|max)(?:imi[sz]e)?\s*:[^;<>=]*;", first, re.IGNORECASE):
        return False
    return source.suffix == ".lp" or re.search(rb"\n[ \t]*(?:int|bin|sec)[ \t]", source.utf8[-(1 << 20) :]) is not None


def _is_long_and_even(source: Source) -> bool:
    """Spares a large edge list the tests."""
    lines = source.head.split("\n")[10:-1]
    return len(lines) > 1000 and len({len(line.split()) for line in lines}) == 1 and "\n#\n" not in source.text


def _refuse(source: Source, known: _Format, verdict: str) -> NoReturn:
    raise source.error(f"{verdict} in {known.name}, and cannot be read. {known.remedy}")
