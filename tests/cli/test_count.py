import json
import os
import signal
import subprocess
import sys

import pytest
import splitcount as sc
from commands import PATIENCE, read_until, run, started, write_formula
from file_reading import read

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs signals and pseudo-terminals")
TABLE = ("--rows", "2x12", "--columns", "2x12")


def test_the_text_answer_says_what_was_read():
    done = run("count", *TABLE, "--method", "exact")
    assert "12 × 12 table, 24 ones" in done.stdout
    assert "21959547410077200" in done.stdout
    assert done.stderr == ""


def test_json_is_the_result_that_python_gives():
    done = run("count", *TABLE, "--population", 512, "--seed", 3, "--rel-error", 0.1, "--confidence", 0.9, "--json")
    result = sc.Result.from_json(done.stdout)
    same = sc.count(sc.Margins([2] * 12, [2] * 12), sc.Splitting(population=512), seed=3, rel_error=0.1, confidence=0.9)
    assert (result.method, result.interval, result.settings) == ("splitting", same.interval, same.settings)


def test_standard_input_and_a_projected_formula_in_the_competition_form():
    lines = run("count", "-", "--competition", input="p cnf 3 1\nc p show 1 2 0\n1 2 0\n").stdout.splitlines()
    assert {"s SATISFIABLE", "c s type pmc", "c s exact arb int 3"} <= set(lines)


def test_rows_and_columns_can_be_a_digraphs_degrees():
    done = run("count", "--rows", "1x5", "--columns", "1x5", "--kind", "digraph", "--json")
    assert json.loads(done.stdout)["count"] == "44"


def test_one_classic_run_prints_the_papers_table_and_exits_in_doubt():
    classic = ("--method", "classic", "--population", 5000, "--rho", 0.5, "--replicates", 1, "--seed", 1)
    done = run("count", *TABLE, *classic, "--levels", code=3)
    header, *rows = done.stdout.split("\n\n")[1].splitlines()
    assert header.split() == ["t", "Level", "Size", "Chains", "Elites", "Screened", "Best", "Threshold", "Share"]
    assert rows[-1].split()[1] == "0"
    assert max(map(len, rows)) <= 80
    assert done.stderr.startswith("Warning: ")


def test_a_report_is_written_beside_the_answer(tmp_path):
    done = run("count", *TABLE, "--method", "splitting", "--seed", 1, "--report", tmp_path / "r.html", "--json")
    assert json.loads(done.stdout)["status"] == "converged"
    assert (tmp_path / "r.html").read_text(encoding="utf-8").count("<img") == 2


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((), "Give one problem"),
        (("--rows", "1"), "--columns"),
        (("a.cnf", "--degrees", "1,1"), "Give one problem"),
        (("--degrees", "1,1", "--kind", "table"), "--kind table"),
        (("--degrees", "1,x"), "--degrees"),
        (("missing.cnf",), "missing.cnf"),
        ((*TABLE, "--json", "--competition"), "not both"),
        ((*TABLE, "--rho", 0.1), "--rho needs --method classic"),
        ((*TABLE, "--method", "exact", "--population", 9), "--population needs"),
        ((*TABLE, "--method", "fast"), "splitting"),
        ((*TABLE, "--confidence", 95), "confidence"),
        ((*TABLE, "--report", "r.pdf"), ".html"),
        ((*TABLE, "--report", "nowhere/r.html"), "no folder"),
    ],
)
def test_bad_usage_exits_with_2_and_says_why(arguments, words, tmp_path):
    done = run("count", *arguments, code=2, cwd=tmp_path)
    assert words in done.stderr
    assert done.stdout == ""


def test_a_report_never_overwrites_the_input(tmp_path):
    (tmp_path / "t.csv").write_text("1,0,1\n0,1,1\n")
    run("count", "t.csv", "--report", "./t.csv", code=2, cwd=tmp_path)
    assert (tmp_path / "t.csv").read_text() == "1,0,1\n0,1,1\n"


def test_an_ascii_terminal_gets_ascii():
    done = run("count", *TABLE, "--method", "importance", "--seed", 1, env={"PYTHONIOENCODING": "ascii"})
    assert "12 x 12 table" in done.stdout
    assert "+/-" in done.stdout


def test_a_tiny_count_loads_nothing_heavy(tmp_path):
    script = (
        "import atexit, sys; atexit.register(lambda: print(*sys.modules)); from splitcount._cli import main; main()"
    )
    formula = write_formula(tmp_path / "a.cnf", 10, 20)
    done = subprocess.run([sys.executable, "-c", script, "count", formula], capture_output=True, text=True, check=True)
    assert not {"scipy", "networkx", "matplotlib", "rich", "pandas"} & set(done.stdout.split())


@posix_only
@pytest.mark.parametrize(("stop", "code"), [(signal.SIGINT, 130), (signal.SIGTERM, 143)])
def test_a_signal_prints_the_estimate_that_the_bar_showed(stop, code, tmp_path):
    screen, terminal = os.openpty()
    endless = ("--method", "splitting", "--rel-error", 1e-5, "--threads", 1, "--json")
    with started("count", write_formula(tmp_path / "a.cnf", 40, 70), *endless, stderr=terminal) as process:
        read_until(screen, "±")
        process.send_signal(stop)
        read_until(screen, "\x1b[?25h")  # the cursor is back
        result = sc.Result.from_json(process.stdout.read())
        assert process.wait() == code
    assert result.status == "imprecise"
    assert result.interval[0] < result.count < result.interval[1]


@posix_only
def test_a_closed_pipe_ends_the_command_quietly():
    reader, writer = os.pipe()
    os.close(reader)
    with started("count", "--degrees", "1,1", stdout=writer) as process:
        assert (process.stderr.read(), process.wait()) == (b"", 141)


@pytest.mark.parametrize("command", [("count",), ("sample", "-n", 1)])
def test_a_doubtful_files_remark_is_shown_once(command):
    formula = b"p cnf 2 1\n1 2 0\n-1 2 0\n"
    with pytest.warns(sc.SplitcountWarning):
        [note] = read(formula)._notes
    with started(*command, "-", stdin=subprocess.PIPE, stderr=subprocess.STDOUT) as process:
        assert process.communicate(formula)[0].decode().count(note) == 1
    assert run(*command, "-", input=formula.decode()).stderr.count(note) == 1


@posix_only
def test_the_time_limit_ends_a_read_that_stalls():
    with started("count", "-", "--time-limit", 0.1, stdin=subprocess.PIPE) as process:
        assert process.wait(PATIENCE) == 3
        assert b"while the file was being read" in process.stderr.read()


def test_a_table_is_counted_without_loading_what_it_does_not_need():
    loaded = run("count", "-", input="1,0,1,0\n0,1,1,0\n1,1,0,1\n", env={"PYTHONVERBOSE": "1"}).stderr
    assert "import 'splitcount._formats.delimited'" in loaded
    for module in ("numpy.ma", "scipy", "splitcount._formats.opb", "splitcount._formats.lp"):
        assert f"import '{module}'" not in loaded
