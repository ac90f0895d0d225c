"""The result, its names, and the command."""

import csv
import json
import pickle
from pathlib import Path

import networkx as nx
import pandas as pd
import pytest
import splitcount as sc
from commands import run

EXAMPLES = Path(__file__).parents[2] / "examples"
AWKWARD = ["=1+1", "007", "<b>$x^$</b>"]
FRAME = pd.DataFrame([[1, 0, 1], [0, 1, 0]], index=["wren", "tit"], columns=["Skye", "Mull", "Eigg"])


@pytest.mark.parametrize(
    ("problem", "label", "value"),
    [
        (sc.CNF([[1, 2]], 4, names=AWKWARD), "=1+1", 2 / 3),
        (sc.CNF([[1, 2]], 4, show=[2, 4]), 4, 0.5),
        (sc.read(EXAMPLES / "lawn.bif"), ("Season", "summer"), 0.5),
        (sc.read(EXAMPLES / "pumps.xml"), "mains", 0.3754),
        (sc.Margins.of(FRAME), ("wren", "Mull"), 2 / 3),
        (sc.IntegerMargins.of(FRAME), ("tit", "Eigg"), 1 / 3),
        (sc.DegreeSequence.of(nx.path_graph("abcd")), ("b", "c"), 1),
        (sc.DirectedDegreeSequence.of(nx.DiGraph(["ab", "bc", "ca"])), ("c", "a"), 0.5),
        (sc.LinearSystem([[1, 1]], upper=2, bounds=(0, 2)), 1, 2 / 3),
    ],
)
def test_names_reach_the_frame_and_outlive_json_and_pickle(problem, label, value):
    result = sc.marginals(problem)
    assert result.to_frame().loc[label].tolist() == pytest.approx([value, 0], abs=1e-3)
    assert sc.Marginals.from_json(result.to_json()) == result == pickle.loads(pickle.dumps(result))
    assert b"splitcount._" not in pickle.dumps(result)
    with pytest.raises((ValueError, TypeError)):
        result.values[0] = 0
    with pytest.raises(AttributeError):
        result.status = "converged"


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"format_version": 2}, "Upgrade"),
        ({"values": [0.5]}, "do not match"),
        ({"seed": "1"}, "seed"),
        ({"errors": None}, "errors"),
    ],
)
def test_damaged_json_is_refused(change, words):
    record = json.loads(sc.marginals(sc.CNF([[1, 2]])).to_json())
    with pytest.raises(sc.InputError, match=words):
        sc.Marginals.from_json(json.dumps(record | change))


def test_plots_show_names_as_text():
    figure = pytest.importorskip("matplotlib.figure").Figure()
    bars = sc.marginals(sc.CNF([[1, 2, 3]], names=AWKWARD)).plot(figure.add_subplot(121))
    cells = sc.marginals(sc.Margins.of(FRAME)).plot(figure.add_subplot(122))
    figure.draw_without_rendering()
    assert [label.get_text() for label in bars.get_yticklabels()] == AWKWARD
    assert [label.get_text() for label in cells.get_xticklabels()] == list(FRAME.columns)


def test_the_command_ranks_many_values_and_keeps_names_as_text(tmp_path):
    """Each variable implies the next, so the last is the likeliest."""
    names = [*AWKWARD, *(f"f{number}" for number in range(4, 61))]
    lines = [*(f"c {number} {name}" for number, name in enumerate(names, 1)), "p cnf 60 59", "60 0", "-59 0"]
    (tmp_path / "m.dimacs").write_text("\n".join([*lines, *(f"-{v} {v + 1} 0" for v in range(1, 58)), ""]))
    text = run("marginals", "m.dimacs", "--output", "m.csv", "--report", "m.html", cwd=tmp_path).stdout
    assert "Always    1, proved: f60" in text and "Never     1, proved: f59" in text
    most, least = (text.partition(title)[2].splitlines()[1].split() for title in ("Most likely", "Least likely"))
    assert (most, least) == (["f58", f"{58 / 59:.6g}"], ["=1+1", f"{1 / 59:.6g}"])
    rows = list(csv.DictReader((tmp_path / "m.csv").read_text().splitlines()))
    assert [row["variable"] for row in rows] == ["'=1+1", *names[1:]]
    assert float(rows[1]["value"]) == pytest.approx(2 / 59)
    assert "&lt;b&gt;$x^$" in (page := (tmp_path / "m.html").read_text()) and "<b>$" not in page


def test_the_command_takes_evidence_and_has_the_exit_codes_of_count():
    lawn = EXAMPLES / "lawn.bif"
    result = sc.Marginals.from_json(run("marginals", lawn, "--given", "Grass=wet", "--json").stdout)
    assert result.values[3].tolist() == [1, 0] and result.states[3] == ("wet", "dry")
    assert "no solution" in run("marginals", lawn, "--given", "Season=autumn", "--given", "Sprinkler=on").stdout
    assert "imprecise" in run("marginals", lawn, "--method", "mini-buckets", "--replicates", 2, code=3).stdout
    assert ".csv" in run("marginals", lawn, "--output", "m.xlsx", code=2).stderr
