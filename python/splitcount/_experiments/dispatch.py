"""Keeps the workers busy, and hands back each run as soon as it ends."""

from __future__ import annotations

import contextlib
import itertools
import queue
from collections.abc import Callable, Iterable
from concurrent.futures import CancelledError, Future
from functools import partial
from typing import NamedTuple

from splitcount._experiments.records import Run
from splitcount._experiments.tasks import Reply, Task, perform
from splitcount._model.problem import Problem
from splitcount._workers.executors import ExecutorWorkers, OutOfReach
from splitcount._workers.tasks import Workers

_IN_FLIGHT = 4096
"""Enough for a large cluster, while a million runs need not be a million futures."""
_POLL = 0.05


class Job(NamedTuple):
    run: Run
    problem: Problem
    task: Task


def dispatch(jobs: Iterable[Job], workers: Workers, record: Callable[[Run], None], poll: Callable[[], None]) -> None:
    """`record` and `poll` are called from this thread."""
    waiting = iter(jobs)
    running: dict[Future[Reply], Job] = {}
    ended: queue.SimpleQueue[Future[Reply]] = queue.SimpleQueue()

    def start(job: Job) -> None:
        try:
            future = workers.submit(job.problem, partial(perform, task=job.task))
        except Exception as error:  # a broken executor refuses every task
            future = Future()
            future.set_exception(error)
        running[future] = job
        future.add_done_callback(ended.put)

    def finish(future: Future[Reply]) -> None:
        job = running.pop(future)
        error = CancelledError("the executor dropped the run") if future.cancelled() else future.exception()
        if isinstance(error, OutOfReach) and isinstance(workers, ExecutorWorkers):
            workers.stop_sharing_files()
            return start(job)
        job.run._figures, job.run._result_json, job.run.error = Reply.of_failure(error) if error else future.result()
        return record(job.run)

    try:
        while True:
            started = list(itertools.islice(waiting, 1 if len(running) < _IN_FLIGHT else 0))
            for job in started:
                start(job)
            if not running:
                return
            with contextlib.suppress(queue.Empty):
                future = ended.get(timeout=0 if started else _POLL)
                while True:
                    finish(future)
                    future = ended.get_nowait()
            poll()
    finally:
        for future in running:
            future.cancel()
