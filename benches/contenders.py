"""The counters that are raced. As a script: NAME PICKLE THREADS ERROR prints one answer as JSON."""

from __future__ import annotations

import json
import math
import pickle
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import baseline
import numpy as np
import splitcount as sc

Answer = tuple[float | None, bool]
"""The logarithm of the count to base 10, and whether it is exact."""
Count = Callable[[Any], Answer]


def splitcount(threads: int, rel_error: float) -> Count:
    # Loading counts for no contender.
    sc.count(sc.CNF([[1, 2, 3], [-1, -2, 3], [1, -2, -3]]), "splitting")

    def count(problem: Any) -> Answer:
        result = sc.count(problem, rel_error=rel_error, seed=1, threads=threads, time_limit=None)
        return result.log10_count if result.status in ("exact", "converged") else None, result.status == "exact"

    return count


def _feed(counter: Any, formula: sc.CNF) -> None:
    counter.add_clauses([list(clause) for clause in formula.clauses])
    # A clause that always holds makes the peers count the unused variables too.
    counter.add_clause([formula.variables, -formula.variables])


def _log10(count: float) -> float:
    return math.log10(count) if count else -math.inf


def ganak(threads: int, rel_error: float) -> Count:
    import pyganak

    def count(formula: sc.CNF) -> Answer:
        counter = pyganak.WeightedCounter() if formula.weights else pyganak.Counter()
        _feed(counter, formula)
        if formula.show is not None:
            counter.set_sampling_set(list(formula.show))
        for literal, weight in (formula.weights or {}).items():
            counter.set_lit_weight(literal, float(weight))
        count = counter.count()
        # A weighted count comes as a double. One that is out of its range was still made, and is given as NaN.
        return math.nan if formula.weights and not 0 < count < math.inf else _log10(count * formula.multiplier), True

    return count


def approxmc(threads: int, rel_error: float, **tolerances: float) -> Count:
    import pyapproxmc

    def count(formula: sc.CNF) -> Answer:
        counter = pyapproxmc.Counter(seed=1, **tolerances)
        _feed(counter, formula)
        cells, hashes = counter.count(list(formula.show or range(1, formula.variables + 1)))
        return _log10((cells << hashes) * formula.multiplier), False

    return count


def matrix_count(threads: int, rel_error: float) -> Count:
    from matrix_count import count_log_symmetric_matrices

    def count(graph: sc.DegreeSequence) -> Answer:
        log_count, _ = count_log_symmetric_matrices(
            list(graph.degrees), binary_matrix=True, max_samples=10**9, error_target=rel_error / 2, seed=1, timeout=1e9
        )
        return log_count / math.log(10), False

    return count


def paper_loop(threads: int, rel_error: float) -> Count:
    def count(problem: Any) -> Answer:
        logs: list[float] = []
        while True:
            log_count = baseline.run_once(problem, 10_000, len(logs))["log_count"]
            logs.append(-math.inf if log_count is None else log_count)
            if len(logs) >= 10 and max(logs) > -math.inf:
                ratios = np.exp(np.array(logs) - max(logs))
                if 2 * ratios.std(ddof=1) / math.sqrt(len(logs)) <= rel_error * ratios.mean():
                    return (max(logs) + math.log(ratios.mean())) / math.log(10), False

    return count


CONTENDERS: dict[str, Callable[[int, float], Count]] = {
    "splitcount": splitcount,
    "Ganak": ganak,
    "ApproxMC ε=0.05": partial(approxmc, epsilon=0.05, delta=0.05),
    "ApproxMC default": approxmc,
    "matrix-count": matrix_count,
    "paper loop": paper_loop,
}


def fits(name: str, problem: Any) -> bool:
    if name == "splitcount":
        return True
    if isinstance(problem, sc.CNF) and (problem.weights is not None or problem.xors):
        return name == "Ganak" and not problem.xors
    if isinstance(problem, sc.CNF):
        return name != "matrix-count" and (name != "paper loop" or (problem.show is None and problem.multiplier == 1))
    if isinstance(problem, sc.DegreeSequence | sc.Margins) and not problem.forbidden:
        return name == "paper loop" or (name == "matrix-count" and isinstance(problem, sc.DegreeSequence))
    return False


if __name__ == "__main__":
    problem = pickle.loads(Path(sys.argv[2]).read_bytes())
    problem = sc.read(problem) if isinstance(problem, Path) else problem
    count = CONTENDERS[sys.argv[1]](int(sys.argv[3]), float(sys.argv[4]))
    print("ready", flush=True)
    start = time.perf_counter()
    log10_count, exact = count(problem)
    print(json.dumps({"log10_count": log10_count, "exact": exact, "seconds": time.perf_counter() - start}))
