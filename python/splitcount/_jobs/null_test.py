"""`null_test`."""

from __future__ import annotations

import warnings
from collections.abc import Callable
from itertools import chain
from typing import Any

import numpy as np

from splitcount import _core
from splitcount._jobs.batches import MOST_DRAWS, by_the_clock
from splitcount._jobs.null_draws import ONE_MEMBER, Settings, batches, mixing_doubts, start_null
from splitcount._jobs.options import start_control
from splitcount._jobs.progress import Progress, Watcher, watch
from splitcount._model.checks import shown, whole_number
from splitcount._model.errors import InputError, SamplingError, SplitcountWarning
from splitcount._nulls.functions import Function
from splitcount._nulls.intake import take_in
from splitcount._nulls.labels import Labels
from splitcount._nulls.named import named_statistic, observed_value
from splitcount._nulls.observed import Observed
from splitcount._nulls.result import NullTest
from splitcount._nulls.tally import ALTERNATIVES, RunningTally, Tally

_CONSTANT = "The statistic was the same in every draw, so there is no effect size."


def null_test(
    observed: Any,
    statistic: str | Callable[[Any], Any],
    n: int = 9999,
    *,
    alternative: str = "two-sided",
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

    The p-value is valid however well the chain mixes (Besag and Clifford, 1989).

    Args:
        observed: A DataFrame, an array, a sparse matrix, a NetworkX or igraph graph, or the path of a file.
        statistic: "c-score", "nodf" or "chi-square" for a table, and "triangles", "assortativity" or "reciprocity"
            for a network. Or a function of one draw of `randomize`, which returns a number, an array, a Series,
            a DataFrame or a dict.
        n: The number of draws. The least p-value is 1 / (n + 1), doubled for two sides.
        alternative: "two-sided", "greater" or "less".
        time_limit: In seconds. If it runs out, the result is of the draws made so far, with a `SplitcountWarning`.
        progress: By default, a bar shows on a terminal or in a notebook after a second.

    The other arguments are those of `randomize`.

    Raises:
        InputError: An argument cannot be used, or the statistic does not fit the data or is NaN.
        SamplingError: Time ran out before the first draw.
        KeyboardInterrupt: Its `partial` attribute holds the test of the draws so far, if there were any.
    """
    settings = Settings.checked(seed, threads, time_limit, rounds)
    test, doubts = run_test(
        take_in(observed, keep, strata, forbidden, reading), statistic, n, alternative, settings, progress
    )
    for doubt in doubts:
        warnings.warn(doubt, SplitcountWarning, stacklevel=2)
    return test


def run_test(
    observed: Observed, statistic: Any, n: object, alternative: object, settings: Settings, progress: Progress
) -> tuple[NullTest, list[str]]:
    """The test, and those of its notes that are reasons to doubt it."""
    if not isinstance(alternative, str) or alternative not in ALTERNATIVES:
        raise InputError(f"alternative must be one of {', '.join(ALTERNATIVES)}, not {shown(alternative)}")
    if not isinstance(statistic, str) and not callable(statistic):
        raise InputError(f"statistic must be a name or a function, not {shown(statistic)}")
    with watch(progress) as watcher:
        run = _Run(observed, whole_number("n", n, 1, MOST_DRAWS), settings, watcher)
        try:
            (run.by_name if isinstance(statistic, str) else run.by_function)(statistic)
        except _core.OutOfTime:
            run.doubts.append(settings.out_of_time(run.made, run.n))
            if not run.made:
                raise SamplingError(run.doubts[-1]) from None
        except KeyboardInterrupt as interrupt:
            run.doubts.append(f"Interrupted after {run.made:,} of {run.n:,} draws.")
            interrupt.partial = run.result(alternative) if run.made else None  # type: ignore[attr-defined]
            raise
    return run.result(alternative), run.doubts


class _Run:
    def __init__(self, observed: Observed, n: int, settings: Settings, watcher: Watcher) -> None:
        self._observed, self.n, self._settings, self._watcher = observed, n, settings, watcher
        self._control = start_control(settings.threads, settings.time_limit, watcher)
        self._name, self._labels, self._tally, self._rounds = "", Labels(), Tally(np.array(0.0)), 0
        self.doubts: list[str] = []
        watcher.update("preparing")

    @property
    def made(self) -> int:
        return self._tally.n

    def by_name(self, name: str) -> None:
        self._name = name = name.lower().replace("_", "-")
        statistic = named_statistic(name, self._observed)
        self._tally = Tally(np.array(observed_value(name, statistic, self._observed, self._control)))
        null, made = self._start(), 0
        for size in by_the_clock(self.n, 8, self._control):
            self._tally.add(null.values(statistic, made, size, self._control))
            made += size
            self._watcher.update_draws(made, self.n)

    def by_function(self, given: Callable[[Any], Any]) -> None:
        function = Function(given, self._observed)
        self._name, self._labels = function.name, function.labels
        self._tally = (RunningTally if function.observed.ndim else Tally)(function.observed)
        draws = chain.from_iterable(batches(self._start(), self._observed, self.n, self._control))
        for index, entries in enumerate(draws):
            self._tally.add(function.of_draw(entries, index)[None])
            self._watcher.update_draws(index + 1, self.n)

    def _start(self) -> _core.Null:
        null = start_null(self._observed, self._settings, self._control)
        self._rounds = null.rounds
        self.doubts += mixing_doubts(null)
        return null

    def result(self, alternative: str) -> NullTest:
        observed, figures = self._observed, self._tally.figures(alternative)
        spread = [_CONSTANT] * bool((figures.null_sd == 0).all()) if self._rounds else [ONE_MEMBER]
        return NullTest(
            _figures=figures,
            _labels=self._labels,
            null_distribution=self._tally.distribution(),
            n=self.made,
            statistic_name=self._name,
            alternative=alternative,
            keep=observed.keep,
            rounds=self._rounds,
            seed=self._settings.seed,
            problem={"kind": observed.kind, "description": observed.description, "source": observed.source},
            notes=(*observed.notes, *observed.remarks, *spread, *self.doubts),
        )
