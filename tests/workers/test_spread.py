"""One seed gives one result here, on any executor, and after any kills and resumes."""

import dataclasses
import json
import multiprocessing
import os
import random
import signal
import threading
from collections import Counter
from concurrent.futures import Executor, ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest
import splitcount as sc
import traps
from commands import random_clauses, run, started, wait_until, write_formula
from file_reading import read
from small_networks import rare_terms
from small_systems import knapsack
from splitcount._workers import checkpoint, spread
from splitcount._workers.batches import Batch, batch_in

FORMULA = sc.CNF(random_clauses(90, 200))
TABLE = sc.Margins([5, 4, 4, 3, 3, 2, 2, 1] * 3, [3] * 24)
RUNS = [
    (FORMULA, "auto"),
    (FORMULA, "splitting"),
    (FORMULA, "stochastic-enumeration"),
    (FORMULA, "mini-buckets"),
    (sc.CNF(random_clauses(20, 75)), "capture-recapture"),
    (sc.CNF(random_clauses(20, 50)), "classic"),
    (read(rare_terms(50, 100, 4, 0.01)[0]), "karp-luby"),
    (TABLE, "importance"),
    (knapsack(40)[0], "splitting"),
]
needs_sigkill = pytest.mark.skipif(os.name != "posix", reason="needs SIGKILL")


def counted(problem=FORMULA, method="splitting", **options):
    return dataclasses.replace(sc.count(problem, method, **{"rel_error": 0.1, "seed": 1, **options}), seconds=0)


def slots_in(path):
    lines = path.read_bytes().splitlines()[1:] if path.exists() else []
    return Counter(slot for batch in filter(None, map(batch_in, lines)) for slot in batch.slots)


@pytest.fixture
def made_here(monkeypatch):
    """The replicates that this process makes."""
    slots, make = [], Batch.run
    monkeypatch.setattr(Batch, "run", lambda batch, *rest: (slots.extend(batch.slots), make(batch, *rest))[1])
    return slots


@pytest.mark.parametrize(("problem", "method"), RUNS)
def test_a_cluster_and_its_checkpoint_give_the_local_result(problem, method, client, tmp_path, made_here):
    expected, path = counted(problem, method), tmp_path / "run.jsonl"
    assert counted(problem, method, executor=client, checkpoint=path) == expected
    assert len(slots_in(path)) >= expected.replicates > 0
    assert counted(problem, method, checkpoint=path) == expected
    assert not made_here and set(slots_in(path).values()) == {1}


def test_any_executor_serves():
    with ThreadPoolExecutor(3) as threads, ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as processes:
        assert counted(executor=threads) == counted(executor=processes) == counted()


def test_the_cases_of_a_split_are_spread_and_kept_too(client, tmp_path, made_here, no_exact_count_of_the_whole):
    formula, _ = traps.two_camps(random.Random(0))
    options = {"problem": formula, "method": "stochastic-enumeration", "checkpoint": tmp_path / "run.jsonl"}
    result = counted(**options, executor=client)
    assert "regions" in result.details and counted(**options) == result and not made_here


def test_marginals_are_spread_and_kept_too(client, tmp_path, made_here, no_exact_counters):
    path = tmp_path / "run.jsonl"
    here, there, again = (
        sc.marginals(FORMULA, seed=1, **options)
        for options in ({}, {"executor": client, "checkpoint": path}, {"checkpoint": path})
    )
    assert here.status == "converged" and slots_in(path) and not made_here
    assert np.array_equal(here.values, there.values) and np.array_equal(here.values, again.values)


@needs_sigkill
def test_a_killed_worker_loses_nothing(client, tmp_path):
    path, victim = tmp_path / "run.jsonl", next(iter(client.run(os.getpid).values()))
    kept_at_the_kill = []

    def kill():
        wait_until(lambda: slots_in(path))
        os.kill(victim, signal.SIGKILL)
        kept_at_the_kill.append(len(slots_in(path)))

    (killer := threading.Thread(target=kill)).start()
    result = counted(rel_error=0.004, executor=client, checkpoint=path)
    killer.join()
    assert kept_at_the_kill[0] < len(slots_in(path)) and set(slots_in(path).values()) == {1}
    assert result == counted(rel_error=0.004)


