"""`randomize`."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from itertools import chain
from typing import Any

from splitcount import _core
from splitcount._jobs.batches import MOST_DRAWS
from splitcount._jobs.null_draws import ONE_MEMBER, Settings, batches, mixing_doubts, start_null
from splitcount._jobs.options import start_control
from splitcount._jobs.progress import Progress, watch
from splitcount._model.checks import whole_number
from splitcount._model.errors import SamplingError, SplitcountWarning
from splitcount._nulls.intake import take_in
from splitcount._nulls.observed import Observed


def randomize(
    observed: Any,
    n: int,
    *,
    keep: str = "presence",
    strata: Any = None,
    forbidden: Any = (),
    seed: int | None = None,
    threads: int | None = None,
    time_limit: float | None = None,
    progress: Progress = False,
    rounds: int | None = None,
    **reading: Any,
) -> Iterator[Any]:
    """Yield `n` random tables with the margins of `observed`, or networks with its degrees, one at a time.

    Args:
        observed: A DataFrame, an array, a sparse matrix, a NetworkX or igraph graph, or the path of a file. Each draw
            is of the same type, with the same labels or nodes. Edges have no attributes.
        n: How many. Memory does not grow with it.
        keep: "presence" for 0/1 tables and networks. "counts" for tables of whole numbers, all equally likely.
            "individuals" for those of Fisher's test. "rows" or "columns" for 0/1 tables with only those sums.
            "mutual" for digraphs that keep each node's mutual arcs too. "connected" for connected graphs.
        strata: A group for each row of a table, or the name of the column that gives it. Margins are kept in each.
        forbidden: The cells, or the pairs of nodes, that must stay empty: pairs, or a boolean mask.
        seed: One seed gives the same draws here and in `null_test`, whatever `n` and `threads` are.
        threads: By default, all the cores.
        time_limit: In seconds from when the first draw is asked for, the caller's own work included.
        progress: True for a bar, or a function of the draws made and the draws asked for.
        rounds: The length of each draw's chain. By default a pilot measures what it needs.
        reading: For a file, the options of `read`.

    Raises:
        InputError: An argument cannot be used. It is raised at once, and not with the first draw.
        SamplingError: Time ran out.

    Whatever the draws leave out of the data, such as abundances or loops, gives a `SplitcountWarning`.
    """
    n, settings = whole_number("n", n, 0, MOST_DRAWS), Settings.checked(seed, threads, time_limit, rounds)
    data = take_in(observed, keep, strata, forbidden, reading)
    for note in data.notes:
        warnings.warn(note, SplitcountWarning, stacklevel=2)
    return _draws(data, n, settings, progress) if n else iter(())


def _draws(observed: Observed, n: int, settings: Settings, progress: Progress) -> Iterator[Any]:
    made = 0
    with watch(progress) as watcher:
        control = start_control(settings.threads, settings.time_limit, watcher)
        try:
            watcher.update("preparing")
            null = start_null(observed, settings, control)
            for doubt in mixing_doubts(null) if null.rounds else [ONE_MEMBER]:
                warnings.warn(doubt, SplitcountWarning, stacklevel=2)
            for entries in chain.from_iterable(batches(null, observed, range(n), control)):
                made += 1
                watcher.update_draws(made, n)
                yield observed.rebuild(entries)
        except _core.OutOfTime:
            raise SamplingError(settings.out_of_time(made, n)) from None
