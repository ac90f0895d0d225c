"""How often `null_test` rejects data that come from its null, with the pilot's chains and with chains of one round.

The data owe nothing to splitcount. Their cells are independent, with parameters that are a row's factor times a
column's, so given their sums they follow the null exactly. It exits with 1 if a rate is 3.5 standard errors too high.
"""

from __future__ import annotations

import argparse
import sys
from collections.abc import Callable
from typing import Any, NamedTuple

import networkx as nx
import numpy as np
import splitcount as sc
from numpy.random import Generator
from numpy.typing import NDArray

DRAWS = 99
LEVELS = np.array([0.01, 0.05, 0.25, 0.5])
SIGMAS = 3.5
BANNED = np.random.default_rng(0).random((15, 20)) < 0.2


class Case(NamedTuple):
    name: str
    make: Callable[[Generator], Any]
    statistic: str
    options: dict[str, Any]


def factors(rng: Generator, height: int, width: int) -> NDArray[np.float64]:
    return np.outer(rng.lognormal(0, 1, height), rng.lognormal(0, 1, width))


def coins(rng: Generator, odds: NDArray[np.float64]) -> NDArray[np.bool_]:
    return rng.random(odds.shape) < odds / (1 + odds)


def table(rng: Generator) -> NDArray[np.bool_]:
    return coins(rng, factors(rng, 15, 20) / 2)


def graph(rng: Generator) -> Any:
    weights = rng.lognormal(-1, 1, 30)
    return nx.from_numpy_array(np.triu(coins(rng, np.outer(weights, weights)), 1))


def digraph(rng: Generator) -> Any:
    return nx.from_numpy_array(coins(rng, factors(rng, 25, 25) / 4) & ~np.eye(25, dtype=bool), create_using=nx.DiGraph)


def uniform_counts(rng: Generator) -> NDArray[np.int64]:
    return rng.geometric(1 - np.outer(rng.uniform(0.6, 1, 6), rng.uniform(0.6, 1, 8))) - 1


def individuals(rng: Generator) -> NDArray[np.int64]:
    return rng.poisson(factors(rng, 15, 20)) * ~BANNED


CASES = [
    Case("Table", table, "c-score", {}),
    Case("Table", table, "nodf", {}),
    Case("Table, forbidden cells", lambda rng: table(rng) & ~BANNED, "c-score", {"forbidden": BANNED}),
    Case(
        "Table, two strata", lambda rng: np.vstack([table(rng), table(rng)]), "c-score", {"strata": [0] * 15 + [1] * 15}
    ),
    Case("Graph", graph, "triangles", {}),
    Case("Graph", graph, "assortativity", {}),
    Case("Digraph", digraph, "reciprocity", {}),
    Case("Counts", uniform_counts, "chi-square", {"keep": "counts"}),
    Case("Individuals, forbidden cells", individuals, "chi-square", {"keep": "individuals", "forbidden": BANNED}),
]


def by_the_hub(case: Case, rounds: int | None, seed: int) -> float:
    data, options = case.make(np.random.default_rng(seed)), {"alternative": "greater", "threads": 1, **case.options}
    return float(sc.null_test(data, case.statistic, DRAWS, seed=seed, rounds=rounds, **options).pvalue)


def by_one_chain(seed: int) -> float:
    """The control: the draws are the successive states of a chain that starts at the data, one trade apart."""
    rng, values = np.random.default_rng(seed), []
    state = coins(rng, factors(rng, 60, 60) / 2).astype(float)
    for _ in range(1 + DRAWS):
        alone = state @ (1 - state).T
        values.append((alone * alone.T).sum())
        first, second = rng.choice(60, 2, replace=False)
        pool = np.flatnonzero(state[first] != state[second])
        state[first, pool] = rng.permutation(state[first, pool])
        state[second, pool] = 1 - state[first, pool]
    return float(np.mean(np.array(values) >= values[0]))


def is_valid(label: str, pvalues: list[float]) -> bool:
    rates = (np.array(pvalues)[:, None] <= LEVELS + 1e-9).mean(axis=0)
    valid = bool((rates <= LEVELS + SIGMAS * np.sqrt(LEVELS * (1 - LEVELS) / len(pvalues))).all())
    print(f"{label:54}{''.join(f'{rate:8.1%}' for rate in rates)}{'' if valid else '  too high'}", flush=True)
    return valid


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=2000)
    runs = parser.parse_args().runs
    print(f"{'Share of the p-values at or below':54}{''.join(f'{level:8.0%}' for level in LEVELS)}")
    verdicts = [
        is_valid(
            f"{case.name}, {case.statistic}, {'1 round' if rounds else 'pilot'}",
            [by_the_hub(case, rounds, index * runs + run) for run in range(runs)],
        )
        for index, case in enumerate(CASES)
        for rounds in (1, None)
    ]
    is_valid("Control: 60 × 60, c-score, one chain with no hub", [by_one_chain(run) for run in range(runs)])
    sys.exit(not all(verdicts))


if __name__ == "__main__":
    main()
