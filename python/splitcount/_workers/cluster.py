"""Runs on a Dask cluster."""

from __future__ import annotations

import contextlib
import functools
import hashlib
import pickle
import sys
import warnings
from collections.abc import Callable, Hashable, Iterator
from concurrent.futures import Future
from typing import Any

from splitcount._model.checks import shown
from splitcount._model.errors import InputError, import_extra
from splitcount._workers.executors import ExecutorWorkers
from splitcount._workers.tasks import LARGE_BYTES, Reply, Workers, unpickled


@contextlib.contextmanager
def connect(address: str) -> Iterator[Any]:
    distributed = import_extra("distributed", "cluster", "--scheduler")
    try:
        client = distributed.Client(address, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    with client:
        yield client


def workers_of(executor: Any) -> Workers:
    """For a Dask client, what its `get_executor` gave, or any other executor."""
    if not callable(getattr(executor, "submit", None)):
        raise InputError(f"executor must be a concurrent.futures.Executor or a Dask client, not {shown(executor)}")
    if (distributed := sys.modules.get("distributed")) is None:
        return ExecutorWorkers(executor)
    if isinstance(executor, distributed.Client):
        return DaskWorkers(executor, executor.get_executor())
    client = getattr(executor, "_client", None)  # Dask has no public way back from an executor to its client
    return DaskWorkers(client, executor) if isinstance(client, distributed.Client) else ExecutorWorkers(executor)


class DaskWorkers:
    def __init__(self, client: Any, executor: Any) -> None:
        self._client = client
        self._executor = executor
        self._subject: Hashable = None
        self._handle: Any = None

    def submit(self, subject: Hashable, task: Callable[[Any], Reply]) -> Future[Reply]:
        if subject is not self._subject:
            self._subject, self._handle = subject, self._place(subject)
        # Dask takes tuples and dicts among the arguments apart, but leaves a function whole.
        run = functools.partial(_perform_pickled, task=task)
        future: Future[Reply] = self._executor.submit(run, self._handle, pure=False)
        return future

    def close(self) -> None:
        """The scheduler drops a subject once no future or task refers to it."""
        self._handle = None

    def _place(self, subject: Hashable) -> Any:
        """A task's result, unlike scattered data, comes back when the worker that held it dies."""
        data = pickle.dumps(subject)
        if len(data) < LARGE_BYTES:
            return data
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            key = f"splitcount-problem-{id(self):x}-{hashlib.sha256(data).hexdigest()}"
            return self._client.submit(bytes, data, key=key)


def _perform_pickled(data: bytes, task: Callable[[Any], Reply]) -> Reply:
    """Arrays that Dask itself carries may arrive misaligned, which the Rust core refuses."""
    return task(unpickled(data))
