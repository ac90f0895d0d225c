"""The counters that are raced. As a script: NAME PICKLE THREADS ERROR SECONDS prints one answer as JSON."""

from __future__ import annotations

import json
import math
import pickle
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import baseline
import numpy as np
import splitcount as sc


class Request(NamedTuple):
    threads: int
    rel_error: float
    seconds: float


class Answer(NamedTuple):
    log10_count: float | None
    exact: bool = False
    log10_interval: tuple[float, float] | None = None


Count = Callable[[Any], Answer]


def splitcount(request: Request) -> Count:
    # Loading counts for no contender.
    sc.count(sc.CNF([[1, 2, 3], [-1, -2, 3], [1, -2, -3]]), "splitting")

    def count(problem: Any) -> Answer:
        # An audited estimate may be waiting for the exact counters, so it must stop itself before it is killed.
        threads, rel_error, seconds = request
        result = sc.count(problem, rel_error=rel_error, seed=1, threads=threads, time_limit=0.98 * seconds)
        if result.status not in ("exact", "converged"):
            return Answer(None)
        return Answer(result.log10_count, result.status == "exact", result.log10_interval)

    return count


def _feed(counter: Any, formula: sc.CNF) -> None:
    counter.add_clauses([list(clause) for clause in formula.clauses])
    # A clause that always holds makes the peers count the unused variables too.
    counter.add_clause([formula.variables, -formula.variables])


def _log10(count: float) -> float:
    return math.log10(count) if count else -math.inf


def ganak(request: Request) -> Count:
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
        is_lost = formula.weights and not 0 < count < math.inf
        return Answer(math.nan if is_lost else _log10(count * formula.multiplier), exact=True)

    return count


def approxmc(request: Request, **tolerances: float) -> Count:
    import pyapproxmc

    def count(formula: sc.CNF) -> Answer:
        counter = pyapproxmc.Counter(seed=1, **tolerances)
        _feed(counter, formula)
        cells, hashes = counter.count(list(formula.show or range(1, formula.variables + 1)))
        return Answer(_log10((cells << hashes) * formula.multiplier))

    return count


def matrix_count(request: Request) -> Count:
    from matrix_count import count_log_symmetric_matrices

    def count(graph: sc.DegreeSequence) -> Answer:
        error = request.rel_error / 2
        log_count, _ = count_log_symmetric_matrices(
            list(graph.degrees), binary_matrix=True, max_samples=10**9, error_target=error, seed=1, timeout=1e9
        )
        return Answer(log_count / math.log(10))

    return count


def paper_loop(request: Request) -> Count:
    def count(problem: Any) -> Answer:
        logs: list[float] = []
        while True:
            log_count = baseline.run_once(problem, 10_000, len(logs))["log_count"]
            logs.append(-math.inf if log_count is None else log_count)
            if len(logs) >= 10 and max(logs) > -math.inf:
                ratios = np.exp(np.array(logs) - max(logs))
                if 2 * ratios.std(ddof=1) / math.sqrt(len(logs)) <= request.rel_error * ratios.mean():
                    return Answer((max(logs) + math.log(ratios.mean())) / math.log(10))

    return count


CONTENDERS: dict[str, Callable[[Request], Count]] = {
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
    count = CONTENDERS[sys.argv[1]](Request(int(sys.argv[3]), float(sys.argv[4]), float(sys.argv[5])))
    print("ready", flush=True)
    start = time.perf_counter()
    answer = count(problem)
    print(json.dumps({**answer._asdict(), "seconds": time.perf_counter() - start}))
