"""`count`: checks its arguments, runs the search, and reports however that ends."""

from __future__ import annotations

import warnings

from . import _core
from ._errors import InputError, SplitcountWarning
from ._methods.settings import METHOD_NAMES, Method, method_name
from ._options import checked_goal, checked_problem, checked_seed, start_control
from ._problems import Problem
from ._progress import Progress, watch
from ._result import TRUSTED_STATUSES, Result
from ._rounds import Goal
from ._run import Run


def count(
    problem: Problem,
    method: Method = "auto",
    *,
    rel_error: float = 0.05,
    confidence: float = 0.95,
    time_limit: float | None = 600,
    replicates: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> Result:
    """Count the solutions of a problem: exactly where that is cheap, and else with an interval.

    Args:
        problem: What to count, from `read` or one of the problem classes.
        method: A method's name, or a settings object such as `Splitting(...)` or `Classic(...)`.
        rel_error: The half-width of the interval to aim for, over the estimate.
        confidence: The chance that the interval holds the count.
        time_limit: Seconds after which to return what there is. None is no limit.
        replicates: Fixes the work. The status then says whether that reached `rel_error`.
        seed: One seed gives one result on any number of threads, unless the time limit cuts in.
        threads: All cores by default.
        progress: Whether to show a bar, or a function to call with each result so far.

    Raises:
        InputError: An argument cannot be used.
        KeyboardInterrupt: Its `partial` attribute holds the result so far.

    A status other than `exact` or `converged` also gives a `SplitcountWarning`.
    """
    problem = checked_problem(problem)
    check_fit(method, problem)
    goal = Goal(*checked_goal(rel_error, confidence, replicates))
    with watch(progress) as watcher:
        run = Run(problem, method, goal, checked_seed(seed), start_control(threads, time_limit, watcher), watcher)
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


def check_fit(method: Method, problem: Problem) -> None:
    if method_name(method) == "importance" and problem._kind in ("cnf", "linear"):
        others = ", ".join(name for name in METHOD_NAMES if name != "importance")
        raise InputError(f"method importance is for tables and graphs. For this problem, use one of {others}")
