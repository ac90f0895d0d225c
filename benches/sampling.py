"""Samples by trades against a NumPy curveball and NetworkX's double_edge_swap, on one core."""

from __future__ import annotations

import argparse
import time
from collections.abc import Callable
from functools import partial

import networkx as nx
import numpy as np
import splitcount as sc
from numpy.typing import NDArray
from splitcount._core import Control, Key, space_trades
from splitcount._kinds.margins.reduction import reduce_margins
from splitcount._model.problem import Problem

SWAPS_PER_EDGE = 10


def seconds_per_draw(draw: Callable[[int], object], n: int) -> float:
    start = time.process_time()
    draw(n)
    return (time.process_time() - start) / n


def numpy_curveball(table: NDArray[np.bool_], trades: int, n: int) -> list[NDArray[np.bool_]]:
    rng, table, draws = np.random.default_rng(1), table.copy(), []
    for _ in range(n):
        for a, step in zip(
            rng.integers(len(table), size=trades), rng.integers(1, len(table), size=trades), strict=True
        ):
            first, second = table[a], table[a - step]
            pool = np.flatnonzero(first != second)
            dealt = rng.permutation(first[pool])
            first[pool], second[pool] = dealt, ~dealt
        draws.append(table.copy())
    return draws


def edge_swaps(graph: nx.Graph[int], n: int) -> list[list[tuple[int, int]]]:
    graph, swaps = graph.copy(), SWAPS_PER_EDGE * graph.number_of_edges()
    return [list(nx.double_edge_swap(graph, swaps, 100 * swaps, seed=seed).edges) for seed in range(n)]


def compare(
    name: str, problem: Problem, peer: Callable[[int], object], target: int, options: argparse.Namespace
) -> None:
    """Our time is the whole of `sample`, with its pilot. The peer's time is linear, so it draws fewer."""
    ours = seconds_per_draw(lambda n: sc.sample(problem, n, seed=1, threads=1), options.draws)
    theirs = seconds_per_draw(peer, options.peer_draws)
    print(f"{name:44}{1e3 * ours:8.2f} ms{1e3 * theirs:9.1f} ms{theirs / ours:7.0f} times as fast (target {target})")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--draws", type=int, default=1000)
    parser.add_argument("--peer-draws", type=int, default=30)
    options = parser.parse_args()
    print(f"{'For each draw':44}{'splitcount':>11}{'peer':>12}")

    rng, control = np.random.default_rng(1), Control(1)
    for scale in (0.05, 0.3):
        odds = scale * np.outer(rng.lognormal(0, 0.7, 250), rng.lognormal(0, 0.7, 450))
        table = rng.random(odds.shape) < odds / (1 + odds)
        margins = sc.Margins.of(table)
        (part,) = reduce_margins(margins, control, sampling=False).parts
        trades = space_trades(part, Key(1), control).rounds * (min(part.shape) // 2)
        name = f"250 × 450, {table.mean():.0%} full, {trades:,} trades"
        compare(name, margins, partial(numpy_curveball, table, trades), 20, options)

    for graph in (nx.karate_club_graph(), nx.barabasi_albert_graph(500, 3, seed=1)):
        name = f"{len(graph)} nodes, {graph.number_of_edges():,} edges, {SWAPS_PER_EDGE} swaps an edge"
        compare(name, sc.DegreeSequence.of(graph), partial(edge_swaps, graph), 50, options)


if __name__ == "__main__":
    main()
