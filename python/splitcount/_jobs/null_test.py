"""`null_test`."""

from __future__ import annotations

import warnings
from collections.abc import Callable
from typing import Any

from splitcount._jobs.null_draws import Settings
from splitcount._jobs.null_run import Question, run_test
from splitcount._jobs.progress import Progress
from splitcount._model.errors import SplitcountWarning
from splitcount._nulls.intake import take_in
from splitcount._nulls.result import NullTest


def null_test(
    observed: Any,
    statistic: str | Callable[[Any], Any],
    n: int = 9999,
    *,
    alternative: str | None = None,
    among: Any = None,
    rel_error: float | None = None,
    keep: str = "presence",
    strata: Any = None,
    forbidden: Any = (),
    seed: int | None = None,
    threads: int | None = None,
    time_limit: float | None = 600,
    progress: Progress = None,
    rounds: int | None = None,
    **reading: Any,
) -> NullTest:
    """Is the statistic of `observed` surprising among tables with its margins, or networks with its degrees?

    Without `rel_error`, the p-value is valid however well the chain mixes (Besag and Clifford, 1989).

    Args:
        observed: A DataFrame, an array, a sparse matrix, a NetworkX or igraph graph, or the path of a file.
        statistic: "c-score", "nodf", "exclusivity", "co-occurrence", "chi-square" or "fisher" for a table, and
            "triangles", "assortativity", "reciprocity" or "triads" for a network. Or a function of one draw of
            `randomize`, which returns a number, an array, a Series, a DataFrame or a dict.
        n: The number of draws. Without `rel_error`, the least p-value is 1 / (n + 1), doubled for two sides.
        alternative: "two-sided", "greater" or "less". By default it is "greater" for "chi-square", "fisher" and
            "exclusivity", and else "two-sided".
        among: The rows that "exclusivity" or "co-occurrence" reads: labels, positions or a boolean mask.
        rel_error: Estimate each p-value, however small, until its 95% interval is within this share of it. A function
            is then called a great many times. The draws stop at 999 if splitting is needed for every value anyway.
        time_limit: In seconds. If it runs out, the result is of the draws made so far, with a `SplitcountWarning`.
        progress: By default, a bar shows on a terminal or in a notebook after a second.

    The other arguments are those of `randomize`.

    Raises:
        InputError: An argument cannot be used, or the statistic does not fit the data or is NaN.
        SamplingError: Time ran out before the first draw.
        KeyboardInterrupt: Its `partial` attribute holds the test of the draws so far, if there were any.
    """
    settings = Settings.checked(seed, threads, time_limit, rounds)
    question = Question.checked(statistic, n, alternative, among, rel_error)
    test, doubts = run_test(take_in(observed, keep, strata, forbidden, reading), question, settings, progress)
    for doubt in doubts:
        warnings.warn(doubt, SplitcountWarning, stacklevel=2)
    return test
