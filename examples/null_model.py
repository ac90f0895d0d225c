"""Do species avoid or seek each other more than their ranges and the sites' richness explain?

    python examples/null_model.py [TABLE.csv] [--draws N] [--seed N]

The table has a header of sites, then one species a line: its name, and a number for each site.
"""

import argparse
import csv
from pathlib import Path
from typing import Any

import numpy as np
import splitcount as sc
from numpy.typing import NDArray

BATCH = 20_000


def read_presences(path: Path) -> NDArray[np.bool_]:
    with path.open(newline="", encoding="utf-8-sig") as file:
        _header, *species = filter(None, csv.reader(file))
    return np.array([line[1:] for line in species], dtype=float) > 0


def s_squared(tables: NDArray[Any]) -> NDArray[np.float64]:
    """Roberts and Stone's S²: the mean, over pairs of species, of the squared number of sites that they share."""
    tables = tables.astype(float)
    shared = tables @ tables.swapaxes(-1, -2)
    first, second = np.triu_indices(tables.shape[-2], 1)
    return np.asarray((shared[..., first, second] ** 2).mean(axis=-1))


def null_values(observed: NDArray[np.bool_], draws: int, seed: int) -> NDArray[np.float64]:
    """S² of random tables with the observed margins, drawn in batches to bound the memory."""
    margins, seeds = sc.Margins.of(observed), np.random.default_rng(seed)
    sizes = [min(BATCH, draws - done) for done in range(0, draws, BATCH)]
    return np.concatenate([s_squared(sc.sample(margins, size, seed=int(seeds.integers(2**32)))) for size in sizes])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("table", nargs="?", type=Path, default=Path(__file__).with_name("islands.csv"))
    parser.add_argument("--draws", type=int, default=10_000)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()

    observed = read_presences(options.table)
    statistic, null = s_squared(observed), null_values(observed, options.draws, options.seed)
    # The observed table counts as one more draw, so that p is never 0.
    p = (1 + np.count_nonzero(null >= statistic)) / (1 + len(null))
    print(f"{observed.shape[0]} species at {observed.shape[1]} sites, {observed.sum()} presences")
    print(f"S² = {statistic:.3f} observed, {null.mean():.3f} ± {null.std():.3f} under the null model")
    print(f"p = {p:.3g} (standard error {np.sqrt(p * (1 - p) / len(null)):.1g}, {len(null):,} draws)")


if __name__ == "__main__":
    main()
