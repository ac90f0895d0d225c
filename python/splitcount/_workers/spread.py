"""Gets a run's replicates from its checkpoint, or else from workers, or else makes them here."""

from __future__ import annotations

import contextlib
import math
import queue
import warnings
from collections import Counter
from concurrent.futures import CancelledError, Future
from functools import partial
from itertools import groupby
from weakref import WeakKeyDictionary

from splitcount import _core
from splitcount._estimation.log import log
from splitcount._estimation.plan import Plan, Record, Replicator
from splitcount._model.errors import InputError, SplitcountWarning
from splitcount._model.wording import plural
from splitcount._workers.batches import Batch, Slot, records_in
from splitcount._workers.checkpoint import Checkpoint, this_build
from splitcount._workers.executors import ExecutorWorkers, OutOfReach
from splitcount._workers.tasks import Workers

# A round is cut into this many tasks, within bounds of about a tenth of a second and two seconds.
_TASKS_IN_A_ROUND = 32
_TASK_STEPS = (2e7, 4e8)
_POLL_SECONDS = 0.05


class Spread(Replicator):
    """A record is a function of its plan and its index, so where it was made does not change the result."""

    def __init__(self, workers: Workers | None, checkpoint: Checkpoint | None, control: _core.Control) -> None:
        self._workers, self._checkpoint, self._control = workers, checkpoint, control
        self._stored = checkpoint.offsets if checkpoint else {}
        self._names, self._namesakes = WeakKeyDictionary[Plan, str](), Counter[str]()
        self._ready: dict[Slot, Record] = {}
        self._awaited: set[Slot] = set()
        self._running: dict[Future[bytes], tuple[Plan, Batch]] = {}
        self._ended = queue.SimpleQueue[tuple[Future[bytes], InputError | None]]()
        self._has_warned = False
        if self._stored:
            log(control, f"the checkpoint holds {plural(len(self._stored), 'replicate')}")

    def expect(self, plan: Plan, indices: range, draws: int) -> None:
        missing, (least, most) = self._missing(plan, indices, draws), _TASK_STEPS
        if self._workers is None or not missing:
            return
        steps = min(max(len(indices) * plan.steps / _TASKS_IN_A_ROUND, least), most)
        size = math.ceil(steps / max(plan.steps, 1))
        batches = [
            each._replace(start=start, stop=min(start + size, each.stop))
            for each in missing
            for start in range(each.start, each.stop, size)
        ]
        log(self._control, f"sent {plural(len(batches), 'task')} of {min(size, len(indices)) * plan.steps:.1e} steps")
        for batch in batches:
            self._submit(plan, batch)

    def records(self, plan: Plan, indices: range, draws: int, control: _core.Control) -> list[Record]:
        self.expect(plan, indices, draws)
        slots = Batch(self._name(plan), draws, indices.start, indices.stop).slots
        for slot in slots:
            while slot in self._awaited:
                with contextlib.suppress(queue.Empty):
                    self._collect(*self._ended.get(timeout=_POLL_SECONDS))
                control.poll()
            if slot not in self._ready and self._checkpoint and slot in self._stored:
                self._ready |= records_in(self._checkpoint.line_of(slot))
        for batch in self._missing(plan, indices, draws):
            self._keep(line := batch.run(plan, control))
            self._ready |= records_in(line)
        return [self._ready.pop(slot) for slot in slots]

    def close(self) -> None:
        for future in self._running:
            future.cancel()

    def _name(self, plan: Plan) -> str:
        if plan not in self._names:
            # A side that is measured a second time has the same keys.
            self._namesakes[stem := f"{plan.method}/{plan.key.seed():x}/{plan.steps:.0f}"] += 1
            self._names[plan] = f"{stem}/{self._namesakes[stem]}"
        return self._names[plan]

    def _missing(self, plan: Plan, indices: range, draws: int) -> list[Batch]:
        """The stretches of these replicates that nobody has made or is making."""
        name, places = self._name(plan), (self._ready, self._awaited, self._stored)
        groups = groupby(indices, lambda index: any((name, draws, index) in place for place in places))
        stretches = [list(group) for is_known, group in groups if not is_known]
        return [Batch(name, draws, each[0], each[-1] + 1) for each in stretches]

    def _submit(self, plan: Plan, batch: Batch) -> None:
        assert self._workers is not None
        try:
            future = self._workers.submit(plan, partial(_work, batch, this_build(), self._control.seconds_left))
        except Exception as error:  # a broken executor refuses every task
            future = Future()
            future.set_exception(error)
        self._running[future] = plan, batch
        self._awaited.update(batch.slots)
        future.add_done_callback(self._on_end)

    def _on_end(self, future: Future[bytes]) -> None:
        """On the executor's thread, so that a batch is kept even while the run's own is busy."""
        failure = None
        try:
            if not future.cancelled() and future.exception() is None:
                self._keep(future.result())
        except InputError as error:
            failure = error
        self._ended.put((future, failure))

    def _keep(self, line: bytes) -> None:
        if self._checkpoint:
            self._checkpoint.add(line)

    def _collect(self, future: Future[bytes], failure: InputError | None) -> None:
        if failure:
            raise failure
        plan, batch = self._running.pop(future)
        self._awaited.difference_update(batch.slots)
        error = CancelledError("the executor dropped the task") if future.cancelled() else future.exception()
        if error is None:
            self._ready |= records_in(future.result())
        elif isinstance(error, OutOfReach) and isinstance(self._workers, ExecutorWorkers):
            self._workers.stop_sharing_files()
            self._submit(plan, batch)
        elif not (self._has_warned or isinstance(error, _core.OutOfTime)):
            text = f"A worker failed, so its replicates are made here. {type(error).__name__}: {error}"
            warnings.warn(text, SplitcountWarning, stacklevel=2)
            self._has_warned = True


def _work(batch: Batch, build: str, seconds: float, plan: Plan) -> bytes:
    if build != this_build():
        raise InputError(f"it has splitcount {this_build()}, and not {build}. Install the same on every machine")
    return batch.run(plan, _core.Control(1, seconds))
