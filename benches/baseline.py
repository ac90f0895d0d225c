"""Builds and runs the scalar paper loop of `paper_loop/`."""

from __future__ import annotations

import functools
import json
import os
import subprocess
from pathlib import Path
from typing import Any

import splitcount as sc

ROOT = Path(__file__).resolve().parent.parent


@functools.cache
def binary() -> Path:
    subprocess.run(["cargo", "build", "--quiet", "--release", "--example", "paper_loop"], cwd=ROOT, check=True)
    return ROOT / os.environ.get("CARGO_TARGET_DIR", "target") / "release" / "examples" / "paper_loop"


def run_once(problem: sc.CNF | sc.Margins | sc.DegreeSequence, population: int, seed: int) -> dict[str, Any]:
    """One run, with the paper's ρ for this kind of problem."""
    if isinstance(problem, sc.CNF):
        kind, rho, numbers = "cnf", 0.1, [problem.variables, *(x for clause in problem.clauses for x in (*clause, 0))]
    elif isinstance(problem, sc.Margins):
        kind, rho, numbers = "table", 0.5, [len(problem.rows), *problem.rows, *problem.columns]
    else:
        kind, rho, numbers = "graph", 0.5, list(problem.degrees)
    command = [str(binary()), kind, str(population), str(rho), str(seed)]
    before = os.times()
    done = subprocess.run(command, input=" ".join(map(str, numbers)), stdout=subprocess.PIPE, text=True, check=True)
    figures: dict[str, Any] = json.loads(done.stdout)
    # The loop reads the wall clock, which would count against it the time that it waited for a core.
    running = min(1.0, max(sum(os.times()[2:4]) - sum(before[2:4]), 0.01) / figures["seconds"])
    figures["seconds"] *= running
    if "updates_per_second" in figures:
        figures["updates_per_second"] /= running
    return figures
