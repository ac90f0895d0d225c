"""How often nominal 95% intervals hold the exact count, for each sampling method on each instance that it fits.

The targets are 93% overall and 88% on each instance. A run that declines to vouch is counted apart.
"""

from __future__ import annotations

import argparse
import json
import math
import warnings
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import instances
import networkx as nx
import numpy as np
import splitcount as sc
from splitcount import _core

# The error asked of each method. The slower ones get a wider one, to keep the study to minutes.
METHODS = {
    "auto": 0.05,
    "splitting": 0.05,
    "splitting, loose": 0.2,
    "classic": 0.2,
    "capture-recapture": 0.1,
    "extended-capture-recapture": 0.2,
    "monte-carlo": 0.2,
    "importance": 0.02,
    "stochastic-enumeration": 0.05,
}
SECONDS = 10
MONTE_CARLO_FITS = {"3-SAT 16 × 30", "3-SAT 24 × 48", "graph 7", "table 5 × 5", "knapsack 20", "box 5"}
TOO_SLOW_ON_CHAINS = {"XORs 40 × 80", "Latin squares 5", "6 alike basins", "rare weights 40 × 100"}
BEYOND_A_QUICK_COUNT = {
    "3-SAT 70 × 140",
    "3-SAT 90 × 270",
    "weighted 80 × 200",
    "Latin squares 7",
    "graph 28",
    "knapsack 60",
}
NOT_BINARY = {"box 5", "contingency table 3 × 3"}


def formulas() -> Iterator[tuple[str, Any]]:
    for variables, clauses in ((16, 30), (24, 48), (30, 60), (40, 120), (50, 100), (50, 200), (60, 210)):
        yield f"3-SAT {variables} × {clauses}", sc.CNF(instances.random_3sat(variables, clauses), variables)
    structured = {
        "banded 60 × 100": instances.banded(60, 100),
        "grid 6 × 6": instances.grid_independent_sets(6, 6),
        "hidden basin": instances.hidden_basin(free=50, locks=12, fan=25),
        "hidden basin, 2 switches": instances.hidden_basin(free=50, locks=12, fan=25, switches=2),
        "hidden clique basin": instances.hidden_clique_basin(free=50, locks=16),
        "6 alike basins": instances.alike_basins(),
        "Latin squares 5": instances.latin_squares(5),
    }
    for name, formula in structured.items():
        yield name, sc.CNF(formula.clauses, formula.variables)


def weighted_and_projected() -> Iterator[tuple[str, Any]]:
    for variables, clauses in ((24, 48), (50, 100), (60, 210)):
        formula, weights = instances.random_3sat(variables, clauses), instances.random_weights(variables)
        yield f"weighted {variables} × {clauses}", sc.CNF(formula, variables, weights=weights)
    formula, half = instances.random_3sat(50, 150), range(1, 26)
    yield "projected 50 × 150", sc.CNF(formula, 50, show=half)
    yield "both 50 × 150", sc.CNF(formula, 50, show=half, weights=instances.random_weights(25))
    yield "XORs 40 × 80", sc.CNF(instances.random_3sat(40, 80), 40, xors=instances.random_3sat(40, 10))
    rare = {sign * variable: weight for variable in range(1, 41) for sign, weight in ((1, 0.001), (-1, 0.999))}
    yield "rare weights 40 × 100", sc.CNF(instances.random_3sat(40, 100), 40, weights=rare)


def rare_cuts() -> Iterator[tuple[str, Any, float]]:
    """With their counts, which are beyond the exact counter."""
    for side, failure in ((4, 0.1), (5, 0.001), (6, 0.01)):
        clauses, weights, count = instances.grid_cut_apart(side, failure)
        yield f"grid {side} cut apart", sc.CNF(clauses, show=set(map(abs, weights)), weights=weights), count


