"""Simplification and exact counting of generated formulas, side by side with Ganak on one core.

python benches/formulas.py [--seconds 5] [FILE.cnf ...]
"""

from __future__ import annotations

import argparse
import math
import multiprocessing
import time
from pathlib import Path

import instances
import splitcount as sc
from splitcount._core import Control
from splitcount._kinds import kind_of

STEPS_PER_SECOND = 10**8


def generated() -> dict[str, sc.CNF]:
    sizes = [(60, 120), (100, 200), (150, 620), (1000, 2000)]
    formulas = {f"random-{n}-{m}": sc.CNF(instances.random_3sat(n, m), n) for n, m in sizes}
    formulas["random-122-515"] = sc.CNF(instances.paper_sized_3sat())
    counted = {
        "banded-2000-3000": instances.banded(2000, 3000),
        "grid-16": instances.grid_independent_sets(16, 16),
        "hidden-basin": instances.hidden_basin(),
        "hidden-clique-basin": instances.hidden_clique_basin(),
    }
    return formulas | {name: sc.CNF(formula.clauses, formula.variables) for name, formula in counted.items()}


def _ganak(problem: sc.CNF) -> tuple[int, float]:
    import pyganak

    start = time.process_time()
    counter = pyganak.Counter()
    counter.new_vars(problem.variables)
    counter.add_clauses([list(clause) for clause in problem.clauses])
    if problem.show is not None:
        counter.set_sampling_set(list(problem.show))
    return counter.count() * problem.multiplier, time.process_time() - start


def ganak(problem: sc.CNF, seconds: float) -> tuple[int | None, float]:
    """In a process of its own, since it cannot be interrupted."""
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        pool.apply(_ganak, (sc.CNF([[1]]),))
        try:
            return pool.apply_async(_ganak, (problem,)).get(seconds)
        except multiprocessing.TimeoutError:
            return None, seconds


def compare(name: str, problem: sc.CNF, seconds: float) -> str:
    control, start = Control(1), time.process_time()
    reduction = kind_of(problem).reduce(control, sampling=False)
    simplified = time.process_time() - start
    budget = int(seconds * STEPS_PER_SECOND)
    counts = [part.count_exactly(budget, control) for part in reduction.parts]
    ours = time.process_time() - start
    count = None if None in counts else reduction.factor * math.prod(counts)
    their_count, theirs = ganak(problem, seconds)
    if None not in (count, their_count) and count != their_count:
        raise SystemExit(f"{name}: the counts differ")
    left = sum(part.variables for part in reduction.parts)
    bound = ">" if their_count is None else ""
    outcome = "gave up" if count is None else f"{bound}{theirs / ours:.1f}"
    return (
        f"{name:22.22}{problem.variables:>7}{left:>7}{simplified:>10.3f}{ours:>8.3f}"
        f"{bound + f'{theirs:.3f}':>8}{outcome:>9}"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path)
    parser.add_argument("--seconds", type=float, default=5, help="for each counter on each formula")
    arguments = parser.parse_args()
    print(f"{'formula':22}{'vars':>7}{'left':>7}{'simplify':>10}{'total':>8}{'Ganak':>8}{'ratio':>9}")
    for name, problem in ({path.name: sc.read(path) for path in arguments.files} or generated()).items():
        print(compare(name, problem, arguments.seconds), flush=True)


if __name__ == "__main__":
    main()