@needs_sigkill
def test_a_killed_command_resumes_to_the_same_result(client, tmp_path):
    path, formula = tmp_path / "run.jsonl", write_formula(tmp_path / "f.cnf", 90, 200)
    count = ("count", formula, "--method", "splitting", "--rel-error", 0.004, "--json")
    with started(*count, "--checkpoint", path, "--scheduler", client.scheduler.address) as process:
        wait_until(lambda: slots_in(path))
        process.kill()
    kept = slots_in(path)
    resumed = json.loads(run(*count, "--checkpoint", path).stdout)
    whole = json.loads(run(*count, "--seed", resumed["seed"]).stdout)
    assert resumed | {"seconds": 0} == whole | {"seconds": 0}
    assert kept < slots_in(path) and set(slots_in(path).values()) == {1}


@pytest.mark.parametrize("damage", ["torn", "altered"])
def test_only_a_damaged_line_is_made_again(damage, tmp_path, made_here):
    expected = counted(checkpoint=(path := tmp_path / "run.jsonl"))
    *rest, last = path.read_bytes().splitlines(keepends=True)
    middle = len(last) // 2
    path.write_bytes(b"".join(rest) + last[:middle] + (b"" if damage == "torn" else b"0" + last[middle:]))
    made_here.clear()
    for _ in range(2):
        assert counted(checkpoint=path) == expected
        assert made_here == batch_in(last).slots


@pytest.mark.parametrize(
    ("what", "changes"),
    [
        ("problem", {"problem": sc.CNF(random_clauses(90, 201))}),
        ("problem", {"given": [1]}),
        ("seed", {"seed": 2}),
        ("method", {"method": sc.Splitting(sweeps=3)}),
        ("rel_error", {"rel_error": 0.2}),
        ("build", {}),
    ],
)
def test_another_runs_checkpoint_is_refused_and_left_as_it_is(what, changes, tmp_path, monkeypatch):
    counted(checkpoint=(path := tmp_path / "run.jsonl"))
    before = path.read_bytes()
    if what == "build":
        monkeypatch.setattr(checkpoint, "this_build", lambda: "another")
    with pytest.raises(sc.InputError, match=f"another {what}"):
        counted(checkpoint=path, **changes)
    assert path.read_bytes() == before


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("p cnf 1 0\n", "not a splitcount checkpoint"),
        ('{"format":"splitcount-checkpoint","format_version":2}\n', "Upgrade splitcount"),
    ],
)
def test_a_file_of_another_kind_is_refused_and_left_as_it_is(text, message, tmp_path):
    (path := tmp_path / "file").write_text(text)
    with pytest.raises(sc.InputError, match=message):
        counted(checkpoint=path)
    assert path.read_text() == text


def test_workers_that_fail_give_one_warning_and_the_same_result(client, monkeypatch):
    class Broken(Executor):
        def submit(self, *_):
            raise RuntimeError("shut down")

    monkeypatch.setattr(spread, "this_build", lambda: "another")
    for executor, reason in ((Broken(), "shut down"), (client, "Install the same on every machine")):
        with pytest.warns(sc.SplitcountWarning, match=reason) as caught:
            result = counted(executor=executor)
        assert len(caught) == 1 and result == counted()


def test_arguments_of_the_wrong_kind_are_bad_input(tmp_path):
    for options in ({"executor": 4}, {"checkpoint": 4}, {"checkpoint": tmp_path}, {"checkpoint": tmp_path / "a" / "b"}):
        with pytest.raises(sc.InputError, match=next(iter(options))):
            counted(**options)
