"""How often the 95% interval of a p-value by splitting holds the exact one, under every null, from 1e-3 to 1e-40.

A run that does not converge counts as a miss. It exits with 1 if fewer than 93% hold.
"""

from __future__ import annotations

import argparse
import sys
import time
import warnings
from pathlib import Path

import numpy as np
import splitcount as sc

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from tail_cases import FAMILIES, Case, estimate_in

RUNS = {3: 20, 10: 15, 20: 5, 40: 2}
"""Of each family, by depth. A run's cost grows about as the cube of its depth."""
TARGET = 0.93


def one_run(case: Case, rel_error: float, seed: int) -> tuple[bool, bool, float]:
    """Whether it converged, whether it held too, and the estimate over the truth."""
    test = sc.null_test(case.observed, case.statistic, 999, rel_error=rel_error, seed=seed, threads=1, **case.options)
    row = estimate_in(test, case)
    converged = row.status == "converged"
    return converged, converged and row.log10_low <= case.log10 <= row.log10_high, 10 ** (row.log10_pvalue - case.log10)


def summary(label: str, runs: list[tuple[bool, bool, float]]) -> str:
    converged, held, ratios = np.array(runs).T
    mean = ratios[converged > 0].mean() if converged.any() else np.nan
    return f"{label:24}{len(runs):6}{converged.sum():11.0f}{held.sum():6.0f}{held.mean():8.1%}{mean:12.3f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("depths", nargs="*", type=int, default=list(RUNS))
    parser.add_argument("--families", nargs="+", default=[family.__name__ for family in FAMILIES])
    parser.add_argument("--times", type=float, default=1, help="multiplies the runs")
    parser.add_argument("--rel-error", type=float, default=0.25)
    options = parser.parse_args()
    warnings.simplefilter("ignore", sc.SplitcountWarning)
    print(f"{'':24}  Runs  Converged  Held   Share  Mean ratio  Seconds each")
    everything = []
    for depth in options.depths:
        runs, each = [], max(1, round(options.times * RUNS.get(depth, 10)))
        for place, family in enumerate(FAMILIES):
            if family.__name__ not in options.families:
                continue
            case, start, first = family(depth), time.process_time(), 1000 * (100 * depth + place)
            own = [one_run(case, options.rel_error, first + run) for run in range(each)]
            seconds = (time.process_time() - start) / each
            print(f"{summary(f'{family.__name__}, 10^{case.log10:.1f}', own)}{seconds:14.1f}", flush=True)
            runs += own
        print(summary(f"All near 1e-{depth}", runs), flush=True)
        everything += runs
    print(summary("All", everything))
    sys.exit(bool(np.mean([held for _, held, _ in everything]) < TARGET))


if __name__ == "__main__":
    main()
