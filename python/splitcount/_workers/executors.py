"""Runs on any `concurrent.futures.Executor`, which cannot be told to give its workers anything."""

from __future__ import annotations

import functools
import hashlib
import pickle
import tempfile
from collections.abc import Callable, Hashable
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple

from splitcount._workers.tasks import LARGE_BYTES, Reply


class _Parcel(NamedTuple):
    """A large subject in a file, which each worker reads once."""

    path: Path
    digest: bytes


class ExecutorWorkers:
    def __init__(self, executor: Executor) -> None:
        self._executor = executor
        self._folder: tempfile.TemporaryDirectory[str] | None = None
        self._subject: Hashable = None
        self._parcel: _Parcel | None = None
        self._shares_files = True

    def submit(self, subject: Hashable, task: Callable[[Any], Reply]) -> Future[Reply]:
        if self._shares_files and not isinstance(self._executor, ThreadPoolExecutor):
            if subject is not self._subject:
                self._subject, self._parcel = subject, self._pack(subject)
            if self._parcel:
                return self._executor.submit(_perform_from_file, self._parcel, task)
        return self._executor.submit(task, subject)

    def stop_sharing_files(self) -> None:
        """Some worker is on another machine, so from now on each task carries its subject."""
        self._shares_files = False

    def close(self) -> None:
        if self._folder is not None:
            self._folder.cleanup()

    def _pack(self, subject: Hashable) -> _Parcel | None:
        data = pickle.dumps(subject)
        if len(data) < LARGE_BYTES:
            return None
        self._folder = self._folder or tempfile.TemporaryDirectory(prefix="splitcount-", ignore_cleanup_errors=True)
        digest = hashlib.sha256(data)
        parcel = _Parcel(Path(self._folder.name, digest.hexdigest()), digest.digest())
        if not parcel.path.exists():
            parcel.path.write_bytes(data)
        return parcel


class OutOfReach(Exception):
    """The worker cannot see the parcel."""


def _perform_from_file(parcel: _Parcel, task: Callable[[Any], Reply]) -> Reply:
    return task(_unpack(parcel))


@functools.lru_cache(maxsize=2)
def _unpack(parcel: _Parcel) -> object:
    try:
        data = parcel.path.read_bytes()
    except OSError:
        raise OutOfReach from None
    if hashlib.sha256(data).digest() != parcel.digest:  # on another machine, the path may be someone else's
        raise OutOfReach
    return pickle.loads(data)
