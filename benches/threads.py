"""`auto` at ±10% on two threads over one, on those of the files that it answers, and that take one thread over 2 s."""

from __future__ import annotations

import argparse
import statistics
import warnings
from pathlib import Path

import splitcount as sc

SLOW_SECONDS = 2


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--time-limit", type=float, default=20)
    options = parser.parse_args()
    warnings.simplefilter("ignore", sc.SplitcountWarning)
    gains = []
    for path in options.files:
        problem = sc.read(path)
        one = sc.count(problem, rel_error=0.1, seed=1, threads=1, time_limit=options.time_limit)
        if one.status not in ("exact", "converged") or one.seconds < SLOW_SECONDS:
            continue
        two = sc.count(problem, rel_error=0.1, seed=1, threads=2, time_limit=None)
        assert two.interval == one.interval, f"the threads changed the result on {path}"
        gains.append(one.seconds / two.seconds)
        print(
            f"{path.name:24}{one.method:24}{one.seconds:5.1f} s and {two.seconds:4.1f} s: {gains[-1]:.2f}", flush=True
        )
    if gains:
        spread = f"from {min(gains):.2f} to {max(gains):.2f}"
        print(f"Median {statistics.median(gains):.2f} on {len(gains)} (target 1.75), {spread}.")


if __name__ == "__main__":
    main()
