"""One long count on a local Dask cluster of two one-thread workers over one, and where more would stop paying.

    python benches/cluster.py [FILE] [--rel-error 0.0012]

The forecast keeps the client's own time, and lets each round of tasks take as long as its busiest worker.
"""

from __future__ import annotations

import argparse
import logging
import math
import re
import time
from pathlib import Path

import instances
import splitcount as sc
from distributed import Client, LocalCluster, get_task_stream

MORE_WORKERS = (4, 8, 16, 32, 64, 256)


class Rounds(logging.Handler):
    """The number of tasks in each round, and the steps of one, from the run's log."""

    def __init__(self) -> None:
        super().__init__()
        self.sent: list[tuple[int, float]] = []

    def emit(self, record: logging.LogRecord) -> None:
        if match := re.search(r"sent ([\d,]+) tasks? of (\S+) steps", record.getMessage()):
            self.sent.append((int(match[1].replace(",", "")), float(match[2])))


def on_workers(workers: int, problem: sc.CNF, rel_error: float) -> tuple[sc.Result, list[float], Rounds]:
    """With the seconds of each task."""
    cluster = LocalCluster(n_workers=workers, threads_per_worker=1, host="127.0.0.1", dashboard_address=None)
    with cluster, Client(cluster) as client:
        sc.count(sc.CNF(instances.random_3sat(60, 120)), "splitting", executor=client)  # the workers' imports
        (logger := logging.getLogger("splitcount")).addHandler(rounds := Rounds())
        with get_task_stream(client) as stream:
            result = sc.count(problem, rel_error=rel_error, seed=1, threads=1, executor=client)
            time.sleep(0.5)  # for the last tasks' reports
        logger.removeHandler(rounds)
    spans = [span for task in stream.data for span in task["startstops"] if span["action"] == "compute"]
    return result, [span["stop"] - span["start"] for span in spans], rounds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("file", type=Path, nargs="?", help="by default a random 3-SAT formula of 500 × 1,000")
    parser.add_argument("--rel-error", type=float, default=0.0012)
    options = parser.parse_args()
    logging.getLogger("splitcount").setLevel(logging.INFO)
    problem = sc.read(options.file) if options.file else sc.CNF(instances.random_3sat(500, 1000), 500)
    (one, tasks, rounds), (two, *_) = (on_workers(workers, problem, options.rel_error) for workers in (1, 2))
    assert one.interval == two.interval, "the workers changed the result"
    print(f"{one.status} by {one.method}: {one.seconds:.1f} s on one worker, {two.seconds:.1f} s on two")
    print(f"Two are {one.seconds / two.seconds:.2f} times as fast (target 1.7).")
    alone, pace = one.seconds - sum(tasks), sum(tasks) / sum(count * steps for count, steps in rounds.sent)
    print(
        f"{len(tasks)} tasks of up to {max(tasks):.2f} s in {len(rounds.sent)} rounds, and {alone:.1f} s without any."
    )
    for workers in MORE_WORKERS:
        seconds = alone + pace * sum(math.ceil(count / workers) * steps for count, steps in rounds.sent)
        print(f"{workers:4} workers would be {one.seconds / seconds:.1f} times as fast.")


if __name__ == "__main__":
    main()
