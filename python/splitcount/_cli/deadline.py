"""Makes --time-limit cover the reading of the file too, which has no clock of its own."""

from __future__ import annotations

import contextlib
import signal
import sys
import time
from collections.abc import Iterator
from typing import NoReturn

from splitcount._cli.exits import ReadTooLong
from splitcount._jobs.options import seconds_spent

_GRACE_SECONDS = 1.0  # so that a small file is read, and gets its answer, however short the limit
_LONGEST_SECONDS = 1e6


@contextlib.contextmanager
def charged_to(time_limit: float | None) -> Iterator[None]:
    """Ends the block if it outlasts the limit, and else leaves the run that follows the rest of the time."""

    start = time.monotonic()
    with _alarm(time_limit) if time_limit and 0 < time_limit < _LONGEST_SECONDS else contextlib.nullcontext():
        yield
    seconds_spent.set(time.monotonic() - start)


@contextlib.contextmanager
def _alarm(time_limit: float) -> Iterator[None]:
    def ring(*_: object) -> NoReturn:
        raise ReadTooLong(f"the time limit of {time_limit:g} s ran out while the file was being read")

    if sys.platform == "win32":
        yield
        return
    signal.signal(signal.SIGALRM, ring)
    signal.setitimer(signal.ITIMER_REAL, max(time_limit, _GRACE_SECONDS))
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
