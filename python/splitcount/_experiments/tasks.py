"""One run, as a worker does it."""

from __future__ import annotations

import warnings
from collections.abc import Mapping
from typing import Any, NamedTuple

from splitcount._jobs.count import count
from splitcount._model.errors import InputError, SplitcountWarning
from splitcount._model.problem import Problem
from splitcount._model.result_row import Figures, figures_of
from splitcount._model.settings import Method


class Task(NamedTuple):
    method: Method
    options: Mapping[str, Any]
    seed: int
    threads: int


class Reply(NamedTuple):
    figures: Figures | None = None
    result_json: bytes = b"null"
    error: str | None = None

    @classmethod
    def of_failure(cls, error: BaseException) -> Reply:
        return cls(error=str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}")


def perform(problem: Problem, task: Task) -> Reply:
    # The experiment warns once for all its runs. `catch_warnings` would not be safe among threads.
    warnings.filterwarnings("ignore", category=SplitcountWarning, module=__name__)
    try:
        result = count(problem, task.method, seed=task.seed, threads=task.threads, progress=False, **task.options)
        return Reply(figures_of(result), result.to_json().encode())
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in Rust is not an Exception
        return Reply.of_failure(error)
