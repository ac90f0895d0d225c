"""Tells whoever is waiting how a run is going: a callback, or a bar once a second has passed."""

from __future__ import annotations

import contextlib
import sys
import time
from collections.abc import Callable, Iterator
from typing import Protocol, TypeAlias

from splitcount._jobs.progress_bars import Bar, open_bar
from splitcount._model.errors import InputError
from splitcount._model.result import Result

Progress: TypeAlias = bool | Callable[..., object] | None

DELAY = 1.0


class _SoFar(Protocol):
    def _brief(self) -> str: ...


class Recorder(list[Result]):
    """A callback that keeps the results so far, and leaves the bar as it would be without one."""

    def __call__(self, result: Result) -> None:
        self.append(result)


class Watcher:
    """Every method is for the thread that started the run."""

    def __init__(self, callback: Callable[..., object] | None, wants_bar: bool) -> None:
        self._callback = callback
        self._wants_bar = wants_bar
        self.watching = wants_bar or callback is not None
        self._bar: Bar | None = None
        self._start = time.monotonic()
        self._next_drawing = self._start + DELAY
        self._phase = "working"
        self._fraction: float | None = None
        self._result: _SoFar | None = None
        self._tally = ""

    def update(self, phase: str, fraction: float | None = None, result: _SoFar | None = None) -> None:
        """With no result, the last one stays on show."""
        self._phase, self._fraction = phase, fraction
        if result is not None and result is not self._result:
            self._result = result
            if self._callback is not None:
                self._callback(result)
        self.poll()

    def update_draws(self, done: int, total: int) -> None:
        self.update_tally("sampling", done, total)

    def update_tally(self, phase: str, done: int, total: int) -> None:
        self._tally = f"{done:,} of {total:,}"
        if self._callback is not None:
            self._callback(done, total)
        self.update(phase, done / total if total else 1.0)

    def poll(self) -> None:
        now = time.monotonic()
        if not self._wants_bar or now < self._next_drawing:
            return
        if self._bar is None:
            self._bar = open_bar(_in_notebook())
        self._next_drawing = now + self._bar.period
        estimate = "" if self._result is None or getattr(self._result, "count", 0) is None else self._result._brief()
        self._bar.draw(self._phase, self._fraction, f"{self._tally or estimate}  {now - self._start:.0f} s".strip())

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()


@contextlib.contextmanager
def watch(progress: Progress) -> Iterator[Watcher]:
    if isinstance(progress, Recorder):
        watcher = Watcher(progress, wants_bar=_has_audience())
    elif callable(progress):
        watcher = Watcher(progress, wants_bar=False)
    elif progress is None:
        watcher = Watcher(None, wants_bar=_has_audience())
    elif progress in (True, False):
        watcher = Watcher(None, wants_bar=bool(progress))
    else:
        raise InputError(f"progress must be True, False or a function, not {progress!r}")
    with contextlib.closing(watcher):
        yield watcher


def _has_audience() -> bool:
    try:
        return _in_notebook() or sys.stderr.isatty()
    except (AttributeError, ValueError):  # absent or closed
        return False


def _in_notebook() -> bool:
    get_ipython = getattr(sys.modules.get("IPython"), "get_ipython", None)
    return get_ipython is not None and hasattr(get_ipython(), "kernel")
