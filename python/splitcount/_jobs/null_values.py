"""A statistic's values on the draws of its null, a batch at a time."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain
from typing import Any, TypeAlias

from numpy.typing import NDArray

from splitcount import _core
from splitcount._jobs.batches import by_the_clock
from splitcount._jobs.null_draws import batches
from splitcount._nulls.chains import AIMED_STREAM, Chains, null_of, tails_of
from splitcount._nulls.functions import Function
from splitcount._nulls.named import Named

Batches: TypeAlias = Iterator[NDArray[Any]]

AIMED_CHAIN = 111
"""The aimed draws that follow one whole draw."""
_MOST_VALUES_IN_A_CHAIN = 1 << 21


def drawer(
    chains: Chains, statistic: Named | Function, may_aim: bool, control: _core.Control
) -> Callable[[range], Batches]:
    """Aimed draws renew only the rows that the statistic reads. They are quick, but give no exact test."""
    if isinstance(statistic, Function):
        return partial(_of_a_function, chains, statistic, control)
    if may_aim and AIMED_CHAIN * statistic.observed.size <= _MOST_VALUES_IN_A_CHAIN:
        tails, key = tails_of(chains, control), _core.Key(chains.seed).child(AIMED_STREAM)
        if spacing := tails.aimed_spacing(key, control):
            return partial(_aimed, tails, statistic, spacing, key, control)
    return partial(_whole, null_of(chains, control), statistic, control)


def _of_a_function(chains: Chains, function: Function, control: _core.Control, draws: range) -> Batches:
    each = chain.from_iterable(batches(null_of(chains, control), chains.observed, draws, control))
    return (function.of_draw(entries, f"draw {it:,}")[None] for it, entries in enumerate(each, draws.start + 1))


def _whole(null: _core.Null, statistic: Named, control: _core.Control, draws: range) -> Batches:
    first = draws.start
    for size in by_the_clock(len(draws), statistic.observed.nbytes, control):
        yield statistic.shaped(null.values(statistic.core, first, size, control))
        first += size


def _aimed(
    tails: _core.Tails, statistic: Named, spacing: int, key: _core.Key, control: _core.Control, draws: range
) -> Batches:
    """The draws start at a whole chain."""
    firsts = draws[::AIMED_CHAIN]
    for batch in range(0, len(firsts), control.threads):
        chains = [(it // AIMED_CHAIN, min(AIMED_CHAIN, draws.stop - it)) for it in firsts[batch:][: control.threads]]
        yield statistic.shaped(tails.aimed_values(chains, spacing, key, control))
