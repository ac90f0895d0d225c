"""Importance sampling against matrix-count on plain degree sequences: one-core time to a 1% standard error."""

import argparse
import math
import time
from collections.abc import Callable
from typing import Any

import networkx as nx
import splitcount as sc
from matrix_count import count_log_symmetric_matrices
from splitcount._core import student_quantile

GRAPHS: dict[str, Callable[[], Any]] = {
    "karate club": nx.karate_club_graph,
    "Les Misérables": nx.les_miserables_graph,
    "random, 40 × 100": lambda: nx.gnm_random_graph(40, 100, seed=1),
    "scale-free, 100": lambda: nx.barabasi_albert_graph(100, 2, seed=1),
}


def time_to_one_percent(rel_se: float, start: float) -> float:
    return (rel_se / 0.01) ** 2 * (time.process_time() - start)


def ours(degrees: list[int], replicates: int) -> tuple[float, float]:
    """The reduction, the pilot and the diagnostics are all timed."""
    start = time.process_time()
    result = sc.count(sc.DegreeSequence(degrees), "importance", rel_error=0.5, replicates=replicates, seed=1, threads=1)
    rel_se = result.rel_error / student_quantile(0.975, replicates - 1)
    return result.log10_count * math.log(10), time_to_one_percent(rel_se, start)


def theirs(degrees: list[int], seconds: float) -> tuple[float, float]:
    start = time.process_time()
    # Its running mean costs time in proportion to the draws so far, so a longer run would be unfair to it.
    log_count, rel_se = count_log_symmetric_matrices(
        degrees, binary_matrix=True, max_samples=2000, error_target=0, seed=1, timeout=seconds
    )
    return log_count, time_to_one_percent(rel_se, start)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=8, help="the most that matrix-count gets for each graph")
    parser.add_argument("--replicates", type=int, default=300)
    options = parser.parse_args()
    print(
        f"{'':18}{'splitcount':>22}{'matrix-count':>22}\n{'':18}{'log10 count    t@1%':>22}{'log10 count    t@1%':>22}"
    )
    for name, make in GRAPHS.items():
        degrees = [degree for _, degree in make().degree]
        runs = ours(degrees, options.replicates), theirs(degrees, options.seconds)
        cells = "".join(f"{log_count / math.log(10):12.3f}{seconds:8.2g} s" for log_count, seconds in runs)
        print(f"{name:18}{cells}{runs[1][1] / runs[0][1]:12,.0f} times lower (target 1,000)")


if __name__ == "__main__":
    main()
