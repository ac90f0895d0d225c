import base64
import csv
import re
import sys
from html.parser import HTMLParser
from xml.etree import ElementTree

import pytest
import splitcount as sc
from results import estimated, exact, nothing_found
from splitcount._reports import answers, files, spreadsheet

LEVELS = [{"level": 2, "log10_size": 6.0, "share": 0.25}, {"level": 0, "log10_size": 3.0, "share": 0.001}]
NAMES = ["<b>.cnf", "=1+1.cnf", "@SUM(A1).cnf", "a|b*[c](d)`.cnf", "$x^$.cnf", "\x1b[2J\n.cnf", "caf\udce9.cnf"]


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.text, self.links = set(), "", []
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.links += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data


@pytest.mark.parametrize("name", NAMES, ids=ascii)
def test_a_name_stays_text(name, tmp_path):
    result = exact(12, problem={"source": name, "description": "a formula"})
    for suffix in ("html", "md", "csv"):
        files.write_result(tmp_path / f"report.{suffix}", result, [])
    visible = name if name.isprintable() else ascii(name)[1:-1]

    page = Page(tmp_path / "report.html")
    assert f"{visible}: a formula" in page.text
    assert "b" not in page.tags
    [row] = csv.DictReader((tmp_path / "report.csv").read_text().splitlines())
    assert row["problem"] == ("'" if name[0] in "=@" else "") + visible
    title = (tmp_path / "report.md").read_text().splitlines()[0]
    assert not set(re.sub(r"\\.", "", title)) & set("<|*[`$\x1b")


@pytest.mark.parametrize("log10", [3.0, 6624.3])
def test_a_page_holds_its_plots_and_needs_no_other_file(log10, tmp_path):
    history = [estimated(log10 + 0.01, rel_error=0.2, replicates=8)]
    files.write_result(tmp_path / "report.html", estimated(log10, levels=LEVELS), history)
    links = Page(tmp_path / "report.html").links
    assert len(links) == 2
    for link in links:
        kind, data = link.split(",")
        assert kind == "data:image/svg+xml;base64"
        assert ElementTree.fromstring(base64.b64decode(data)).tag.endswith("svg")


@pytest.mark.parametrize("result", [exact(0), nothing_found()], ids=repr)
def test_a_result_with_nothing_to_plot_has_a_page(result, tmp_path):
    files.write_result(tmp_path / "report.html", result, [])
    assert result.status in Page(tmp_path / "report.html").text


def test_without_matplotlib_the_page_has_its_tables_and_the_warning_the_remedy(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.warns(sc.SplitcountWarning, match=r"\[plot\]"):
        files.write_result(tmp_path / "report.html", estimated(3.0, levels=LEVELS), [])
    assert {"table", "img"} & Page(tmp_path / "report.html").tags == {"table"}


@pytest.mark.parametrize(
    ("result", "expected"),
    [
        (exact(100), ["s SATISFIABLE", "c s type mc", "c s log10-estimate 2.0", "c s exact arb int 100"]),
        (exact(0), ["s UNSATISFIABLE", "c s type mc", "c s log10-estimate -inf", "c s exact arb int 0"]),
        (estimated(3.0), ["s SATISFIABLE", "c s type mc", "c s log10-estimate 3.0", "c s heuristic double int 1000"]),
        (estimated(3.0, status="unreliable"), ["s SATISFIABLE", "c s type mc"]),
        (nothing_found(), ["s UNKNOWN", "c s type mc"]),
    ],
)
def test_competition_lines(result, expected):
    lines = answers.competition(result, track="mc", levels=True).splitlines()
    assert [line for line in lines if not line.startswith("c o")] == expected


def test_a_negative_count_is_a_number_in_csv_and_a_name_like_it_is_text():
    rows = [{"problem": "-1.5", "estimate": "-1.5e-3"}, {"problem": "a", "estimate": "-1+A1"}]
    assert spreadsheet.render(rows).splitlines()[1:] == ['''"'-1.5","-1.5e-3"''', '''"a","'-1+A1"''']


def test_competition_lines_of_weighted_counts():
    def lines(weights):
        result = sc.count(sc.CNF([[1, 2]], weights=weights))
        return [
            line for line in answers.competition(result, track="wmc", levels=False).splitlines() if "c o" not in line
        ]

    assert lines({1: 1, -1: -2}) == [
        "s SATISFIABLE",
        "c s type wmc",
        "c s log10-estimate -inf",
        "c s exact double prec-sci 0e+0",
    ]
    assert lines({1: 1, -1: -12})[2:] == ["c s neglog10-estimate 1.0", "c s exact double prec-sci -1.0e+1"]
