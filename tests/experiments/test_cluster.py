import json
import os
import signal
import socket
from concurrent.futures import ThreadPoolExecutor

import pytest
import splitcount as sc
from commands import run
from small_experiments import TABLE, estimates, small
from splitcount._experiments.outcome import open_store

distributed = pytest.importorskip("distributed")


def large(variables):
    """Quick to count, and too large to go with each run."""
    return sc.CNF([[v] for v in range(1, 20_001)], 20_000 + variables)


def in_threads(*arguments, **options):
    with ThreadPoolExecutor(1) as executor:
        return estimates(small(*arguments, executor=executor, **options))


def test_a_large_problem_moves_between_workers_at_most_once(client):
    def arrivals(dask_worker):
        return sum("problem" in str(key) for transfer in dask_worker.transfer_incoming_log for key in transfer["keys"])

    with distributed.get_task_stream(client) as stream:
        runs = small(large(3), "auto", runs=30, executor=client.get_executor())
    assert [run.result.count for run in runs] == [8] * 30
    assert sum("problem" in task["key"] for task in stream.data) == 1
    assert sum(client.run(arrivals).values()) <= 1


def test_the_command_uses_a_scheduler(client, tmp_path):
    (tmp_path / "t.json").write_text(json.dumps({"rows": TABLE.rows, "columns": TABLE.columns}))
    options = ("--method", "importance", "--runs", 3, "--seed", 1, "--store", "runs.jsonl")
    run("experiment", "t.json", *options, "--scheduler", client.scheduler.address, cwd=tmp_path)
    assert estimates(open_store(tmp_path / "runs.jsonl")) == in_threads([TABLE])


@pytest.mark.skipif(os.name != "posix", reason="needs SIGKILL")
def test_killing_the_worker_that_holds_the_problem_loses_nothing(client):
    pids, killed = client.run(os.getpid), []

    def kill_a_holder(done, total):
        holders = [worker for key, workers in client.who_has().items() if "problem" in key for worker in workers]
        if done and holders and not killed:
            killed.append(done)
            os.kill(pids[holders[0]], signal.SIGKILL)

    problems = [large(4), TABLE]
    runs = small(problems, "splitting", runs=20, executor=client, progress=kill_a_holder)
    assert killed[0] < 20
    assert estimates(runs) == in_threads(problems, "splitting", runs=20)


def test_a_scheduler_that_does_not_answer_is_bad_input(tmp_path):
    (tmp_path / "g.json").write_text('{"degrees": [1, 1]}')
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        brief = {"DASK_DISTRIBUTED__COMM__TIMEOUTS__CONNECT": "0.2s"}
        done = run("experiment", "g.json", "--scheduler", address, code=2, cwd=tmp_path, env=brief)
    assert f"cannot reach a Dask scheduler at {address}" in done.stderr
