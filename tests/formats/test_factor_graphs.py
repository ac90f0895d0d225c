"""UAI and BIF files, and evidence."""

import numpy as np
import pytest
import splitcount as sc
from file_reading import notes, read, refusal
from small_networks import random_network
from splitcount._formats.evidence import read_evidence
from splitcount._formats.source import Source

UAI = "MARKOV\n2\n2 3\n2\n1 0\n2 0 1\n\n2\n0.5 1\n6\n1 2 3\n4 0 6\n"
VARIABLES = """network lawn { property "a; b" ; }
variable Rain { type discrete [ 2 ] { yes, no }; property position = (1, 2) ; }
variable Grass { type discrete [ 3 ] { <5, 5-12, >=12 }; }
probability ( Rain ) { table 0.2, 0.8; }
"""
ROWS = "probability ( Grass | Rain ) {\n(no) 0.7, 0.2, 0.1;\n(yes) 0.1, 0.3, 0.6;\n}\n"
LAWN = sc.FactorGraph([2, 3], [([0], [0.2, 0.8]), ([0, 1], [[0.1, 0.3, 0.6], [0.7, 0.2, 0.1]])])


def evidence(text):
    return read(text, reader=lambda path: list(read_evidence(Source.open(path))))


@pytest.mark.parametrize("seed", range(10))
def test_a_uai_file_has_its_last_variable_fastest(seed):
    network = random_network(seed, spread=300)
    words = ["MARKOV", len(network.states), *map(len, network.states), len(network.factors)]
    words += [word for scope, _ in network.factors for word in (len(scope), *scope)]
    words += [word for _, table in network.factors for word in (table.size, *table.reshape(-1).tolist())]
    assert read(" \n\t"[seed % 3].join(map(str, words))) == network


def test_probabilities_that_do_not_add_up_are_kept_and_remarked_on():
    assert read(UAI.replace("MARKOV", "BAYES # a comment")) == read(UAI)
    assert "add up" in notes(read(UAI.replace("MARKOV", "BAYES"))) and not notes(read(UAI))
    assert "'Rain'" in notes(read(VARIABLES.replace("0.8", "0.9") + ROWS)) and not notes(read(VARIABLES + ROWS))


@pytest.mark.parametrize(
    ("old", "new", "line", "words"),
    [
        ("4 0 6\n", "4 0\n", 12, "cut short"),
        ("4 0 6\n", "4 0 6\n1 0 1\n", 13, "--evidence"),
        ("\n6\n", "\n5\n", 10, "expected 6"),
        ("2 0 1", "2 0 2", 6, "variables of table 1"),
        ("2 0 1", "2 1 1", 6, "twice"),
        ("2 3\n2", "2 0\n2", 3, "number of states"),
        ("2 3\n2", "30000 30000\n2", 6, "limit"),
        ("0.5", "-0.5", 9, "logarithms"),
        ("0.5", "nan", 9, "expected a number"),
        ("0.5", "1_0", 9, "expected a number"),
        ("0.5", "1e-400", 9, "rescale"),
        ("0.5", "1e400", 9, "rescale"),
        ("MARKOV", "CSP", 1, "MARKOV or BAYES"),
    ],
)
def test_a_damaged_uai_file_is_refused_at_its_line(old, new, line, words):
    message = refusal(UAI.replace(old, new), "a.uai")
    assert f"line {line}:" in message and words in message


@pytest.mark.parametrize(
    "block",
    [
        ROWS,
        "probability(Grass|Rain){(yes) .1 .3 .6; default .7 .2 .1;}",
        '// JavaBayes\nprobability ( "Grass" "Rain" ) { /* its own states slowest */ table .1 .7 .3 .2 .6 .1 ; }',
    ],
)
def test_the_dialects_of_bif_agree(block):
    network = read(VARIABLES + block)
    assert network == LAWN
    assert (network.names, network.states) == (("Rain", "Grass"), (("yes", "no"), ("<5", "5-12", ">=12")))


