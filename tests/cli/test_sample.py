import json
import os
import signal

import pytest
import splitcount as sc
from commands import random_clauses, run, started, wait_until, write_formula

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs signals and resource limits")
TABLE = ("--rows", "2x6", "--columns", "2x6")


def test_models_are_dimacs_lines_that_satisfy_the_formula(tmp_path):
    lines = run("sample", write_formula(tmp_path / "a.cnf", 20, 60), "-n", 50).stdout.splitlines()
    assert len(lines) == 50
    for line in lines:
        model = [int(word) for word in line.split()]
        assert [abs(literal) for literal in model] == [*range(1, 21), 0]
        assert all(set(clause) & set(model) for clause in random_clauses(20, 60))


def test_json_lines_are_the_draws_that_python_gives(tmp_path):
    link, target = tmp_path / "link", tmp_path / "draws"
    target.write_text("old")
    target.chmod(0o640)
    link.symlink_to(target)
    run("sample", *TABLE, "-n", 300, "--seed", 4, "--json", "--output", link)
    draws = [json.loads(line) for line in target.read_text().splitlines()]
    assert draws == sc.sample(sc.Margins([2] * 6, [2] * 6), 300, seed=4).tolist()
    assert link.is_symlink()
    assert target.stat().st_mode & 0o777 == 0o640


@pytest.fixture
def existing(tmp_path):
    """An output file that must come through whole, with no draft left beside it."""
    (tmp_path / "draws").write_text("old")
    yield tmp_path / "draws"
    assert (tmp_path / "draws").read_text() == "old"
    assert not list(tmp_path.glob("*.tmp"))


def test_no_solution_exits_with_3(existing):
    done = run("sample", "--degrees", "3,3,1,1", "-n", 5, "--output", existing, code=3)
    assert "no solution" in done.stderr.lower()


def test_out_of_time_keeps_the_draws_beside_the_file(existing):
    done = run("sample", *TABLE, "-n", 10**9, "--time-limit", 1, "--threads", 1, "--json", "--output", existing, code=3)
    draws = existing.with_name("draws.partial").read_text().splitlines()
    assert f"The {len(draws):,} draws" in done.stderr


def test_a_failed_write_leaves_the_file_whole(existing):
    import resource

    def limit_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000))

    environment = {"PYTHONDONTWRITEBYTECODE": "1"}
    done = run("sample", *TABLE, "-n", 5000, "--output", existing, code=1, preexec_fn=limit_files, env=environment)
    assert "too large" in done.stderr


def test_sigterm_keeps_the_draws_beside_the_file(existing):
    with started("sample", *TABLE, "-n", 10**9, "--threads", 1, "--output", existing) as process:
        wait_until(lambda: any(draft.stat().st_size > 10**5 for draft in existing.parent.glob("*.tmp")))
        process.send_signal(signal.SIGTERM)
        assert process.wait() == 143
        *draws, rest = existing.with_name("draws.partial").read_text().split("\n\n")
        assert ({len(draw.split()) for draw in draws}, rest) == ({36}, "")
        assert b"draws.partial" in process.stderr.read()


def test_draws_stream_until_the_reader_leaves():
    with started("sample", *TABLE, "-n", 10**9, "--json") as process:
        assert len(json.loads(process.stdout.readline())) == 6
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 141)


def test_labels_are_the_files_own(tmp_path):
    (tmp_path / "table.csv").write_text("species,north,south,east\nwren,2,0,1\ntit,0,3,1\n")
    done = run("sample", tmp_path / "table.csv", "--kind", "counts", "-n", 1, "--seed", 1, "--labels", "--json")
    (table,) = sc.sample(sc.IntegerMargins([3, 4], [2, 3, 2]), 1, seed=1).tolist()
    assert json.loads(done.stdout) == {"index": ["wren", "tit"], "columns": ["north", "south", "east"], "data": table}
    (tmp_path / "edges.csv").write_text("source,target\nann,bob\nann,cy\n")
    assert run("sample", tmp_path / "edges.csv", "-n", 1, "--labels").stdout == '"ann","bob"\n"ann","cy"\n\n'
    assert "names its rows" in run("sample", *TABLE, "-n", 1, "--labels", code=2).stderr
