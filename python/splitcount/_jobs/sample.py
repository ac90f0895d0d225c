"""`sample`, and the stream of batches behind it."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np

from splitcount import _core
from splitcount._estimation.drawing import audited_sampler
from splitcount._jobs.batches import MOST_DRAWS, by_doubling, by_the_clock
from splitcount._jobs.options import checked_problem, checked_seed, start_control
from splitcount._jobs.progress import Progress, watch
from splitcount._kinds import kind_of
from splitcount._kinds.kind import Kind
from splitcount._model.checks import whole_number
from splitcount._model.conditions import Given
from splitcount._model.continuing import Continuing
from splitcount._model.errors import SamplingError, SplitcountWarning
from splitcount._model.memory import require_memory
from splitcount._model.part import Draws, Part, Sampler
from splitcount._model.problem import Problem


def sample(
    problem: Problem,
    n: int,
    *,
    given: Given = None,
    seed: int | None = None,
    threads: int | None = None,
    time_limit: float | None = 600,
    progress: Progress = None,
) -> Draws:
    """Draw `n` near-uniform, near-independent solutions.

    The array is (n, variables) for formulas, factor graphs and linear systems, (n, rows, columns) for tables and
    (n, edges, 2) for graphs. With a projection, the draws are uniform over the projected models, and hold only the
    shown columns. With weights or tables, they are in proportion to those.
    Formulas and 0/1 tables come as int8: widen them before a matrix product, or use `randomize`.
    `progress` may be a function of the draws made and the draws asked for. The other arguments are as in `count`.

    Raises:
        InputError: An argument cannot be used.
        SamplingError: There is no solution, or time ran out. Its `partial` attribute holds the draws made.
        KeyboardInterrupt: Its `partial` attribute holds them too.

    Draws that cannot be vouched for give a `SplitcountWarning`.
    """
    problem = checked_problem(problem, given)
    n = whole_number("n", n, 0, MOST_DRAWS)
    batches = stream(problem, n, seed=seed, threads=threads, time_limit=time_limit, progress=progress)
    return gathered(batches, kind_of(problem).no_draws(), n)


def gathered(batches: Iterator[Draws], none: Draws, n: int) -> Draws:
    """In one array like `none`. Whatever cuts them short gets those that were made."""
    require_memory(n * _draw_bytes(none), f"{n:,} draws", "Make them in batches, or stream them from the command.")
    draws, made = np.empty((n, *none.shape[1:]), dtype=none.dtype), 0
    try:
        for batch in batches:
            draws[made : made + len(batch)] = batch
            made += len(batch)
    except (SamplingError, KeyboardInterrupt) as error:
        error.partial = draws[:made].copy()  # type: ignore[union-attr]
        raise
    return draws


def stream(
    problem: Problem, n: int, *, seed: int | None, threads: int | None, time_limit: float | None, progress: Progress
) -> Iterator[Draws]:
    """The draws of `sample`, in batches whose size does not grow with `n`."""
    kind, n = kind_of(checked_problem(problem)), whole_number("n", n, 0, MOST_DRAWS)
    key, made = _core.Key(checked_seed(seed)), 0
    with watch(progress) as watcher:
        control = start_control(threads, time_limit, watcher)
        try:
            watcher.update("preparing")
            reduction = kind.reduce(control, sampling=True)
            if reduction.factor == 0 or reduction.lift is None:
                raise SamplingError(" ".join(["There is no solution to draw.", *reduction.notes]))
            samplers = [_sampler(kind, part, key.child(0).child(i), control) for i, part in enumerate(reduction.parts)]
            if doubt := next((doubt for _, doubt in samplers if doubt), None):
                warnings.warn(f"The draws may not be uniform or independent. {doubt}", SplitcountWarning, stacklevel=4)
            continuing = bool(samplers) and all(isinstance(sampler, Continuing) for sampler, _ in samplers)
            for size in (by_the_clock if continuing else by_doubling)(n, _draw_bytes(kind.no_draws()), control):
                batch_key = key.child(1).child(made)
                parts = [sampler(size, batch_key.child(index)) for index, (sampler, _) in enumerate(samplers)]
                yield reduction.lift(parts, size, np.random.default_rng(batch_key.seed()))
                made += size
                watcher.update_draws(made, n)
        except _core.OutOfTime:
            raise out_of_time(time_limit, made, n) from None


def out_of_time(time_limit: float | None, made: int, n: int) -> SamplingError:
    return SamplingError(f"The time limit of {time_limit:g} s ran out after {made:,} of {n:,} draws.")


def _sampler(kind: Kind[Any, Any], part: Part, key: _core.Key, control: _core.Control) -> tuple[Sampler, str | None]:
    """The best way to draw solutions of a part, and the reason if it cannot be vouched for."""
    entries = [entry for entry in kind.portfolio if entry.can_draw]
    return kind.walk(part, key.child(0), control) or audited_sampler(part, entries, key.child(1), control)


def _draw_bytes(none: Draws) -> int:
    return int(np.prod(none.shape[1:])) * none.itemsize
