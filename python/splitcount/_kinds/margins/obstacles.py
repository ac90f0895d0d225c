"""Why no table, graph or digraph has the sums that were asked for, in words."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from splitcount._kinds.margins.cells import Indices, complement
from splitcount._kinds.margins.part import Table


class Infeasible(Exception):
    """The message is the reason."""


@dataclass(frozen=True)
class Words:
    """What a kind of problem calls the parts of its table."""

    solution: str
    lines: tuple[str, str]
    sums: tuple[str, str]
    totals: tuple[str, str]
    ones: str
    zeros: str
    givers: str
    theorem: str


def check_lines(table: Table, words: Words) -> None:
    """The totals must agree, and each sum must fit in its line."""
    across, down = sum(table.rows.tolist()), sum(table.columns.tolist())
    if across != down:
        raise Infeasible(f"the {words.totals[0]} add up to {across} and the {words.totals[1]} to {down}")
    zeros = complement(table)
    for side, (sums, spare) in enumerate([(table.rows, zeros.rows), (table.columns, zeros.columns)]):
        if spare.min(initial=0) < 0:
            line = int(spare.argmin())
            raise Infeasible(
                f"{words.lines[side]} {line} (counting from 0) has {words.sums[side]} {sums[line]}, "
                f"but room for only {sums[line] + spare[line]}"
            )


def describe_shortage(table: Table, starved: Indices, units: str, words: Words) -> str:
    """The rows in `starved` need more than the columns can give them: a cut that stops the flow."""
    banned = table.forbidden[np.isin(table.forbidden[:, 0], starved), 1]
    supply = np.minimum(table.columns, len(starved) - np.bincount(banned, minlength=len(table.columns))).sum()
    return (
        f"the {words.totals[0]} at {first_few(starved)} (counting from 0) call for {table.rows[starved].sum()} "
        f"{units}, but {words.givers} can give them only {supply} ({words.theorem})"
    )


def first_few(lines: NDArray[Any]) -> str:
    return ", ".join(map(str, lines[:8])) + (f" and {len(lines) - 8} more" if len(lines) > 8 else "")
