"""Models from the SAT solver, which does not share the chains' blind spots."""

from __future__ import annotations

from enum import IntEnum
from typing import TYPE_CHECKING

import numpy as np

from splitcount import _core

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray

    from splitcount._kinds.formula.clauses import Clauses


class Answer(IntEnum):
    """What the solver made of a query, numbered as in the Rust core."""

    FOUND = 0
    IMPOSSIBLE = 1
    UNKNOWN = 2


def find_models(
    formula: Clauses, assumptions: ArrayLike, key: _core.Key, budget: int, control: _core.Control
) -> tuple[NDArray[np.uint8], NDArray[np.uint8]]:
    """Look for a model with each DIMACS literal of `assumptions` in turn, where 0 assumes nothing.

    Returns an `Answer` for each query, and a row for each: a model where one was found, else zeros. The models are
    scattered, but not uniform. All the queries share `budget`, and earlier ones are asked first.
    """
    queries = np.asarray(assumptions, dtype=np.int32).tolist()
    answers, models = _core.find_formula_models(formula.variables, formula.literals, queries, key, budget, control)
    return answers, models.reshape(len(answers), formula.variables)
