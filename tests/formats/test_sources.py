import bz2
import gzip
import io
import lzma
import sys
from fractions import Fraction

import pytest
import splitcount as sc
from file_reading import read, refusal
from sample_files import SAMPLES

SAVINGS = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "UTF-16 with no mark": lambda text: text.encode("utf-16-le"),
    "big-endian UTF-16": lambda text: text.encode("utf-16-be"),
    "UTF-32": lambda text: text.encode("utf-32"),
    "code page": lambda text: text.encode("cp1252"),
    "one stray byte": lambda text: text.encode().replace("ø".encode(), b"\xf8", 1),
    "old Mac": lambda text: text.replace("\n", "\r").encode("mac-roman"),
    "old DOS": lambda text: text.replace("\n", "\r\n").encode() + b"\x1a",
    "no last line end": str.rstrip,
    "empty lines": lambda text: "\n" + text.replace("\n", "\n\n"),
    "trailing blanks": lambda text: text.replace("\n", "  \n"),
    "no-break spaces": lambda text: text.replace(" ", "\N{NO-BREAK SPACE}"),
    "capitals": lambda text: text.upper().replace("NULL", "null"),
    "code fence": lambda text: f"```text\n{text}```\n",
    "gzip": lambda text: gzip.compress(text.encode()),
    "bzip2": lambda text: bz2.compress(text.encode()),
    "xz of gzip": lambda text: lzma.compress(gzip.compress(text.encode("utf-16")), preset=0),
}


@pytest.mark.parametrize("name", SAMPLES)
def test_each_format_is_known_by_its_content_however_it_is_saved(name):
    clean = read(SAMPLES[name], name)
    for way, save in SAVINGS.items():
        assert read(save(SAMPLES[name]), "no-extension") == clean, way


@pytest.mark.parametrize("name", ["formula.cnf", "table.csv", "edges.txt", "table.mtx", "network.net", "network.gml"])
def test_a_title_is_passed_over(name):
    assert read("Results of the survey\n\n" + SAMPLES[name], name) == read(SAMPLES[name], name)


@pytest.mark.parametrize("compress", [gzip.compress, bz2.compress, lzma.compress])
def test_every_stream_is_read_or_the_file_is_refused(compress):
    first, second = compress(b"1 2\n2 3\n"), compress(b"3 4\n")
    for padding in (b"", bytes(4), bytes(20_000)):
        assert read(first + padding + second + padding) == sc.DegreeSequence([1, 2, 2, 1])
    for damaged in (b"?" + second[1:], second[:12] + b"??" + second[14:], second[:-5], second[:3]):
        assert "damaged" in refusal(first + damaged)


def test_standard_input(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(gzip.compress(b"p cnf 2 1\n1 0\n"))))
    formula = sc.read("-")
    assert formula == sc.CNF([[1]], 2)
    assert formula._record()["source"] == "standard input"


def test_a_named_encoding():
    content = "表|1|0|1\n竹|0|1|1\n".encode("cp932")  # the second byte of 竹 is a bar
    assert read(content, encoding="cp932") == sc.Margins([2, 2], [1, 1, 2])
    assert "not utf-8 text" in refusal(content, encoding="utf-8")
    assert "encoding must name" in refusal(content, encoding="rot13")


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "empty"),
        (b"\xef\xbb\xbf \n\n", "empty"),
        (b"# only a comment\n", "empty"),
        (gzip.compress(b"1 2\n" * 99)[:-9], "cut short"),
        (gzip.compress(b"1 2\n")[:-8] + bytes(8), "damaged"),
        (bytes(range(256)) * 9, "not text"),
        (b"\xd0\xcf\x11\xe0", ".xls"),
        (b"\xff\xfe1\x00 ", "utf-16"),
    ],
    ids=range(8),
)
def test_what_is_not_data_is_refused(content, words):
    assert words in refusal(content)


def test_wrong_arguments_are_named(tmp_path):
    for words, arguments in {
        "No such file": {"path": tmp_path / "absent"},
        "cannot be read": {"path": tmp_path},
        "path must": {"path": 3},
        "kind must": {"path": "-", "kind": "tree"},
        "header must": {"path": "-", "header": 0},
        "encoding must": {"path": "-", "encoding": 8},
    }.items():
        with pytest.raises(sc.InputError, match=words):
            sc.read(**arguments)


def test_a_kind_that_the_file_cannot_be_is_refused():
    assert "holds a formula" in refusal(SAMPLES["formula.cnf"], kind="table")
    assert "holds a table" in refusal(SAMPLES["margins.json"], kind="graph")


def test_json_holds_each_kind():
    assert read('{"degrees": [1, 1.0], "forbidden": null}') == sc.DegreeSequence([1, 1])
    assert read('{"out_degrees": [1, 0], "in_degrees": [0, 1]}') == sc.DirectedDegreeSequence([1, 0], [0, 1])
    system = read('{"matrix": [[1.00000000000000000001, 1]], "upper": 2, "bounds": [0, 2]}')
    assert system == sc.LinearSystem([[1 + Fraction(1, 10**20), 1]], upper=2, bounds=(0, 2))


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ('{"rows": [1], "columns": [1], "forbiden": []}', 'did you mean "forbidden"'),
        ('{"degrees": [1], "degrees": [2]}', "twice"),
        ('{"degrees": [1], "rows": [1]}', "does not go with"),
        ('{"rows": [1]}', '"columns"'),
        ('{"matrix": [[1]]}', '"bounds"'),
        ('{"degrees": [1.5]}', "not 1.5"),
        ('{"degrees": [NaN]}', "degrees[0]"),
        ('{"degrees": [true]}', "degrees[0]"),
        ('{"degrees": [1e999999999]}', "degrees[0]"),
        ('{"degrees": [' + "1" * 5000 + "]}", "limit"),
        ('{"degrees":\n[1,]}', "line 2"),
        ("[1, 1]", "JSON object"),
    ],
    ids=range(12),
)
def test_wrong_json_is_refused(content, words):
    assert words in refusal(content, "problem.json")
