"""The arguments that counting, sampling and experiments share, checked."""

from __future__ import annotations

import math
import os
from contextvars import ContextVar

from splitcount import _core
from splitcount._jobs.progress import Watcher
from splitcount._kinds import KINDS
from splitcount._model.checks import real_number, shown, whole_number
from splitcount._model.errors import InputError
from splitcount._model.problem import Problem

MOST_THREADS = 1024
_MOST_REPLICATES = 10**9

seconds_spent = ContextVar("seconds_spent", default=0.0)
"""Of the time limit, before the run starts. The command's limit covers the reading of its file."""


def checked_problem(problem: object, given: object = None) -> Problem:
    if isinstance(problem, Problem):
        return problem if given is None else problem._given(given)
    hint = "Open a file with splitcount.read" if isinstance(problem, str | os.PathLike) else "Make one of those"
    *others, last = (entry.problem_class for entry in KINDS.values())
    kinds = f"{', '.join(others)} or {last}"
    raise InputError(f"problem must be a {kinds}, not {shown(problem)}. {hint} first")


def checked_seed(seed: object) -> int:
    return int.from_bytes(os.urandom(4), "big") if seed is None else whole_number("seed", seed, 0, 2**64 - 1)


def checked_goal(rel_error: object, confidence: object, replicates: object) -> tuple[float, float, int | None]:
    return (
        real_number("rel_error", rel_error, 0, 1),
        real_number("confidence", confidence, 0, 1),
        None if replicates is None else whole_number("replicates", replicates, 1, _MOST_REPLICATES),
    )


def checked_time_limit(time_limit: object) -> float | None:
    unlimited = time_limit is None or (isinstance(time_limit, float) and time_limit == math.inf)
    return None if unlimited else real_number("time_limit", time_limit, 0)


def start_control(threads: object, time_limit: object, watcher: Watcher) -> _core.Control:
    """Start a run's threads and its clock."""
    seconds = (checked_time_limit(time_limit) or math.inf) - seconds_spent.get()
    if threads is None:
        threads = _core.available_cores()
    return _core.Control(whole_number("threads", threads, 1, MOST_THREADS), seconds, watcher.poll)
