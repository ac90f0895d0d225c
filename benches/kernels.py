"""Splitting against the scalar paper loop, and how it scales with threads and with size."""

from __future__ import annotations

import argparse
import math
import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import baseline
import numpy as np
import splitcount as sc
from instances import paper_sized_3sat, random_3sat
from splitcount import _core

FINCHES = sc.Margins([14, 13, 14, 10, 12, 2, 10, 1, 10, 11, 6, 2], [3, 3, 10, 9, 9, 7, 8, 9, 7, 8, 2, 9, 3, 6, 8, 2, 2])
CHESAPEAKE = sc.DegreeSequence(
    [7, 8, 5, 1, 1, 2, 8, 10, 4, 2, 4, 5, 3, 6, 7, 3, 2, 7, 6, 1, 2, 9, 6, 1, 3, 4, 6, 3, 3, 3, 2, 4, 4]
)


def random_formula(variables: int, clauses: int) -> sc.CNF:
    return sc.CNF(random_3sat(variables, clauses), variables)


def on_one_core(problem: Any, method: str, **options: Any) -> tuple[sc.Result, float]:
    """With its processor time."""
    start = time.process_time()
    return sc.count(problem, method, seed=1, threads=1, **options), time.process_time() - start


def seconds_per_update(formula: sc.CNF, log_weights: Any = None) -> float:
    """Of real runs, at 64 sweeps a level: the coins, the tallies and the resampling are all timed."""
    control = _core.Control(1)
    chains = _core.formula_chains(formula.variables, formula._literals, log_weights, control)
    pilot = chains.pilot((1, chains.sweep, chains.sweep, chains.sweep), _core.Key(0))
    pilot.advance(2**62, control)
    plan = [(drop, 1, 64 * chains.sweep, share) for drop, _, share, _, _ in pilot.surveys()[:32]]
    updates = sum(moves for _, _, moves, _ in plan) * _core.LANES
    replicates, times = max(1, 10**9 // updates), []
    for _ in range(5):
        start = time.process_time()
        chains.run_smc(plan, (0, 0), None, _core.Key(1), (0, replicates), control)
        times.append(time.process_time() - start)
    return statistics.median(times) / (replicates * updates)


def updates() -> None:
    formula = sc.CNF(paper_sized_3sat())
    scalar = 1 / baseline.run_once(formula, 10_000, 1)["updates_per_second"]
    print(f"3-SAT 122 × 515, scalar loop: {scalar * 1e9:.1f} ns an update")
    for name in _core.instruction_sets():
        os.environ["SPLITCOUNT_SIMD"] = name
        ours = seconds_per_update(formula)
        print(f"  {name:9}{ours * 1e9:6.3f} ns, {scalar / ours:4.0f} times the updates a second (target 100)")
    del os.environ["SPLITCOUNT_SIMD"]


def weights() -> None:
    for formula in (sc.CNF(paper_sized_3sat()), random_formula(1000, 2000)):
        log_weights = np.log(np.random.default_rng(0).uniform(0.01, 1, (formula.variables, 2)))
        ratio = seconds_per_update(formula, log_weights) / seconds_per_update(formula)
        print(f"{formula.variables:5,} variables: a weighted sweep costs {ratio:.2f} plain ones (target 2 at most)")


def one_percent() -> None:
    """The loop's variance is taken to be that of independent samples, which flatters it."""
    cases = [
        ("3-SAT 122 × 515", sc.CNF(paper_sized_3sat()), 10_000, 40),
        ("3-SAT 100 × 200", random_formula(100, 200), 10_000, 150),
        ("finches", FINCHES, 20_000, 50),
        ("Chesapeake", CHESAPEAKE, 5_000, 50),
    ]
    for name, problem, population, target in cases:
        runs = (baseline.run_once(problem, population, seed) for seed in range(100))
        run = next(run for run in runs if run["log_count"] is not None)
        scalar = run["ideal_variance"] / 0.01**2 * run["seconds"]
        result, seconds = on_one_core(problem, "splitting", replicates=200)
        ours = result.details["replicate_spread"] ** 2 / result.replicates / 0.01**2 * seconds
        counts = f"log10 {run['log_count'] / math.log(10):.2f} and {result.log10_count:.2f}"
        gain = f"{scalar / ours:6,.0f} times (target {target})"
        print(f"{name:16} t@1% {scalar:7,.0f} s and {ours:5.3f} s: {gain}; {counts}")


def recapture() -> None:
    formula = sc.CNF(paper_sized_3sat(520))
    runs = [on_one_core(formula, name, rel_error=0.005) for name in ("splitting", "capture-recapture")]
    for result, seconds in runs:
        print(f"3-SAT 122 × 520, {result.method}: {result.count:,} ± {result.rel_error:.2%} in {seconds:.2f} s")
    print(f"  {runs[0][1] / runs[1][1]:.0f} times as fast (target 10)")


def threads() -> None:
    formula = random_formula(200, 700)
    pairs = [
        [sc.count(formula, "splitting", replicates=96, seed=1, threads=n).seconds for n in (1, 2)] for _ in range(5)
    ]
    print(
        f"3-SAT 200 × 700: two threads are {statistics.median(a / b for a, b in pairs):.2f} times as fast (target 1.8)"
    )


def peak_megabytes(call: str) -> float:
    """Of a new process that makes this call."""
    script = f"""
from kernels import *
{call}
print(next(line for line in open("/proc/self/status") if line.startswith("VmHWM")).split()[1])"""
    return int(subprocess.check_output([sys.executable, "-c", script], cwd=Path(__file__).parent)) / 1e3


def few_levels(variables: int, blocks: int) -> None:
    formula, control = random_formula(variables, 2 * variables), _core.Control(1)
    chains = _core.formula_chains(variables, formula._literals, None, control)
    chains.run_smc([(1, blocks, variables, 1.0)] * 3, (0, 0), None, _core.Key(0), (0, 1), control)


def scaling() -> None:
    peak = peak_megabytes("sc.count(random_formula(1000, 2000), 'splitting', seed=1)")
    print(f"3-SAT 1,000 × 2,000 to ±5%: {peak:.0f} MB at the peak (target 300)")
    floor = peak_megabytes("few_levels(10, 1)")
    for variables in (1_000, 10_000):
        per_literal = seconds_per_update(random_formula(variables, 2 * variables)) / 6
        per_variable = (peak_megabytes(f"few_levels({variables}, 64)") - floor) / variables
        print(
            f"{variables:6,} variables: {per_literal * 1e12:.1f} ps a literal, {per_variable * 1e3:.1f} kB a variable"
        )


def growth() -> None:
    seconds = {}
    for variables in (125, 250, 500, 1000, 2000, 4000, 8000):
        result, seconds[variables] = on_one_core(random_formula(variables, 2 * variables), "splitting")
        print(f"3-SAT {variables:5,} × {2 * variables:6,}: ±{result.rel_error:.1%} in {seconds[variables]:.2f} s")
    print(f"  from 1,000 to 8,000, an exponent of {math.log(seconds[8000] / seconds[1000], 8):.2f} (target 2.2)")


def largest() -> None:
    for seconds in (10, 120):
        call = f"sc.count(random_formula(10_000, 20_000), rel_error=0.5, time_limit={seconds}, seed=1, threads=1)"
        peak = peak_megabytes(f"r = {call}; print(r, file=sys.stderr)")
        print(f"3-SAT 10,000 × 20,000 in {seconds} s: {peak:.0f} MB at the peak (target 500)")


BENCHES: dict[str, Callable[[], None]] = {
    bench.__name__: bench for bench in (updates, weights, one_percent, recapture, threads, scaling, growth, largest)
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"any of {', '.join(BENCHES)}; all by default")
    for name in parser.parse_args().names or BENCHES:
        BENCHES[name]()
