"""`prepare`: compiles a problem once, and then answers under many conditions."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from splitcount import _core
from splitcount._estimation.replicates import Goal
from splitcount._estimation.verdict import Verdict
from splitcount._jobs.batches import MOST_DRAWS, by_doubling
from splitcount._jobs.count import count
from splitcount._jobs.marginals import checked_absolute_goal, marginals
from splitcount._jobs.options import checked_goal, checked_problem, checked_seed, start_control
from splitcount._jobs.progress import Progress, Watcher, watch
from splitcount._jobs.sample import gathered, out_of_time, sample
from splitcount._kinds import kind_of
from splitcount._marginals.result import Marginals
from splitcount._model.checks import whole_number
from splitcount._model.compilation import Compilation
from splitcount._model.conditions import Given
from splitcount._model.errors import SamplingError
from splitcount._model.part import Draws
from splitcount._model.problem import Problem
from splitcount._model.result import Result
from splitcount._model.settings import Method


def prepare(
    problem: Problem, *, time_limit: float | None = 60, threads: int | None = None, progress: Progress = None
) -> Prepared:
    """Simplify and compile a formula once, so that `count`, `marginals` and `sample` are quick under any `given`.

    It gives up on compiling after `time_limit` seconds, or once that is plainly out of reach. The model's methods then
    work as the functions do, as they do for any other kind of problem.
    """
    kind, compilation = kind_of(checked_problem(problem)), None
    with watch(progress) as watcher, contextlib.suppress(_core.OutOfTime):
        control = start_control(threads, time_limit, watcher)
        watcher.update("compiling")
        compilation = kind.compiled(control)
    return Prepared(problem, compilation)


class Prepared:
    """Each method takes and returns what the function of its name does. No call changes the model."""

    def __init__(self, problem: Problem, compilation: Compilation | None) -> None:
        self._problem, self._compilation = problem, compilation

    def count(self, method: Method = "auto", *, given: Given = None, **options: Any) -> Result:
        every, (compilation, literals, given) = _with_defaults(count, options), self._condition(method, given)
        if compilation is not None:
            goal = Goal(*checked_goal(every["rel_error"], every["confidence"], every["replicates"]))
            with watch(every["progress"]) as watcher, contextlib.suppress(_core.OutOfTime):
                control = _on_one_thread(every, watcher)
                # A weighted count of 0 also says whether there are models, which the function finds out.
                if (found := compilation.count(literals, control)) or not self._problem._is_weighted:
                    problem, seed = checked_problem(self._problem, given), checked_seed(every["seed"])
                    result = Verdict(problem, "exact", goal, seed, control, "").exact(found, (), {})
                    watcher.update("done", 1.0, result)
                    return result
        return count(self._problem, method, given=given, **options)

    def marginals(self, method: Method = "auto", *, given: Given = None, **options: Any) -> Marginals:
        every, (compilation, literals, given) = _with_defaults(marginals, options), self._condition(method, given)
        if compilation is not None:
            goal = checked_absolute_goal(every["abs_error"], every["confidence"], every["replicates"])
            with watch(every["progress"]) as watcher, contextlib.suppress(_core.OutOfTime):
                control = _on_one_thread(every, watcher)
                if compilation.count(literals, control):
                    values = compilation.marginals(literals, control)
                    result = Marginals(
                        status="exact",
                        values=values,
                        errors=np.zeros_like(values),
                        names=compilation.names,
                        method="exact",
                        confidence=goal.confidence,
                        seed=checked_seed(every["seed"]),
                        seconds=control.seconds,
                        problem=checked_problem(self._problem, given)._record(),
                        notes=self._problem._notes,
                    )
                    watcher.update("done", 1.0, result)
                    return result
        return marginals(self._problem, method, given=given, **options)

    def sample(self, n: int, *, given: Given = None, **options: Any) -> Draws:
        every, (compilation, literals, given) = _with_defaults(sample, options), self._condition("auto", given)
        if compilation is None:
            return sample(self._problem, n, given=given, **options)
        n, key = whole_number("n", n, 0, MOST_DRAWS), _core.Key(checked_seed(every["seed"]))

        def batches() -> Iterator[Draws]:
            made = 0
            with watch(every["progress"]) as watcher:
                control = start_control(every["threads"], every["time_limit"], watcher)
                try:
                    if not compilation.count(literals, control):
                        raise SamplingError("There is no solution to draw.")
                    for size in by_doubling(n, 8 * len(compilation.names), control):
                        yield compilation.draw(literals, size, key.child(made), control)
                        watcher.update_draws(made := made + size, n)
                except _core.OutOfTime:
                    raise out_of_time(every["time_limit"], made, n) from None

        return gathered(batches(), kind_of(self._problem).no_draws(), n)

    def _condition(self, method: Method, given: Given) -> tuple[Compilation | None, list[int], Given]:
        """The compilation if it can answer, its literals, and `given` in a form that can be read again."""
        if self._compilation is None or method not in ("auto", "exact"):
            return None, [], given
        if given is None:
            return self._compilation, [], None
        literals = self._compilation.literals(given)
        return (self._compilation if self._compilation.keeps(literals) else None), literals, literals

    def __reduce__(self) -> tuple[Any, ...]:
        """It is compiled again where it is opened."""
        return prepare, (self._problem,)

    def __repr__(self) -> str:
        return f"<prepared {self._problem._describe()}, {'' if self._compilation else 'not '}compiled>"


prepare.__module__ = "splitcount"


def _with_defaults(function: Callable[..., object], options: dict[str, Any]) -> dict[str, Any]:
    defaults = function.__kwdefaults__ or {}
    if strays := options.keys() - defaults.keys():
        raise TypeError(f"{function.__name__}() got an unexpected keyword argument {min(strays)!r}")
    return defaults | options


def _on_one_thread(options: dict[str, Any], watcher: Watcher) -> _core.Control:
    """A pass has no use for more, and starting them would take as long."""
    return start_control(1 if options["threads"] is None else options["threads"], options["time_limit"], watcher)