def margins() -> Iterator[tuple[str, Any]]:
    rng = np.random.default_rng(0)
    for height, width in ((5, 5), (6, 8), (8, 10)):
        yield f"table {height} × {width}", sc.Margins.of(rng.random((height, width)) < 0.45)
    yield "nested table 8 × 8", sc.Margins.of(rng.random((8, 8)) < np.outer(*[np.linspace(1, 0.3, 8)] * 2))
    yield "heavy row and column", sc.Margins([8, *[1] * 9], [6, *[1] * 11])
    yield "derangements 9", sc.Margins([1] * 9, [1] * 9, [(i, i) for i in range(9)])
    holes = rng.random((7, 7)) < 0.25
    observed = ~holes & (rng.random((7, 7)) < 0.5)
    yield "table with holes", sc.Margins(observed.sum(axis=1), observed.sum(axis=0), np.argwhere(holes))
    for nodes, edges in ((7, 10), (10, 16), (11, 14)):
        yield f"graph {nodes}", sc.DegreeSequence.of(nx.gnm_random_graph(nodes, edges, seed=1))
    yield "two hubs", sc.DegreeSequence([5, 6, *[1] * 11])
    yield "pairings without couples", sc.DegreeSequence([1] * 12, [(i, i + 1) for i in range(0, 12, 2)])
    for nodes, arcs in ((6, 13), (8, 18)):
        yield f"digraph {nodes}", sc.DirectedDegreeSequence.of(nx.gnm_random_graph(nodes, arcs, seed=1, directed=True))


