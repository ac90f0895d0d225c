"""The calibration study on fresh traps: how often `auto` is right, wrong or declines, and its intervals hold.

The target is that none is wrong: further out than 20%, or than 2.5 times the stated error.
"""

from __future__ import annotations

import argparse
import math
import random
import warnings
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import splitcount as sc
import traps
from splitcount import _core

FAMILIES = {family.__name__: family for family in (*traps.TUNED_ON, *traps.SET_ASIDE)}
COLUMNS = ("exact", "converged", "covered", "wrong", "declined")


def judge(result: sc.Result, log10_count: float) -> list[str]:
    if result.status not in ("exact", "converged"):
        return ["declined"]
    low, high = result.log10_interval
    is_wrong = abs(result.log10_count - log10_count) > math.log10(1.002 + min(0.2, 2.5 * result.rel_error))
    is_covered = result.status == "converged" and low <= log10_count <= high
    return [result.status, *["covered"] * is_covered, *["wrong"] * is_wrong]


def run(name: str, method: str, seconds: float, seed: int) -> list[str]:
    warnings.simplefilter("ignore", sc.SplitcountWarning)
    formula, log10_count = FAMILIES[name](random.Random(f"{name} {seed}"))
    result = sc.count(formula, method, rel_error=0.1, time_limit=seconds, threads=1, seed=seed)
    if "wrong" in (verdicts := judge(result, log10_count)):
        print(f"WRONG: {name} with seed {seed} is 10^{result.log10_count - log10_count:+.3f} of the count")
    return verdicts


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--families", nargs="+", choices=FAMILIES, default=FAMILIES)
    parser.add_argument("--each", type=int, default=10, help="instances of each family")
    parser.add_argument("--method", default="auto")
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--seed", type=int, default=random.randrange(10**6), help="fresh by default")
    options = parser.parse_args()
    print(f"Seed {options.seed}\n\n| Family | " + " | ".join(COLUMNS) + " |\n|---" + "|--:" * len(COLUMNS) + "|")
    with ProcessPoolExecutor(_core.available_cores()) as pool:
        for name in options.families:
            seeds = range(options.seed, options.seed + options.each)
            runs = pool.map(partial(run, name, options.method, options.time_limit), seeds)
            tally = Counter(verdict for verdicts in runs for verdict in verdicts)
            print(f"| {name} | " + " | ".join(str(tally[column]) for column in COLUMNS) + " |", flush=True)


if __name__ == "__main__":
    main()
