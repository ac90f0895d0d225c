"""Runs on any `concurrent.futures.Executor`, which cannot be told to give its workers anything."""

from __future__ import annotations

import functools
import hashlib
import pickle
import tempfile
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

from splitcount._experiments.tasks import Reply, Task, perform
from splitcount._model.problem import Problem

LARGE_BYTES = 1 << 16


class _Parcel(NamedTuple):
    """A large problem in a file, which each worker reads once."""

    path: Path
    digest: bytes


class ExecutorWorkers:
    def __init__(self, executor: Executor) -> None:
        self._executor = executor
        self._folder: tempfile.TemporaryDirectory[str] | None = None
        self._parcels: dict[Problem, _Parcel | None] = {}
        self._shares_files = True

    def submit(self, problem: Problem, task: Task) -> Future[Reply]:
        if self._shares_files and not isinstance(self._executor, ThreadPoolExecutor):
            if problem not in self._parcels:
                self._parcels[problem] = self._pack(problem)
            if parcel := self._parcels[problem]:
                return self._executor.submit(_perform_from_file, parcel, task)
        return self._executor.submit(perform, problem, task)

    def stop_sharing_files(self) -> None:
        """Some worker is on another machine, so from now on each task carries its problem."""
        self._shares_files = False

    def close(self) -> None:
        if self._folder is not None:
            self._folder.cleanup()

    def _pack(self, problem: Problem) -> _Parcel | None:
        data = pickle.dumps(problem)
        if len(data) < LARGE_BYTES:
            return None
        self._folder = self._folder or tempfile.TemporaryDirectory(prefix="splitcount-", ignore_cleanup_errors=True)
        parcel = _Parcel(Path(self._folder.name, problem._hash), hashlib.sha256(data).digest())
        parcel.path.write_bytes(data)
        return parcel


class OutOfReach(Exception):
    """The worker cannot see the parcel."""


def _perform_from_file(parcel: _Parcel, task: Task) -> Reply:
    return perform(_unpack(parcel), task)


@functools.lru_cache(maxsize=2)
def _unpack(parcel: _Parcel) -> Problem:
    try:
        data = parcel.path.read_bytes()
    except OSError:
        raise OutOfReach from None
    if hashlib.sha256(data).digest() != parcel.digest:  # on another machine, the path may be someone else's
        raise OutOfReach
    problem: Problem = pickle.loads(data)
    return problem
