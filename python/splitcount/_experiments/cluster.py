"""Runs on a Dask cluster."""

from __future__ import annotations

import contextlib
import functools
import pickle
import sys
import warnings
from collections.abc import Iterator
from concurrent.futures import Future
from typing import Any

from splitcount._experiments.executors import LARGE_BYTES
from splitcount._experiments.tasks import Reply, Task, perform
from splitcount._model.errors import InputError, import_extra
from splitcount._model.problem import Problem


@contextlib.contextmanager
def connect(address: str) -> Iterator[Any]:
    distributed = import_extra("distributed", "cluster", "--scheduler")
    try:
        client = distributed.Client(address, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    with client:
        yield client


def workers_of(executor: Any) -> DaskWorkers | None:
    """For a Dask client, or for what its `get_executor` gave."""
    distributed = sys.modules.get("distributed")
    if distributed is None:
        return None
    if isinstance(executor, distributed.Client):
        return DaskWorkers(executor, executor.get_executor())
    client = getattr(executor, "_client", None)  # Dask has no public way back from an executor to its client
    return DaskWorkers(client, executor) if isinstance(client, distributed.Client) else None


class DaskWorkers:
    def __init__(self, client: Any, executor: Any) -> None:
        self._client = client
        self._executor = executor
        self._problem: Problem | None = None
        self._handle: Any = None

    def submit(self, problem: Problem, task: Task) -> Future[Reply]:
        if problem is not self._problem:
            self._problem, self._handle = problem, self._place(problem)
        # Dask takes tuples and dicts among the arguments apart, but leaves a function whole.
        run = functools.partial(_perform_pickled, task=task)
        future: Future[Reply] = self._executor.submit(run, self._handle, pure=False)
        return future

    def close(self) -> None:
        """The scheduler drops a problem once no future or task refers to it."""
        self._handle = None

    def _place(self, problem: Problem) -> Any:
        """A task's result, unlike scattered data, comes back when the worker that held it dies."""
        data = pickle.dumps(problem)
        if len(data) < LARGE_BYTES:
            return data
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            return self._client.submit(bytes, data, key=f"splitcount-problem-{id(self):x}-{problem._hash}")


def _perform_pickled(data: bytes, task: Task) -> Reply:
    """Arrays that Dask itself carries may arrive misaligned, which the Rust core refuses."""
    return perform(pickle.loads(data), task)
