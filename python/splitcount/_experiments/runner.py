"""`experiment`: does the runs that the store lacks."""

from __future__ import annotations

import contextlib
import itertools
import os
import warnings
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Executor
from decimal import Decimal
from typing import Any, NamedTuple

from splitcount._core import available_cores
from splitcount._experiments import arguments
from splitcount._experiments.dispatch import Job, dispatch
from splitcount._experiments.outcome import Experiment
from splitcount._experiments.records import Run, Series
from splitcount._experiments.store import Ledger
from splitcount._experiments.tasks import Task
from splitcount._jobs.options import MOST_THREADS, checked_seed
from splitcount._jobs.progress import Progress, Watcher, watch
from splitcount._model.checks import shown, whole_number
from splitcount._model.errors import InputError, SplitcountWarning
from splitcount._model.problem import Problem
from splitcount._model.result import TRUSTED_STATUSES
from splitcount._model.settings import Method
from splitcount._workers.cluster import workers_of
from splitcount._workers.local import LocalWorkers
from splitcount._workers.tasks import Workers

Source = Problem | str | os.PathLike[str]

_MOST_RUNS = 10**9


class _Plan(NamedTuple):
    series: Series
    problem: Problem
    method: Method


def experiment(
    problems: Source | Iterable[Source] | Mapping[str, Source],
    methods: Method | Iterable[Method] = ("auto",),
    runs: int = 10,
    *,
    seed: int | None = None,
    executor: Executor | None = None,
    store: str | os.PathLike[str] | None = None,
    true_counts: Mapping[Any, int | Decimal | str | None] | Iterable[int | Decimal | str | None] | None = None,
    jobs: int | None = None,
    rel_error: float = 0.05,
    confidence: float = 0.95,
    time_limit: float | None = 600,
    replicates: int | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> Experiment:
    """Count each problem `runs` times with each method, and summarise the runs.

    Args:
        problems: Problems or paths, or a mapping from names to them.
        methods: Names or settings, as for `count`.
        seed: Each run's seed follows from this one, its problem, its method and its number. With none, an existing
            store's is used again.
        executor: Any `concurrent.futures.Executor`, or a Dask client. It is left open. By default the runs share this
            machine's cores.
        store: A JSON Lines file that keeps each run as it ends. The runs that it holds are not done again.
        true_counts: For the bias and the coverage: by problem or name, or in the order of `problems`.
        jobs: How many runs go at once on this machine, each with `threads` threads.
        progress: True, False, or a function of the runs done and their total.

    The other arguments are those of `count`, and apply to each run. A run that fails is recorded, and the rest go on.
    Ctrl-C raises a KeyboardInterrupt whose `partial` holds the runs so far.
    """
    runs = whole_number("runs", runs, 1, _MOST_RUNS)
    workers = None if executor is None else workers_of(executor)
    if executor is not None and jobs is not None:
        raise InputError("jobs is for this machine's cores: give jobs or executor, not both")
    if store is not None and not isinstance(store, (str, os.PathLike)):
        raise InputError(f"store must be the path of a file, not {shown(store)}")
    jobs = None if jobs is None else whole_number("jobs", jobs, 1, MOST_THREADS)
    threads = None if threads is None else whole_number("threads", threads, 1, MOST_THREADS)
    fresh_seed = checked_seed(seed)
    options = arguments.options_of(rel_error, confidence, time_limit, replicates)
    chosen = arguments.methods_of(methods)
    entries = arguments.entries_of(problems)
    truths = arguments.true_counts_of(true_counts, entries)

    with watch(progress) as watcher, contextlib.closing(Ledger(store, fresh_seed)) as ledger:
        ledger.add_true_counts(truths)
        seed = ledger.contents.seed if seed is None else fresh_seed
        plans = [
            _Plan(Series(problem._hash, name, settings, options, seed, label, problem._describe()), problem, method)
            for label, problem in dict.fromkeys(entries)
            for (name, settings), method in chosen.items()
        ]
        all_series = [plan.series for plan in plans]
        try:
            _complete(plans, runs, ledger, watcher, workers, jobs, threads)
        except KeyboardInterrupt as interrupt:
            interrupt.partial = Experiment(seed, all_series, ledger.contents, runs)  # type: ignore[attr-defined]
            raise
    outcome = Experiment(seed, all_series, ledger.contents, runs)
    _warn_of_doubts(outcome)
    return outcome


def _complete(
    plans: Sequence[_Plan],
    runs: int,
    ledger: Ledger,
    watcher: Watcher,
    workers: Workers | None,
    jobs: int | None,
    threads: int | None,
) -> None:
    distinct: dict[str, _Plan] = {}
    for plan in plans:  # one problem under two names is counted once
        distinct.setdefault(plan.series.key, plan)
    stored = {key: ledger.contents.numbers_done(key, runs) for key in distinct}
    total, done = len(distinct) * runs, itertools.count(sum(map(len, stored.values())))
    jobs, threads_each = _share_cores(jobs, threads, total) if workers is None else (1, threads or 1)

    def missing() -> Iterator[Job]:
        for key, (series, problem, method) in distinct.items():
            for number in range(1, runs + 1):
                if number not in stored[key]:
                    run = Run(series, number, series.seed_of(number), threads_each)
                    yield Job(run, problem, Task(method, series.options, run.seed, run.threads))

    def record(run: Run) -> None:
        ledger.add(run)
        watcher.update_tally("runs", next(done), total)

    watcher.update_tally("runs", next(done), total)
    with contextlib.closing(workers or LocalWorkers(jobs)) as chosen:
        dispatch(missing(), chosen, record, watcher.poll)


def _share_cores(jobs: int | None, threads: int | None, runs: int) -> tuple[int, int]:
    """A core for each run, which keeps their times comparable, unless that would leave cores idle throughout."""
    cores = available_cores()
    if jobs is not None:
        return jobs, threads or 1
    threads = threads or max(1, cores // runs)
    return max(1, cores // threads), threads


def _warn_of_doubts(outcome: Experiment) -> None:
    doubts = Counter(run.status for run in outcome if run.status not in TRUSTED_STATUSES)
    if doubts:
        listed = ", ".join(f"{number:,} {status}" for status, number in doubts.items())
        message = f"{doubts.total():,} of {len(outcome):,} runs did not converge: {listed}"
        warnings.warn(message, SplitcountWarning, stacklevel=3)
