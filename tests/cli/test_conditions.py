"""Conditions and names, from Python and from the command."""

import json
from pathlib import Path

import pytest
import splitcount as sc
from commands import run

LAWN = Path(__file__).parents[2] / "examples" / "lawn.bif"
PHONE = sc.CNF([[1], [-2, 1], [-3, 2]], 4, names=["Phone", "Camera", "Flash"])


@pytest.mark.parametrize("given", [{"Camera": True}, {2: 1}, {"2": "TRUE"}, [2], {2}])
def test_a_formula_is_given_names_numbers_or_literals(given):
    assert len(PHONE.clauses) == 3 and len(PHONE._given(given).clauses) == 4
    assert sc.count(PHONE, given=given).count == 4
    assert sc.sample(PHONE, 20, given=given, seed=1)[:, 1].all()


@pytest.mark.parametrize(
    ("given", "words"),
    [({"camera": True}, "'Camera'"), ({"Camera": "on"}, "true or false"), ([5], "given"), ([0], "literal")],
)
def test_unknown_conditions_are_refused(given, words):
    with pytest.raises(sc.InputError, match=words):
        sc.count(PHONE, given=given)


def test_other_kinds_take_no_conditions():
    with pytest.raises(sc.InputError, match="only formulas and factor graphs"):
        sc.count(sc.Margins([1, 1], [1, 1]), given={0: 1})


def test_the_command_joins_its_evidence_and_its_values(tmp_path):
    (evidence := tmp_path / "lawn.evid").write_text("1 0 2\n")
    done = run("count", LAWN, "--evidence", evidence, "--given", "Grass=wet", "--json")
    assert json.loads(done.stdout)["count"] == "0.12"
    assert "'wet', 'dry'" in run("count", LAWN, "--given", "Grass=damp", code=2).stderr


def test_labels_are_the_names_of_variables_and_states(tmp_path):
    done = run("sample", LAWN, "-n", 2, "--given", "Season=autumn", "--given", "Grass=wet", "--labels")
    assert done.stdout.replace('"', "").splitlines() == ["Season,Rain,Sprinkler,Grass", *["autumn,yes,off,wet"] * 2]
    (formula := tmp_path / "phone.cnf").write_text("c 1 Camera\np cnf 2 1\n-1 -2 0\n")
    done = run("sample", formula, "-n", 1, "--given", "Camera=true", "--labels", "--json")
    assert json.loads(done.stdout) == {"Camera": True, "2": False}