def test_rows_go_by_the_names_of_their_parents_states():
    rows = [f"({a}, {b}) {i / 8}, {1 - i / 8};" for i, (b, a) in enumerate(np.ndindex(3, 2))]
    text = "".join(f"variable {n} {{ type discrete [ {len(s)} ] {{ {', '.join(s)} }}; }}\n" for n, s in
                   {"c": "01", "a": "10", "b": "012"}.items())  # fmt: skip
    text += f"probability ( c | a, b ) {{ {''.join(rows)} }}"
    text += "probability (a) { table 1 0; } probability (b) { table 1 0 0; }"
    scope, table = read(text).factors[0]
    assert scope == ("a", "b", "c") and (8 * table[..., 0]).tolist() == [[1, 3, 5], [0, 2, 4]]


@pytest.mark.parametrize(
    ("old", "new", "line", "words"),
    [
        ("(no) 0.7, 0.2, 0.1;\n", "", 5, "no probabilities for ('no')"),
        ("(no)", "(yes)", 7, "already"),
        ("(no)", "(never)", 6, "'yes', 'no'"),
        ("0.7, 0.2, 0.1", "0.7, 0.3", 6, "expected 3 numbers"),
        ("0.6;\n}", "0.6;", 7, "the end of the file"),
        ("0.3, 0.6", "0.3, x", 7, "expected a number"),
        ("| Rain", "| Snow", 5, "'Snow'"),
        (ROWS, "", 3, "no probability block"),
        ("[ 3 ]", "[ 4 ]", 3, "4 different states"),
        ("discrete [ 2 ] { yes, no }", "continuous", 2, "type discrete"),
        ("( Rain ) { table", "( Rain | Grass ) { default", 4, "circle"),
        ("(no) 0.7, 0.2, 0.1;\n(yes)", "table 0.7, 0.2, 0.1,", 6, "fastest"),
    ],
)
def test_a_damaged_bif_file_is_refused_at_its_line(old, new, line, words):
    message = refusal((VARIABLES + ROWS).replace(old, new), "a.bif")
    assert f"line {line}:" in message and words in message


def test_a_huge_default_table_is_refused_before_it_is_made():
    text = "".join(f"variable v{i} {{ type discrete [ 3 ] {{ a, b, c }}; }}\n" for i in range(30))
    assert "limit" in refusal(
        f"{text}probability ( v0 | {', '.join(f'v{i}' for i in range(1, 30))} ) {{ default 1 0 0; }}"
    )


@pytest.mark.parametrize(
    ("text", "pairs"),
    [
        ("2 0 1 5 2", [(0, 1), (5, 2)]),
        ("1\n2 0 1 5 2\n", [(0, 1), (5, 2)]),
        ("1 1 0", [(1, 0)]),
        ("1\n1 1 0", [(1, 0)]),
        ("0", []),
        ("1\n0", []),
        ('{"Rain": "yes", "3": true}', [("Rain", "yes"), ("3", True)]),
    ],
)
def test_evidence_is_read_with_or_without_a_count_of_samples(text, pairs):
    assert evidence(text) == pairs


@pytest.mark.parametrize("text", ["", "2 0 1", "2\n1 0 1\n1 0 0", "1 Rain yes", "[1, 2]", '{"Rain": yes}'])
def test_doubtful_evidence_is_refused(text):
    with pytest.raises(sc.InputError, match=r"data\.txt"):
        evidence(text)


@pytest.mark.parametrize(
    ("text", "name", "words"),
    [
        ("features\n\tPhone\n\t\toptional\n\t\t\tCamera\n", "model.txt", "UVL"),
        ('<?xml version="1.0"?>\n<featureModel><struct/></featureModel>', "model.xml", "FeatureIDE"),
        ('<?xml version="1.0"?>\n<BIF VERSION="0.3"><NETWORK/></BIF>', "model.xml", "save it as BIF"),
        ('net\n{\n}\nnode a\n{\n states = ("x" "y");\n}\n', "model.net", "save it as BIF"),
        ("2 0 1 5 2\n", "model.uai.evid", "--evidence"),
    ],
)
def test_neighbouring_formats_are_refused_by_name(text, name, words):
    assert words in refusal(text, name)
