"""splitcount beside Ganak, ApproxMC, matrix-count and the scalar paper loop: seconds to ±5% at 95%."""

from __future__ import annotations

import argparse
import sys
from pathlib import Path
from typing import Any

import baseline
import contenders
import networkx as nx
import splitcount as sc
from instances import banded, grid_independent_sets, hidden_basin, random_3sat
from racing import Attempt, Heat, race

GRID = {f"3-SAT {n} × {n * ratio}": (n, n * ratio) for n in (100, 150, 200, 300) for ratio in (2, 3, 4)}


def generated() -> dict[str, Any]:
    problems: dict[str, Any] = {name: sc.CNF(random_3sat(*size), size[0]) for name, size in GRID.items()}
    structured = {
        "banded 1000 × 1500": banded(1000, 1500),
        "grid 14 × 14": grid_independent_sets(14, 14),
        "hidden basin": hidden_basin(),
    }
    problems |= {name: sc.CNF(formula.clauses, formula.variables) for name, formula in structured.items()}
    graphs = {"karate club": nx.karate_club_graph(), "scale-free 100": nx.barabasi_albert_graph(100, 2, seed=1)}
    return problems | {name: sc.DegreeSequence.of(graph) for name, graph in graphs.items()}


def cell(attempts: dict[str, Attempt], name: str) -> str:
    if name not in attempts:
        return ""
    own, truth = attempts[name], next((other.log10_count for other in attempts.values() if other.exact), None)
    if own.log10_count is None:
        return f"none, {own.megabytes:.0f} MB"
    error = "exact" if own.exact else "?"
    if truth is not None and not own.exact:
        error = "0%" if own.log10_count == truth else f"{10 ** (own.log10_count - truth) - 1:+.1%}"
    return f"{own.seconds:.3g} s, {error}, {own.megabytes:.0f} MB"


def summarise(results: dict[str, dict[str, Attempt]]) -> None:
    gains = [
        min(results[name][peer].seconds for peer in ("Ganak", "ApproxMC ε=0.05")) / results[name]["splitcount"].seconds
        for name in GRID
        if name in results
    ]
    if gains:
        print(f"\nAt least 10 times as fast as both peers on {sum(gain >= 10 for gain in gains)} of {len(gains)}.")
    for name, attempts in results.items():
        fastest = min(attempts, key=lambda contender: attempts[contender].seconds)
        if fastest != "splitcount":
            loss = attempts["splitcount"].seconds / attempts[fastest].seconds
            print(f"Lost on {name}: {fastest} was {loss:.1f} times as fast.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, help="count the files here, and not the generated instances")
    parser.add_argument("--time-limit", type=float, default=30)
    parser.add_argument("--cores", type=int, default=1, help="for each contender; only splitcount uses more than one")
    options = parser.parse_args()
    problems = {} if options.folder else generated()
    for path in sorted(options.folder.iterdir()) if options.folder else ():
        try:
            problems[path.name] = sc.read(path)
        except sc.InputError as error:
            print(f"Left out: {error}", file=sys.stderr)
    baseline.binary()
    names, results = list(contenders.CONTENDERS), {}
    print("| " + " | ".join(["Instance", *names]) + " |\n" + "|---" * (len(names) + 1) + "|")
    for title, problem in problems.items():
        heats = [Heat(name, problem, options.time_limit, 0.05) for name in names if contenders.fits(name, problem)]
        results[title] = {
            heat.contender: attempt for heat, attempt in zip(heats, race(heats, options.cores), strict=True)
        }
        print("| " + " | ".join([title, *(cell(results[title], name) for name in names)]) + " |", flush=True)
    summarise(results)


if __name__ == "__main__":
    main()
