"""Exact counts of tables and graphs, by dynamic programming."""

from __future__ import annotations

from .._core import Control, count_margins
from .._parts import Graph, Table


def count_table(part: Table, budget: int | None, control: Control) -> int | None:
    """None if the count would pass `budget` steps, or the cap on memory."""
    return count_margins(part, budget, control)


def count_graph(part: Graph, budget: int | None, control: Control) -> int | None:
    """None if the count would pass `budget` steps, or the cap on memory."""
    return count_margins(part, budget, control)
