"""Runs each contender in a process of its own, on cores of its own, under one time limit. Linux only."""

from __future__ import annotations

import contextlib
import json
import math
import os
import pickle
import queue
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import contenders
import psutil


class Heat(NamedTuple):
    contender: str
    problem: Any
    """Or the path of its file."""
    limit: float
    rel_error: float


@dataclass(frozen=True)
class Attempt:
    seconds: float
    megabytes: float
    log10_count: float | None = None
    exact: bool = False
    log10_interval: tuple[float, float] | None = None


def race(heats: Iterable[Heat], cores_each: int = 1) -> Iterator[Attempt]:
    """As many at once as there are cores for. The attempts come in the order of the heats."""
    cores, idle = sorted(os.sched_getaffinity(0)), queue.Queue[list[int]]()
    for first in range(0, max(1, len(cores) - cores_each + 1), cores_each):
        idle.put(cores[first : first + cores_each])

    def on_idle_cores(heat: Heat) -> Attempt:
        mine = idle.get()
        try:
            return _attempt(heat, mine)
        finally:
            idle.put(mine)

    with ThreadPoolExecutor(idle.qsize()) as pool:
        yield from pool.map(on_idle_cores, heats)


def _attempt(heat: Heat, cores: list[int]) -> Attempt:
    name, problem, limit, rel_error = heat
    with tempfile.NamedTemporaryFile() as pickled, tempfile.TemporaryFile("w+") as output:
        Path(pickled.name).write_bytes(pickle.dumps(problem))
        arguments = map(str, (name, pickled.name, len(cores), rel_error, limit))
        command = [sys.executable, "-W", "ignore", contenders.__file__, *arguments]
        process = psutil.Popen(command, stdout=output, stderr=subprocess.DEVNULL, start_new_session=True)
        process.cpu_affinity(cores)
        peak, deadline = 0, math.inf
        try:
            while process.poll() is None and time.monotonic() < deadline:
                if deadline == math.inf and os.fstat(output.fileno()).st_size:
                    deadline = time.monotonic() + limit
                with contextlib.suppress(psutil.Error):
                    peak = max(peak, process.memory_info().rss)
                time.sleep(0.02)
        finally:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
            process.wait()
        if deadline == math.inf and process.returncode:
            sys.exit(f"{name} did not start. Install the peers with: pip install --group bench")
        output.seek(0)
        answers = [json.loads(line) for line in output if line.startswith("{")]
    # A contender that gives no count is charged the time limit.
    solved = answers and answers[0]["log10_count"] is not None
    return Attempt(megabytes=peak / 1e6, **answers[0]) if solved else Attempt(limit, peak / 1e6)
