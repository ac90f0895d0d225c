"""What all workers have in common."""

from __future__ import annotations

import functools
import pickle
from collections.abc import Callable, Hashable
from concurrent.futures import Future
from typing import Any, Protocol, TypeVar

Reply = TypeVar("Reply")

LARGE_BYTES = 1 << 16


class Workers(Protocol):
    def submit(self, subject: Hashable, task: Callable[[Any], Reply]) -> Future[Reply]:
        """Tasks come grouped by their subject, a problem or a plan, which may be large."""

    def close(self) -> None: ...


@functools.lru_cache(maxsize=2)
def unpickled(data: bytes) -> object:
    """A worker keeps its latest subjects, and with them what the core has built from each."""
    return pickle.loads(data)
