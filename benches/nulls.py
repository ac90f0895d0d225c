"""Null models beside vegan and igraph, and the count of a table of abundances, in CPU time on one core.

python benches/nulls.py [c-score] [hub] [sparse] [abundances]

`c-score` needs Rscript with vegan, and `sparse` needs Linux. A peer's time is linear, so it makes fewer draws.
"""

from __future__ import annotations

import argparse
import multiprocessing
import re
import subprocess
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import scipy.sparse
import splitcount as sc
from numpy.typing import NDArray

DRAWS = 9999
TRIALS_PER_EDGE = 10


def seconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def presence(height: int, width: int, scale: float) -> NDArray[np.bool_]:
    rng = np.random.default_rng(1)
    odds = scale * np.outer(rng.lognormal(0, 0.7, height), rng.lognormal(0, 0.7, width))
    return rng.random(odds.shape) < odds / (1 + odds)


def distinct_pairs(tails: NDArray[Any], heads: NDArray[Any], how_many: int) -> NDArray[Any]:
    pairs = np.column_stack([tails, heads])
    return pairs[np.sort(np.unique(pairs, axis=0, return_index=True)[1])[:how_many]]


def hub_network() -> NDArray[Any]:
    """20,000 nodes and 100,000 edges. Node 0 has 5,000 of them, and the rest fall at random."""
    rng = np.random.default_rng(1)
    ends = np.sort(rng.integers(1, 20_000, (100_000, 2)))
    spokes = np.column_stack([np.zeros(5000, dtype=int), 1 + rng.choice(19_999, 5000, replace=False)])
    return np.concatenate([spokes, distinct_pairs(*ends[ends[:, 0] < ends[:, 1]].T, 95_000)])


def sparse_table() -> scipy.sparse.csr_array:
    """2,000 × 10,000 with 100,000 ones, and log-normal sums."""
    rng = np.random.default_rng(1)
    weights = (rng.lognormal(0, 0.7, lines) for lines in (2000, 10_000))
    cells = distinct_pairs(*(rng.choice(len(it), 110_000, p=it / it.sum()) for it in weights), 100_000)
    return scipy.sparse.csr_array((np.ones(len(cells), dtype=int), tuple(cells.T)), shape=(2000, 10_000))


def seconds_to_rewire(edges: NDArray[Any], *, directed: bool) -> float:
    """A swap of arcs keeps their tails and heads apart, so a table is rewired as a digraph."""
    import igraph

    igraph.set_random_number_generator(None)  # its own, which is faster than Python's
    graph = igraph.Graph(edges=edges.tolist(), directed=directed)
    return float(np.median([seconds(lambda: graph.rewire(TRIALS_PER_EDGE * len(edges))) for _ in range(5)]))


def c_score() -> None:
    for scale in (0.05, 0.3):
        table, start = presence(100, 300, scale), time.process_time()
        test = sc.null_test(table, "c-score", DRAWS, seed=1, threads=1)
        ours = time.process_time() - start
        with tempfile.TemporaryDirectory() as folder:
            np.savetxt(Path(folder, "table.txt"), table, "%d")
            script = Path(__file__).with_name("nulls_vegan.R")
            output = subprocess.check_output(["Rscript", script, Path(folder, "table.txt"), str(DRAWS)], text=True)
        print(f"C-score, 100 × 300, {table.mean():.0%} full: {ours:.2f} s, {test.rounds} rounds")
        print(f"  null {test.null_mean:.3f} ± {test.null_sd:.3f}")
        for line in output.splitlines():
            label, _, theirs = line.rpartition(" ")
            print(f"  vegan, {label}: {float(theirs):.1f} s, {float(theirs) / ours:.1f} times as long (target 20)")


def hub() -> None:
    import igraph

    edges = hub_network()
    theirs, graph = seconds_to_rewire(edges, directed=False), igraph.Graph(edges=edges.tolist())
    degrees = sc.DegreeSequence.of(graph)
    print(f"Network with a hub: igraph takes {theirs:.3f} s a draw")
    ways: dict[str, Callable[[int], object]] = {
        "sample": lambda n: sc.sample(degrees, n, seed=1, threads=1),
        "randomize": lambda n: sum(1 for _ in sc.randomize(graph, n, seed=1, threads=1)),
    }
    for name, draw in ways.items():
        first = seconds(partial(draw, 1))
        each = (seconds(partial(draw, 101)) - first) / 100
        print(f"  {name}: the first draw in {first:.2f} s, {first / theirs:.1f} times its time (target 2),", end=" ")
        print(f"then {1e3 * each:.1f} ms, {theirs / each:.1f} times its rate (target 5)")


def draw_sparse_tables(n: int) -> tuple[float, float]:
    """The seconds for each draw, and the process's peak in MB."""
    table = sparse_table()
    each = seconds(lambda: sum(1 for _ in sc.randomize(table, n, seed=1, threads=1))) / n
    return each, int(re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0]) * 1024 / 1e6


def sparse() -> None:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as fresh_process:
        ours, megabytes = fresh_process.submit(draw_sparse_tables, 1000).result()
    theirs = seconds_to_rewire(np.column_stack(sparse_table().nonzero()) + np.array([0, 2000]), directed=True)
    print(f"Sparse table: {1e3 * ours:.1f} ms a draw, and {megabytes:.0f} MB (target 300)")
    print(f"  igraph takes {theirs:.3f} s a draw, {theirs / ours:.1f} times as long (target 5)")


def abundances() -> None:
    rng = np.random.default_rng(1)
    for spread in (0.5, 1.0):
        chances = np.outer(rng.lognormal(0, spread, 29), rng.lognormal(0, spread, 27))
        table = rng.multinomial(1000, chances.ravel() / chances.sum()).reshape(chances.shape)
        problem = sc.IntegerMargins.of(table)
        count = partial(sc.count, problem, "importance", rel_error=0.0196, threads=1)
        status = count(seed=0).status
        median = np.median([seconds(partial(count, seed=seed)) for seed in range(1, 10)])
        print(f"29 × 27 abundances, spread {spread}: {status} at a 1% standard error in {median:.3f} s (target 0.1)")


def main() -> None:
    benchmarks = {"c-score": c_score, "hub": hub, "sparse": sparse, "abundances": abundances}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("names", nargs="*", default=list(benchmarks))
    names = parser.parse_args().names
    if not set(names) <= set(benchmarks):
        parser.error(f"the benchmarks are {', '.join(benchmarks)}")
    for name in names:
        benchmarks[name]()


if __name__ == "__main__":
    main()
