"""Independent pieces of work, side by side on the run's threads."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from splitcount import _core

if TYPE_CHECKING:
    from concurrent.futures import Future

_POLL_SECONDS = 0.05


def side_by_side(
    tasks: Sequence[Callable[[], object]],
    control: _core.Control,
    *,
    until: Callable[[], bool] = lambda: False,
    here: Callable[[], object] | None = None,
) -> None:
    """Runs the tasks, and `here` on the calling thread. On one thread they run in that order, `until` it holds.

    What the later ones did must not matter once it holds, so that a seed gives one result on any number of threads.
    """
    if control.threads == 1 or len(tasks) + (here is not None) < 2:
        for task in (*tasks, *filter(None, [here])):
            if not until():
                task()
        return
    from concurrent.futures import ThreadPoolExecutor, wait  # it loads logging, which slows the start

    started: list[Future[object]] = []
    with ThreadPoolExecutor(len(tasks)) as threads:
        try:
            started += map(threads.submit, tasks)
            if here is not None:
                here()
            while wait(started, _POLL_SECONDS).not_done:
                control.poll()
        except BaseException:
            control.cancel()
            raise
    for each in started:
        each.result()
