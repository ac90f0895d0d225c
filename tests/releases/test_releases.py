"""A program written against any release keeps working, and what it stored still opens."""

import json
import pickle
import shutil
from pathlib import Path

import pytest
import splitcount as sc
from commands import run, write_formula
from releases import record

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/surface.json"))
SINCE_WEIGHTS = [folder for folder in RELEASES if folder.name != "8f02c9c"]
CORRECTED_DEFAULTS = {("null_test", "alternative")}
"""Two sides made chi-square reject the tables that are nearest to independence."""


@pytest.fixture(scope="module", params=RELEASES, ids=lambda folder: folder.name)
def release(request):
    return request.param


@pytest.fixture(scope="module")
def then(release):
    return json.loads((release / "surface.json").read_text())


@pytest.fixture(scope="module")
def now():
    return json.loads(json.dumps(record.surface(record.experiment(None))))


def unpickled(release, name):
    return pickle.loads((release / f"{name}.pickle").read_bytes())


def test_there_are_releases_to_hold_to():
    assert {"8f02c9c", "9175fab"} <= {folder.name for folder in RELEASES}


def test_names_attributes_flags_and_columns_remain(then, now):
    assert set(then["names"]) <= set(now["names"])
    for section in ("attributes", "flags"):
        for owner, names in then[section].items():
            assert set(names) <= set(now[section][owner]), owner
    for old, new in zip(then["columns"], now["columns"], strict=True):
        assert new[: len(old)] == old


def test_every_call_still_binds_as_it_did(then, now):
    for name, old in then["signatures"].items():
        new = now["signatures"][name]
        positional = [each for each in old if "POSITIONAL" in each[1]]
        assert new[: len(positional)] == positional, name
        corrected = [each[:2] for each in new if (name, each[0]) in CORRECTED_DEFAULTS]
        assert all(each in new or each[:2] in corrected for each in old), name
        assert all(each[2] is not None for each in new if each not in old), name


def test_hashes_descriptions_and_the_shapes_of_draws_are_the_same(then, now):
    for section in ("records", "draws"):
        assert {name: now[section][name] for name in then[section]} == then[section]


def test_results_open_whole(release):
    lines = (release / "results.jsonl").read_text().splitlines()
    for line, pickled in zip(lines, unpickled(release, "results"), strict=True):
        for result in (sc.Result.from_json(line), pickled):
            assert json.loads(line).items() <= json.loads(result.to_json()).items()
            assert result.status in str(result)


def test_results_keep_their_keys_and_types(release):
    # A later release's results follow an earlier one's.
    for line, result in zip(
        (release / "results.jsonl").read_text().splitlines(), record.results().values(), strict=False
    ):
        old, new = json.loads(line), json.loads(result.to_json())
        assert new["status"] == old["status"]
        assert all(type(new[key]) is type(value) for key, value in old.items() if value is not None)
        for key in ("settings", "details", "problem"):
            assert set(old[key]) <= set(new[key])
        assert all(set(old["levels"][0]) <= set(level) for level in new["levels"] if old["levels"])


def test_pickled_problems_are_whole(release):
    for name, old in unpickled(release, "problems").items():
        new = (record.problems() | record.later_problems())[name]
        assert old == new, name
        assert sc.count(old, "exact").count == sc.count(new, "exact").count
        assert (sc.sample(old, 3, seed=1) == sc.sample(new, 3, seed=1)).all()


def test_other_pickles_open(release):
    others = unpickled(release, "others")
    assert others["count"] == 2**2999
    assert others["settings"] == [sc.Splitting(sweeps=3), sc.Classic(rho=0.2)]
    assert len(others["runs"]) == 24 and others["runs"][0].result.status == "exact"
    assert "The true count is 7453880" in repr(others["runs"])


def test_a_store_resumes_with_no_run_repeated(release, tmp_path):
    store = shutil.copy(release / "store.jsonl", tmp_path)
    runs = record.experiment(store)
    assert Path(store).read_bytes() == (release / "store.jsonl").read_bytes()
    assert [each.result for each in runs] == [each.result for each in unpickled(release, "others")["runs"]]
    assert "24 runs" in run("report", store).stdout


@pytest.mark.parametrize("release", SINCE_WEIGHTS, ids=lambda folder: folder.name)
def test_null_tests_open_whole_and_keep_their_keys(release):
    lines = (release / "tests.jsonl").read_text().splitlines()
    for line, pickled, new in zip(lines, unpickled(release, "tests"), record.null_tests(), strict=True):
        old = json.loads(line)
        del old["format_version"]
        for test in (sc.NullTest.from_json(line), pickled):
            assert old.items() <= json.loads(test.to_json()).items()
        assert all(type(json.loads(new.to_json())[key]) is type(value) for key, value in old.items())


@pytest.mark.parametrize("release", SINCE_WEIGHTS, ids=lambda folder: folder.name)
def test_a_weighted_store_resumes(release, tmp_path):
    store = shutil.copy(release / "weighted-store.jsonl", tmp_path)
    runs = record.weighted_experiment(store)
    assert Path(store).read_bytes() == (release / "weighted-store.jsonl").read_bytes()
    assert [each.result for each in runs] == [each.result for each in unpickled(release, "others")["weighted runs"]]


def test_exit_codes(tmp_path):
    formula = write_formula(tmp_path / "a.cnf", 40, 90)
    run("count", formula, code=0)
    run("count", tmp_path / "missing.cnf", code=2)
    run("count", formula, "--no-such-flag", code=2)
    run("count", formula, "--method", "splitting", "--replicates", 1, code=3)
    run("sample", "--degrees", "1,2", "-n", 1, code=3)