def systems() -> Iterator[tuple[str, Any]]:
    rng = np.random.default_rng(0)
    for items in (20, 40):
        weights = rng.integers(1, 100, (1, items))
        yield f"knapsack {items}", sc.LinearSystem(weights, upper=[int(weights.sum()) // 4], bounds=(0, 1))
    yield "subset sum 24", sc.LinearSystem(rng.integers(1, 40, (1, 24)), lower=[150], upper=[150], bounds=(0, 1))
    sets = np.array([rng.permutation(25) < 3 for _ in range(30)], dtype=int)
    yield "set cover 25", sc.LinearSystem(sets, lower=[1] * 30, bounds=(0, 1))
    yield "box 5", sc.LinearSystem(rng.integers(-4, 5, (2, 5)), upper=[-8, 0], bounds=(-3, 3))
    lines = np.vstack([np.kron(np.eye(3, dtype=int), [1, 1, 1]), np.tile(np.eye(3, dtype=int), 3)])
    sums = [20, 25, 15, 18, 22, 20]
    yield "contingency table 3 × 3", sc.LinearSystem(lines, lower=sums, upper=sums, bounds=(0, 25))


def for_auto() -> Iterator[tuple[str, Any, Any]]:
    """With their counts. `auto` would count the other instances exactly."""
    squares, weights = instances.latin_squares(7), np.random.default_rng(0).integers(1, 200_000, (1, 60))
    yield "Latin squares 7", sc.CNF(squares.clauses, squares.variables), squares.count
    problems = {
        "3-SAT 70 × 140": sc.CNF(instances.random_3sat(70, 140), 70),
        "3-SAT 90 × 270": sc.CNF(instances.random_3sat(90, 270), 90),
        "weighted 80 × 200": sc.CNF(instances.random_3sat(80, 200), 80, weights=instances.random_weights(80)),
        "graph 28": sc.DegreeSequence([1 + node % 7 for node in range(28)]),
        "knapsack 60": sc.LinearSystem(weights, upper=[int(weights.sum()) // 4], bounds=(0, 1)),
    }
    for name, problem in problems.items():
        yield name, problem, sc.count(problem, "exact").count


def fits(method: str, name: str, problem: Any, count: Any) -> bool:
    """Each method is run in the range that the manual gives for it."""
    on_clauses = isinstance(problem, sc.CNF | sc.LinearSystem)
    if (method == "auto") != (name in BEYOND_A_QUICK_COUNT):
        return False
    if method == "auto":
        return True
    if method == "stochastic-enumeration":
        return on_clauses and name not in NOT_BINARY
    if on_clauses and (problem.show or name in TOO_SLOW_ON_CHAINS):
        return False
    if on_clauses and problem.weights:
        return method.startswith("splitting")
    return {
        "capture-recapture": count <= 1e8,
        "extended-capture-recapture": 1e5 <= count <= 1e9,
        "monte-carlo": name in MONTE_CARLO_FITS,
        "importance": not on_clauses,
    }.get(method, True)


@dataclass(frozen=True)
class Tally:
    name: str
    method: str
    runs: int
    trusted: int
    covered: int
    seconds: float


def tally(name: str, problem: Any, count: Any, method: str, seeds: int) -> Tally:
    warnings.simplefilter("ignore", sc.SplitcountWarning)
    options = {"rel_error": METHODS[method], "threads": 1, "time_limit": SECONDS}
    results = [sc.count(problem, method.partition(",")[0], seed=seed, **options) for seed in range(seeds)]
    intervals = [result.log10_interval for result in results if result.status in ("exact", "converged")]
    covered = sum(low <= math.log10(count) <= high for low, high in intervals)
    return Tally(name, method, seeds, len(intervals), covered, sum(result.seconds for result in results))


def plot(tallies: list[Tally], path: Path) -> None:
    from matplotlib.figure import Figure

    names = list(dict.fromkeys(each.name for each in tallies))
    figure = Figure(figsize=(7.5, 10), layout="constrained")
    axes = figure.subplots()
    for index, (method, marker) in enumerate(zip(METHODS, "Po+sD^vx*", strict=True)):
        own = [each for each in tallies if each.method == method and each.trusted]
        rows = [names.index(each.name) + 0.08 * (index - 4) for each in own]
        axes.scatter([100 * each.covered / each.trusted for each in own], rows, s=18, marker=marker, label=method)
    axes.axvline(95, color="black", linewidth=1)
    axes.axvline(88, color="grey", linestyle=":")
    axes.set_yticks(range(len(names)), names)
    axes.set(xlabel="% of nominal 95% intervals that hold the count", ylim=(len(names), -1))
    axes.grid(axis="y", alpha=0.3)
    figure.legend(loc="outside upper center", ncols=3, frameon=False)
    figure.savefig(path, dpi=110)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=200)
    parser.add_argument("--plot", type=Path, default=Path("calibration.png"))
    parser.add_argument("--methods", nargs="+", choices=METHODS, default=METHODS)
    parser.add_argument("--log", type=Path, default=Path("calibration.jsonl"), help="what it holds is not run again")
    options = parser.parse_args()
    problems = (*formulas(), *weighted_and_projected(), *margins(), *systems())
    cases = [(name, problem, sc.count(problem, "exact").count) for name, problem in problems]
    cases += [*rare_cuts(), *for_auto()]
    lines = options.log.read_text().splitlines() if options.log.exists() else []
    tallies = [Tally(**json.loads(line)) for line in lines]
    done = {(each.name, each.method) for each in tallies}
    wanted = [(*case, m) for case in cases for m in options.methods if fits(m, *case) and (case[0], m) not in done]
    with ProcessPoolExecutor(_core.available_cores()) as pool, options.log.open("a") as log:
        for job in [pool.submit(tally, *each, options.seeds) for each in wanted]:
            tallies.append(each := job.result())
            print(json.dumps(asdict(each)), file=log, flush=True)
            print(
                f"{each.name:26}{each.method:28}{each.covered:4} of {each.trusted:3}{each.seconds:7.1f} s", flush=True
            )
    print("\n| Method | Instances | Runs | Declined | Covered | Lowest on an instance |\n|---|--:|--:|--:|--:|--:|")
    for method in (*METHODS, "all"):
        own = [each for each in tallies if method in (each.method, "all")]
        if not own:
            continue
        runs, trusted = sum(each.runs for each in own), sum(each.trusted for each in own)
        lowest = min(each.covered / each.trusted for each in own if each.trusted)
        figures = f"{runs:,} | {runs - trusted} | {sum(each.covered for each in own) / trusted:.1%} | {lowest:.1%}"
        print(f"| {method} | {len({each.name for each in own})} | {figures} |")
    plot(tallies, options.plot)


if __name__ == "__main__":
    main()
