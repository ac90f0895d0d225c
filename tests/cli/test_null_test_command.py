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


def test_an_estimate_has_a_counts_status_and_exit_codes():
    done = run(*C_SCORE, "-n", 99, "--rel-error", 0.3, "--seed", 1, "--json", "--verbose")
    assert sc.NullTest.from_json(done.stdout) == sc.null_test(ISLANDS, "c-score", 99, rel_error=0.3, seed=1)
    assert "climbs, converged" in done.stderr
    assert "imprecise" in run(*C_SCORE, "-n", 99, "--rel-error", 1e-5, "--time-limit", 2, "--threads", 1, code=3).stdout


def test_transposed_pairs_go_to_a_spreadsheet_as_text(tmp_path):
    (tmp_path / "table.csv").write_text("name,=a,b,c\np,1,0,1\nq,1,1,0\nr,1,1,0\ns,0,0,1\n")
    pairs = "--statistic", "co-occurrence", "--transpose", "--among", "=a,b"
    run("test", tmp_path / "table.csv", *pairs, "-n", 9, "--report", tmp_path / "pairs.csv")
    assert '"\'=a","b",2.0,' in (tmp_path / "pairs.csv").read_text()


@pytest.mark.parametrize(("suffix", "mark"), [("png", b"PNG"), ("pdf", b"%PDF")])
def test_a_report_may_be_the_figure_alone(tmp_path, suffix, mark):
    pytest.importorskip("matplotlib")
    run(*C_SCORE, "-n", 99, "--report", tmp_path / f"figure.{suffix}")
    assert mark in (tmp_path / f"figure.{suffix}").read_bytes()[:8]
