"""Refuses work that would not fit in memory, before any of it is allocated."""

from __future__ import annotations

import contextlib
import math
import os
import sys
from pathlib import Path

from splitcount._model.errors import InputError

_ALWAYS_FITS = 64 << 20


class TooLarge(InputError):
    """More memory would be needed than there is."""


def require_memory(size: float, what: str, remedy: str) -> None:
    if size > _ALWAYS_FITS and size > (available := _available_bytes()):
        raise TooLarge(f"{what} would need {size / 1e9:,.2f} GB, and {available / 1e9:,.2f} GB is available. {remedy}")


def _available_bytes() -> float:
    """Half of the tightest limit, which leaves room for the interpreter and the problem."""
    limits = [math.inf]
    if sys.platform != "win32":
        import resource

        limits.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
        limits += [resource.getrlimit(kind)[0] for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA)]
        with contextlib.suppress(OSError, ValueError):
            limits.append(int(Path("/sys/fs/cgroup/memory.max").read_text()))
    return min(limit for limit in limits if limit > 0) / 2
