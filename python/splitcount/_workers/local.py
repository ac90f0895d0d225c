"""Worker processes on this machine.

ProcessPoolExecutor would not do: one death breaks its whole pool, its workers outlive a killed parent, and it either
forks a threaded process or runs the user's script again.
"""

from __future__ import annotations

import contextlib
import os
import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Callable, Hashable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import IO, Any

from splitcount._workers.tasks import Reply

# Ctrl-C reaches the whole process group, and is the parent's to handle. Rarer collections make the start quicker.
_START = (
    "import gc, signal, sys; gc.set_threshold(100_000); signal.signal(signal.SIGINT, signal.SIG_IGN); "
    f"sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve()"
)
_ONE_THREAD = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_ATTEMPTS = 2


class WorkerDied(RuntimeError):
    pass


class LocalWorkers:
    """Each of `jobs` threads waits on a process of its own."""

    def __init__(self, jobs: int) -> None:
        self._threads = ThreadPoolExecutor(jobs, thread_name_prefix="splitcount-worker")
        self._processes: dict[int, _Process] = {}
        self._lock = threading.Lock()
        self._closed = False

    def submit(self, subject: Hashable, task: Callable[[Any], Reply]) -> Future[Reply]:
        return self._threads.submit(self._run, subject, task)

    def close(self) -> None:
        with self._lock:
            self._closed = True
            for process in self._processes.values():
                process.kill()
        self._threads.shutdown(cancel_futures=True)
        for process in self._processes.values():
            process.reap()

    def _run(self, subject: Hashable, task: Callable[[Any], Reply]) -> Reply:
        for _ in range(_ATTEMPTS):
            process = self._own_process()
            try:
                return process.run(subject, task)
            except (OSError, EOFError, pickle.UnpicklingError):
                exit_code = process.reap()
        raise WorkerDied(f"its process died {_ATTEMPTS} times, lastly with exit code {exit_code}")

    def _own_process(self) -> _Process:
        with self._lock:
            if self._closed:
                raise WorkerDied("the experiment has ended")
            process = self._processes.get(threading.get_ident())
            if process is None or process.reaped:
                process = self._processes[threading.get_ident()] = _Process()
            return process


class _Process:
    def __init__(self) -> None:
        command = [sys.executable, "-c", _START, *map(str, sys.path)]
        self._child = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=os.environ | _ONE_THREAD
        )
        assert self._child.stdin and self._child.stdout
        self._requests, self._replies = self._child.stdin, self._child.stdout
        self._subject: Hashable = None
        self.reaped = False

    def run(self, subject: Hashable, task: Callable[[Any], Reply]) -> Reply:
        _send(self._requests, (None if subject is self._subject else subject, task))
        self._subject = subject
        reply: Reply = pickle.load(self._replies)
        return reply

    def kill(self) -> None:
        self._child.kill()

    def reap(self) -> int:
        self.reaped = True
        self.kill()
        with contextlib.suppress(OSError):
            self._requests.close()
        self._replies.close()
        return self._child.wait()


def serve() -> None:
    """A worker's life. It ends as soon as its parent does, even within a run."""
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # a stray print must not get among the replies
    requests: queue.SimpleQueue[tuple[Hashable, Callable[[Any], object]]] = queue.SimpleQueue()

    def listen() -> None:
        try:
            while True:
                requests.put(pickle.load(sys.stdin.buffer))
        finally:
            os._exit(1)

    threading.Thread(target=listen, daemon=True).start()
    subject = None
    while True:
        new_subject, task = requests.get()
        subject = subject if new_subject is None else new_subject
        try:
            _send(replies, task(subject))
        except BrokenPipeError:
            os._exit(1)


def _send(pipe: IO[bytes], message: object) -> None:
    pickle.dump(message, pipe, pickle.HIGHEST_PROTOCOL)
    pipe.flush()
