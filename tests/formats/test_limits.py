import gzip
import re
from pathlib import Path

import pytest
from file_reading import read, refusal
from oversized_files import OVERSIZED
from splitcount._formats import json, latte, linear_parser
from splitcount._kinds.linear import rows as linear_rows
from splitcount._model import limits as _limits


@pytest.mark.parametrize("name", OVERSIZED)
def test_an_oversized_file_is_refused(name):
    assert "limit" in refusal(OVERSIZED[name](), name)


def test_the_limit_on_bytes_holds_before_and_after_decompression(monkeypatch):
    content = b"1 2\n" * 100
    monkeypatch.setattr(_limits, "BYTES", len(content))
    assert read(content) == read(gzip.compress(content))
    assert "limit" in refusal(content + b"\n")
    assert "limit" in refusal(gzip.compress(content + b"\n"))


@pytest.mark.parametrize(
    ("header", "line"),
    [("", "{0} {1}"), ("source,target,weight\n", '"node {0}", "node {1}",{0}.5'), ("# edges\n", "{0}\t{1}.0")],
)
def test_a_long_edge_list_is_read_up_to_the_limit_on_nodes(monkeypatch, header, line):
    text = header + "".join(line.format(node, node + 1) + "\n" for node in range(20_000))
    monkeypatch.setattr(_limits, "NODES", 20_001)
    assert len(read(text).degrees) == 20_001
    monkeypatch.setattr(_limits, "NODES", 19_999)
    assert re.search("nodes.* than the limit", refusal(text))


@pytest.mark.parametrize(
    ("module", "text"),
    [
        (latte, "3 3\n4 -1 -2\n0 1 0/1\n# 1 2\n7 0.0 1e0\nlinearity 1 2\n"),
        (latte, "3 3\n4 -1\n-2\n0\n1 0\n7 0\n1\nlinearity 1 2\n"),
        (json, '{"matrix": [[1, 0.5], [0.0, 2], [0, 3]], "bounds": [0, 1]}'),
        (linear_parser, "+1 x1 +2 x2 >= 1;\n+1 x1 +0 x2 +1 x3 >= 1;"),
    ],
)
def test_only_coefficients_that_are_not_zero_count_towards_their_limit(monkeypatch, module, text):
    monkeypatch.setattr(module, "MOST_COEFFICIENTS", 4)
    assert sum(len(row.columns) for row in read(text)._rows) == 4
    monkeypatch.setattr(module, "MOST_COEFFICIENTS", 3)
    assert "4 coefficients are more than the limit" in refusal(text)


def test_the_manual_states_each_limit():
    page = (Path(__file__).parents[2] / "docs/limits.md").read_text(encoding="utf-8")
    stated = {int(number.replace(",", "")) for number in re.findall(r"\d[\d,]*", page)}
    limits = {name: value for name, value in vars(_limits).items() if name.isupper()}
    limits |= {name: value for name, value in vars(linear_rows).items() if name.startswith("MOST_")}
    assert {name for name, value in limits.items() if value not in stated} == set()
