import os
import signal
from pathlib import Path

import pytest
import splitcount as sc
from commands import read_until, run, started

ISLANDS = Path(__file__).parents[2] / "examples" / "islands.csv"
C_SCORE = ("test", ISLANDS, "--statistic", "c-score")


def test_json_is_the_result_that_python_gives(tmp_path):
    done = run(*C_SCORE, "-n", 99, "--seed", 1, "--json", "--report", tmp_path / "report.html")
    assert sc.NullTest.from_json(done.stdout) == sc.null_test(ISLANDS, "c-score", 99, seed=1)
    assert "c-score = 17.409" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_strata_and_counts(tmp_path):
    (tmp_path / "table.csv").write_text("name,zone,a,b,c\np,wet,4,0,1\nq,dry,0,3,3\nr,wet,1,5,0\ns,dry,2,2,0\n")
    done = run("test", tmp_path / "table.csv", "--statistic", "chi-square", "--keep", "counts", "--strata", "zone")
    assert "4 × 3 table of counts, total 21, 2 strata" in done.stdout


def test_a_statistic_that_does_not_fit_exits_with_2():
    assert "--kind graph" in run("test", ISLANDS, "--statistic", "triangles", code=2).stderr


def test_out_of_time_exits_with_3_and_the_draws_so_far():
    assert "p-value" in run(*C_SCORE, "-n", 10**12, "--time-limit", 2, "--threads", 1, code=3).stdout


@pytest.mark.skipif(os.name != "posix", reason="needs a terminal and signals")
def test_progress_shows_and_an_interrupt_prints_the_draws_so_far(tmp_path):
    ours, theirs = os.openpty()
    with started(*C_SCORE, "-n", 10**12, "--threads", 1, "--report", tmp_path / "report.md", stderr=theirs) as process:
        read_until(ours, " of 1,000,000,000,000")
        process.send_signal(signal.SIGINT)
        assert b"Interrupted after" in process.stdout.read()
        assert process.wait() == 130
    assert "Interrupted after" in (tmp_path / "report.md").read_text(encoding="utf-8")
