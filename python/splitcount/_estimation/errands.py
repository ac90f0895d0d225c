"""Independent pieces of work that each take one thread, and so can run side by side."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, ParamSpec, TypeVar

from splitcount import _core

if TYPE_CHECKING:
    from concurrent.futures import Future

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")
_POLL_SECONDS = 0.05


class Errands:
    """On one thread an errand is run when its result is asked for. On several they start at once, in order."""

    def __init__(self, control: _core.Control, at_a_time: int | None = None) -> None:
        self._control, self._threads = control, None
        self._started: list[Future[Any]] = []
        if control.threads > 1:
            from concurrent.futures import ThreadPoolExecutor  # it loads logging, which slows the start

            self._threads = ThreadPoolExecutor(at_a_time or control.threads)

    def __enter__(self) -> Errands:
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        if self._threads is None:
            return
        if kind is not None and not issubclass(kind, Exception):
            self._control.stop()
        with self._threads:
            self._wait([errand for errand in self._started if not errand.cancel()], polls=False)

    def start(
        self, work: Callable[_Arguments, _Result], *args: _Arguments.args, **kwargs: _Arguments.kwargs
    ) -> Callable[[], _Result]:
        """Call what it returns once, for the result."""
        if self._threads is None:
            return partial(work, *args, **kwargs)
        errand = self._threads.submit(work, *args, **kwargs)
        self._started.append(errand)

        def result() -> _Result:
            self._wait([errand], polls=True)
            return errand.result()

        return result

    def _wait(self, errands: Sequence[Future[Any]], *, polls: bool) -> None:
        from concurrent.futures import wait

        try:
            while wait(errands, _POLL_SECONDS).not_done:
                if polls:
                    self._control.poll()
        except BaseException:
            self._control.stop()
            raise
