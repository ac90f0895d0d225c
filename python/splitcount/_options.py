"""The arguments that counting and sampling share, checked."""

from __future__ import annotations

import math
import os
import secrets

from . import _core
from ._arguments import real_number, shown, whole_number
from ._errors import InputError
from ._problems import Problem
from ._progress import Watcher

MOST_THREADS = 1024


def checked_problem(problem: object) -> Problem:
    if isinstance(problem, Problem):
        return problem
    hint = "Open a file with splitcount.read" if isinstance(problem, str | os.PathLike) else "Make one of those"
    kinds = "CNF, DegreeSequence, DirectedDegreeSequence, Margins or LinearSystem"
    raise InputError(f"problem must be a {kinds}, not {shown(problem)}. {hint} first")


def checked_seed(seed: object) -> int:
    return secrets.randbits(32) if seed is None else whole_number("seed", seed, 0, 2**64 - 1)


def start_control(threads: object, time_limit: object, watcher: Watcher) -> _core.Control:
    """Start a run's threads and its clock."""
    unlimited = time_limit is None or (isinstance(time_limit, float) and time_limit == math.inf)
    seconds = math.inf if unlimited else real_number("time_limit", time_limit, 0)
    if threads is None:
        threads = _core.available_cores()
    return _core.Control(whole_number("threads", threads, 1, MOST_THREADS), seconds, watcher.poll)
