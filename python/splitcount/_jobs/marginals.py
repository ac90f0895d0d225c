"""`marginals`: checks its arguments, runs, and reports however that ends."""

from __future__ import annotations

import contextlib
import os
import warnings
from typing import TYPE_CHECKING, Any

from splitcount import _core
from splitcount._estimation.replicates import Goal
from splitcount._jobs.marginals_run import NO_SOLUTION, Run
from splitcount._jobs.options import checked_goal, checked_problem, start_control
from splitcount._jobs.progress import Progress, watch
from splitcount._jobs.spreading import spreading
from splitcount._kinds import kind_of
from splitcount._kinds.kind import Kind
from splitcount._marginals.result import Marginals
from splitcount._model.checks import real_number
from splitcount._model.conditions import Given
from splitcount._model.errors import InputError, SplitcountWarning
from splitcount._model.problem import Problem
from splitcount._model.result import TRUSTED_STATUSES
from splitcount._model.settings import Method, method_name

if TYPE_CHECKING:
    from concurrent.futures import Executor

_WITHOUT_MARGINALS = {
    "classic": "has no unbiased estimate to weigh its draws by",
    "extended-capture-recapture": "draws from only a small corner of the solutions",
    "importance": "keeps the weights of its draws, and not the draws",
    "monte-carlo": "counts its hits, and does not keep them",
}


def marginals(
    problem: Problem,
    method: Method = "auto",
    *,
    given: Given = None,
    abs_error: float = 0.01,
    confidence: float = 0.95,
    time_limit: float | None = 600,
    replicates: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
    progress: Progress = None,
    executor: Executor | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
) -> Marginals:
    """Each variable's, state's, cell's or edge's mean over the solutions: exact where that is cheap.

    `abs_error` is the half-width to aim for in every value's interval. With `given`, the means are over the solutions
    that agree with it. The other arguments are as in `count`.

    Raises:
        InputError: An argument cannot be used.
        KeyboardInterrupt: Its `partial` attribute holds the result so far.

    A status other than `exact` or `converged` also gives a `SplitcountWarning`, and so does having no solution.
    """
    kind = kind_of(checked_problem(problem, given))
    _check_fit(method_name(method), kind)
    goal = checked_absolute_goal(abs_error, confidence, replicates)
    asked: dict[str, object] = {
        "job": "marginals",
        "problem": kind.problem._hash,
        "method": str(method),
        "abs_error": goal.rel_error,
    }
    asked |= {"confidence": goal.confidence, "replicates": goal.replicates}
    with watch(progress) as watcher, contextlib.ExitStack() as stack:
        control = start_control(threads, time_limit, watcher)
        replicator, seed = stack.enter_context(spreading(executor, checkpoint, asked, seed, control))
        run = Run(kind, method, goal, seed, control, watcher, replicator)
        try:
            result = run.finish()
        except _core.OutOfTime:
            result = run.so_far(f"The time limit of {time_limit:g} s ran out")
        except KeyboardInterrupt as interrupt:
            interrupt.partial = run.so_far("The run was interrupted")  # type: ignore[attr-defined]
            raise
        watcher.update("done", 1.0, result)
    if result.status not in TRUSTED_STATUSES:
        reasons = " ".join(note for note in result.notes if note not in problem._notes)
        warnings.warn(f"The marginals are {result.status}. {reasons}", SplitcountWarning, stacklevel=2)
    elif result.values is None:
        warnings.warn(NO_SOLUTION, SplitcountWarning, stacklevel=2)
    return result


def checked_absolute_goal(abs_error: object, confidence: object, replicates: object) -> Goal:
    return Goal(real_number("abs_error", abs_error, 0), *checked_goal(0.5, confidence, replicates)[1:])


def _check_fit(name: str, kind: Kind[Any, Any]) -> None:
    fitting = ["auto", *(method for method in kind.methods if method not in _WITHOUT_MARGINALS), "exact"]
    if name not in fitting:
        why = f"gives no marginals, as it {_WITHOUT_MARGINALS[name]}" if name in kind.methods else kind.why_not(name)
        raise InputError(f"method {name} {why}. For this problem, use one of {', '.join(fitting)}")
