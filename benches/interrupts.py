"""Whether Ctrl-C, SIGTERM and --time-limit end the command within two seconds, in each phase of its work.

    python benches/interrupts.py [--thorough] [PHASE ...]

Each phase has an input that keeps the command in it, and is stopped at a few moments. The three ways to stop take
turns, unless --thorough tries each at every moment.
"""

from __future__ import annotations

import argparse
import itertools
import json
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

SECONDS = 2
PATIENCE = 10
SIGNALS = {"Ctrl-C": signal.SIGINT, "SIGTERM": signal.SIGTERM}
WAYS = ("--time-limit", *SIGNALS)
EXIT_CODES = {"Ctrl-C": 130, "SIGTERM": 143}


def random_formula(variables: int, clauses: int, comment: str = "") -> str:
    rng = np.random.default_rng(0)
    literals = rng.integers(1, variables + 1, (clauses, 3)) * rng.choice([-1, 1], (clauses, 3))
    return f"p cnf {variables} {clauses}\n{comment}" + "%d %d %d 0\n" * clauses % tuple(literals.ravel().tolist())


def pigeonholes(holes: int) -> str:
    """No solver proves quickly that one pigeon more does not fit."""
    places = np.arange(1, holes * (holes + 1) + 1).reshape(holes + 1, holes)
    clauses = places.tolist() + [[-a, -b] for hole in places.T for a, b in itertools.combinations(hole, 2)]
    return f"p cnf {places.size} {len(clauses)}\n" + "".join(" ".join(map(str, clause)) + " 0\n" for clause in clauses)


def sums(variables: int, rows: int, terms: int) -> Iterable[str]:
    rng = np.random.default_rng(0)
    for _ in range(rows):
        pairs = zip(rng.integers(1, 100, terms), rng.choice(variables, terms, replace=False) + 1, strict=True)
        yield " ".join(f"+{factor} x{variable}" for factor, variable in pairs)


def opb(variables: int, rows: int, terms: int) -> str:
    return "".join(f"{total} >= {15 * terms} ;\n" for total in sums(variables, rows, terms))


def boundless_lp(variables: int, rows: int) -> str:
    """No single row bounds a variable, so each bound takes a linear programme."""
    totals = list(sums(variables, rows, 8))
    constraints = "".join(f"{total} <= 900\n{total} >= -900\n" for total in totals)
    names = [f"x{variable}" for variable in range(1, variables + 1)]
    bounds = "".join(f"{name} free\n" for name in names)
    return f"Minimize\n0 x1\nSubject To\n{constraints}Bounds\n{bounds}General\n{' '.join(names)}\nEnd\n"


def degrees(nodes: int, most: int) -> str:
    half = np.random.default_rng(0).integers(1, most + 1, nodes // 2).tolist()
    return json.dumps({"degrees": 2 * half})


def margins(size: int) -> str:
    table = np.random.default_rng(0).random((size, size)) < 0.4
    return json.dumps({"rows": table.sum(axis=1).tolist(), "columns": table.sum(axis=0).tolist()})


def edges(nodes: int) -> str:
    ends = np.random.default_rng(0).integers(nodes, size=10 * nodes)
    return "source,target\n" + "n%d,n%d\n" * (5 * nodes) % tuple(ends.tolist())


class Phase(NamedTuple):
    content: Callable[[], str]
    arguments: str
    moments: tuple[float, ...]


SHOW = f"c p show {' '.join(map(str, range(1, 151)))} 0\n"
PHASES = {
    "large-formula": Phase(partial(random_formula, 10**6, 3_333_334), "count", (0.3, 0.6, 1, 2, 3, 5, 11, 17, 25)),
    "solver": Phase(partial(pigeonholes, 14), "count", (0.4, 1, 3)),
    "exact-formula": Phase(partial(random_formula, 200, 500), "count --method exact", (1, 2, 15)),
    "exact-table": Phase(partial(margins, 40), "count --method exact", (1, 3, 10)),
    "exact-graph": Phase(partial(degrees, 100, 40), "count --method exact", (1, 3, 10)),
    "exact-system": Phase(partial(opb, 60, 12, 30), "count --method exact", (0.5, 1, 3)),
    "projection": Phase(partial(random_formula, 300, 700, SHOW), "count", (0.4, 0.7, 1)),
    "large-opb": Phase(partial(opb, 100_000, 100_000, 10), "count", (1, 3, 6, 9, 12, 16)),
    "large-lp": Phase(partial(boundless_lp, 100_000, 200_000), "count", (2, 3, 4)),
    "linear-programme": Phase(partial(boundless_lp, 3000, 9000), "count", (1, 2, 4)),
    "importance": Phase(partial(degrees, 100_000, 20), "count --rel-error 1e-6", (0.5, 1, 2, 4)),
    "trades": Phase(partial(degrees, 100_000, 20), "sample -n 100000", (0.5, 1, 2, 4)),
    "null-test": Phase(partial(edges, 50_000), "test --statistic triangles", (1, 2, 4, 8)),
    "exact-counts": Phase(partial(margins, 40), "count --kind counts --method exact", (1, 2, 4)),
    "pilot": Phase(partial(random_formula, 100_000, 300_000), "count --method splitting", (2, 4, 7)),
    "long-count": Phase(lambda: "p cnf 10000000 0\n", "count --json", (0.3, 0.6, 1)),
    "experiment": Phase(
        partial(random_formula, 2000, 7000), "experiment --method splitting --runs 2 --jobs 2", (0.3, 1, 3)
    ),
}


def delay(command: list[str], way: str, moment: float) -> tuple[float, int]:
    """The seconds from the moment to the end of the process, which are negative if it came first, and its exit code."""
    limit = [] if way in SIGNALS else [way, str(moment)]
    due = time.perf_counter() + moment
    with subprocess.Popen([*command, *limit], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        try:
            process.wait(moment)
        except subprocess.TimeoutExpired:
            if way in SIGNALS:
                process.send_signal(SIGNALS[way])
            try:
                process.wait(PATIENCE)
            except subprocess.TimeoutExpired:
                process.kill()
    return time.perf_counter() - due, process.returncode


def is_prompt(name: str, path: Path, thorough: bool) -> bool:
    phase, prompt = PHASES[name], True
    path.write_text(phase.content())
    command = [sys.executable, "-m", "splitcount", *phase.arguments.split(), str(path), "--seed", "1"]
    trials = itertools.product(phase.moments, WAYS) if thorough else zip(phase.moments, itertools.cycle(WAYS))
    for moment, way in trials:
        seconds, code = delay(command, way, moment)
        passed = seconds < SECONDS and code in (0, 3, EXIT_CODES.get(way))
        verdict = "FAILED" if not passed else "it had finished" if seconds < 0 else ""
        print(f"{name:18}{way:>12} at {moment:4.1f} s: {seconds:5.2f} s, exit code {code:<4}{verdict}", flush=True)
        prompt &= passed
    return prompt


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("phases", nargs="*", metavar="PHASE", help=", ".join(PHASES))
    parser.add_argument("--thorough", action="store_true")
    options = parser.parse_args()
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job's children would inherit its deafness
    with tempfile.TemporaryDirectory() as folder:
        passed = [is_prompt(name, Path(folder, "input"), options.thorough) for name in options.phases or PHASES]
    sys.exit(not all(passed))


if __name__ == "__main__":
    main()
