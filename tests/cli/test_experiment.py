import csv
import json
import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from commands import run, started, wait_until
from small_experiments import TABLE, TABLES, estimates, small
from splitcount._experiments.outcome import open_store

pytestmark = [
    pytest.mark.skipif(os.name != "posix", reason="needs signals, and file names with < in them"),
    pytest.mark.filterwarnings("ignore::splitcount.SplitcountWarning"),
]
RUNS = 60
LONG = ("experiment", "t.json", "--method", "importance", "--runs", RUNS, "--store", "runs.jsonl")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("t.json").write_text(json.dumps({"rows": TABLE.rows, "columns": TABLE.columns}))


def uninterrupted(seed):
    with ThreadPoolExecutor(1) as executor:
        return estimates(small([TABLE], runs=RUNS, seed=seed, executor=executor))


def wait_for_runs(number):
    wait_until(lambda: Path("runs.jsonl").exists() and Path("runs.jsonl").read_bytes().count(b"\n") > number)


def test_an_experiment_and_its_reports():
    Path("t.json").rename("=<b>.json")
    methods = ("--method", "importance", "--method", "splitting", "--population", 512)
    truth = ("--true-count", f"./=<b>.json={TABLES}")
    printed = run("experiment", "=<b>.json", *methods, *truth, "--runs", 3, "--seed", 1, "--store", "runs.jsonl").stdout
    for words in ("=<b>.json\n", "splitting (population=512)", "Average", "RE", "t@1%", "Bias", "Covered"):
        assert words in printed
    assert run("report", "runs.jsonl").stdout == printed

    for name in ("r.html", "r.md", "r.csv"):
        run("report", "runs.jsonl", "--output", name)
    page = Path("r.html").read_text(encoding="utf-8")
    assert (page.count("<img"), page.count("<b>"), page.count("<h2>=&lt;b&gt;.json</h2>")) == (4, 0, 1)
    assert "| Run | Levels | Estimate |" in Path("r.md").read_text(encoding="utf-8")
    rows = list(csv.DictReader(Path("r.csv").read_text().splitlines()))
    assert {row["problem"] for row in rows} == {"'=<b>.json"}
    assert [float(row["log10_count"]) for row in rows] == [r.result.log10_count for r in open_store("runs.jsonl")]


def test_after_kill_9_no_run_is_lost_and_no_worker_stays():
    with started(*LONG, "--jobs", 2) as process:
        wait_for_runs(3)
        process.kill()
        assert process.stderr.read() == b""  # the workers hold this pipe open for as long as they live
    survivors, before = open_store("runs.jsonl"), Path("runs.jsonl").read_bytes()
    assert 3 <= len(survivors) < RUNS
    run(*LONG)
    after = Path("runs.jsonl").read_bytes()
    assert after.startswith(before)
    assert after.count(b'"figures":') <= RUNS + 1
    assert estimates(open_store("runs.jsonl")) == uninterrupted(survivors.seed)


def test_two_writers_share_one_seed_and_write_whole_lines():
    with started(*LONG, "--jobs", 1) as first, started(*LONG, "--jobs", 1) as second:
        assert (first.wait(), second.wait()) == (0, 0)
    header, *lines = map(json.loads, Path("runs.jsonl").read_text().splitlines())
    assert {line["series"]["experiment_seed"] for line in lines} == {header["seed"]}
    assert estimates(open_store("runs.jsonl")) == uninterrupted(header["seed"])


@pytest.mark.skipif(sys.platform != "linux", reason="finds the workers in /proc")
def test_a_local_worker_that_dies_is_replaced():
    with started(*LONG, "--jobs", 1, "--seed", 1) as process:
        wait_for_runs(3)
        [worker] = (
            pid for task in Path(f"/proc/{process.pid}/task").glob("*/children") for pid in task.read_text().split()
        )
        os.kill(int(worker), signal.SIGKILL)
        assert process.wait() == 0
    assert estimates(open_store("runs.jsonl")) == uninterrupted(1)


def test_ctrl_c_prints_the_runs_so_far():
    with started(*LONG, "--runs", 100_000, start_new_session=True) as process:
        wait_for_runs(3)
        os.killpg(process.pid, signal.SIGINT)
        printed, errors = process.communicate()
    assert (process.returncode, errors) == (130, b"Interrupted\n")
    assert b"Average" in printed


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("experiment", "t.json", "--store", "t.json"), "not a splitcount store"),
        (("experiment", "t.json", "--true-count", "u.json=4"), "FILE=COUNT"),
        (("experiment", "t.json", "--true-count", "t.json=many"), "true count"),
        (("report", "missing.jsonl"), "cannot open"),
    ],
)
def test_bad_usage_exits_with_2(arguments, words):
    assert words in run(*arguments, code=2).stderr


def test_the_papers_experiments_run_at_a_small_scale():
    script = Path(__file__).parents[2] / "examples" / "paper.py"
    command = [sys.executable, script, "--only", "12 × 12", "--scale", "0.1", "--runs", "8"]
    counts, costs = subprocess.run(command, capture_output=True, text=True, check=True).stdout.strip().split("\n\n")
    bias, re = (float(table.splitlines()[2].split("|")[6].strip(" %")) for table in (counts, costs))
    assert abs(bias) < 4 * min(re, 25) / 8**0.5
