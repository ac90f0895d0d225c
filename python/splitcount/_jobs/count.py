"""`count`: checks its arguments, runs the search, and reports however that ends."""

from __future__ import annotations

import contextlib
import os
import warnings
from typing import TYPE_CHECKING, Any

from splitcount import _core
from splitcount._estimation.replicates import Goal
from splitcount._jobs.count_run import Run
from splitcount._jobs.options import checked_goal, checked_problem, start_control
from splitcount._jobs.progress import Progress, watch
from splitcount._jobs.spreading import spreading
from splitcount._kinds import kind_of
from splitcount._kinds.kind import Kind
from splitcount._model.conditions import Given
from splitcount._model.errors import InputError, SplitcountWarning
from splitcount._model.problem import Problem
from splitcount._model.result import TRUSTED_STATUSES, Result
from splitcount._model.settings import Method, method_name

if TYPE_CHECKING:
    from concurrent.futures import Executor


def count(
    problem: Problem,
    method: Method = "auto",
    *,
    given: Given = None,
    rel_error: float = 0.05,
    confidence: float = 0.95,
    time_limit: float | None = 600,
    replicates: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
    progress: Progress = None,
    executor: Executor | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
) -> Result:
    """Count the solutions of a problem: exactly where that is cheap, and else with an interval.

    Args:
        problem: What to count, from `read` or one of the problem classes.
        method: A method's name, or a settings object such as `Splitting(...)` or `Classic(...)`.
        given: Values of a formula's or a factor graph's variables, as a mapping or a list of literals. Only the
            solutions that agree with them count, and nothing is divided.
        rel_error: The half-width of the interval to aim for, over the estimate.
        confidence: The chance that the interval holds the count.
        time_limit: Seconds after which to return what there is. None is no limit.
        replicates: Fixes the work. The status then says whether that reached `rel_error`.
        seed: One seed gives one result on any number of threads, unless the time limit cuts in.
        threads: All cores by default.
        progress: Whether to show a bar, or a function to call with each result so far.
        executor: A Dask client or a `concurrent.futures.Executor`, to make the replicates. It is left open.
        checkpoint: A file that keeps each replicate as it ends. Those that it holds are not made again.

    Raises:
        InputError: An argument cannot be used.
        KeyboardInterrupt: Its `partial` attribute holds the result so far.

    A status other than `exact` or `converged` also gives a `SplitcountWarning`.
    """
    kind = kind_of(checked_problem(problem, given))
    _check_fit(method_name(method), kind)
    goal = Goal(*checked_goal(rel_error, confidence, replicates))
    asked: dict[str, object] = {
        "job": "count",
        "problem": kind.problem._hash,
        "method": str(method),
        "rel_error": goal.rel_error,
    }
    asked |= {"confidence": goal.confidence, "replicates": goal.replicates}
    with watch(progress) as watcher, contextlib.ExitStack() as stack:
        control = start_control(threads, time_limit, watcher)
        replicator, seed = stack.enter_context(spreading(executor, checkpoint, asked, seed, control))
        run = Run(kind, method, goal, seed, control, watcher, replicator)
        try:
            result = run.finish()
        except _core.OutOfTime:
            result = run.cut_short(f"The time limit of {time_limit:g} s ran out")
        except KeyboardInterrupt as interrupt:
            interrupt.partial = run.cut_short("The run was interrupted")  # type: ignore[attr-defined]
            raise
        watcher.update("done", 1.0, result)
    if result.status not in TRUSTED_STATUSES:
        reasons = " ".join(note for note in result.notes if note not in problem._notes)
        warnings.warn(f"The count is {result.status}. {reasons}", SplitcountWarning, stacklevel=2)
    return result


def _check_fit(name: str, kind: Kind[Any, Any]) -> None:
    fitting = ["auto", *kind.methods, "exact"]
    if name not in fitting:
        raise InputError(f"method {name} {kind.why_not(name)}. For this problem, use one of {', '.join(fitting)}")
