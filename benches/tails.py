"""Small p-values in a table of mutations, in CPU time on one core.

python benches/tails.py [pair] [pairs] [--file MUTATIONS.csv --among A,B]

The table is generated, in the size of TCGA's breast cancers. A file must have the columns gene and sample.
"""

from __future__ import annotations

import argparse
import time

import numpy as np
import pandas as pd
import splitcount as sc

GENES, TUMOURS, MUTATIONS, FREQUENT = 15_566, 977, 72_000, 83
DRIVERS = {"A": (300, 0), "B": (110, 1), "C": (100, 1), "D": (70, 1), "E": (310, None)}
"""Each one's tumours, and which of two subtypes it prefers."""


def generated() -> pd.DataFrame:
    rng = np.random.default_rng(1)
    burdens, lengths = rng.lognormal(0, 0.9, TUMOURS), rng.lognormal(0, 0.85, GENES)
    genes, tumours = (rng.choice(len(it), MUTATIONS, p=it / it.sum()) for it in (lengths, burdens))
    genes[:GENES] = np.arange(GENES)
    lists, subtypes = [pd.DataFrame({"gene": genes.astype(str), "sample": tumours})], rng.random(TUMOURS) < 0.6
    for gene, (size, subtype) in DRIVERS.items():
        odds = burdens**0.5 * (1 if subtype is None else np.where(subtypes == subtype, 100, 1))
        lists.append(pd.DataFrame({"gene": gene, "sample": rng.choice(TUMOURS, size, False, odds / odds.sum())}))
    return pd.concat(lists)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tasks", nargs="*", default=["pair", "pairs"])
    parser.add_argument("--file")
    parser.add_argument("--among", default="A,B")
    parser.add_argument("--seeds", type=int, default=5)
    options = parser.parse_args()
    mutations = pd.read_csv(options.file) if options.file else generated()
    table = mutations.groupby(["gene", "sample"]).size().unstack(fill_value=0) > 0
    print(f"{table.shape[0]:,} genes, {table.shape[1]:,} tumours, {table.to_numpy().sum():,} mutations")
    for seed in range(options.seeds if "pair" in options.tasks else 0):
        start = time.process_time()
        test = sc.null_test(table, "exclusivity", among=options.among, rel_error=0.2, seed=seed, threads=1)
        print(
            f"One pair: p = {test.pvalue:.2g} ±{test.rel_error:.0%}, {test.status}, {time.process_time() - start:.1f} s"
        )
    if "pairs" in options.tasks:
        start, frequent = time.process_time(), table.sum(axis=1).nlargest(FREQUENT).index
        test = sc.null_test(
            table, "co-occurrence", among=frequent, alternative="less", rel_error=0.5, seed=1, threads=1
        )
        found = f"{(test.qvalue < 0.01).sum()} with q < 0.01, the least p = {test.pvalue.min():.2g}"
        print(f"{len(test.pvalue):,} pairs: {found}, {test.status}, {time.process_time() - start:.0f} s")


if __name__ == "__main__":
    main()
