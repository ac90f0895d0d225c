"""How often the intervals of estimated marginals hold the exact values.

    python benches/marginals_calibration.py [--runs 20] [--abs-error 0.01] [-k NAME]

Each run has a fresh instance and seed. Proofs are switched off, so every value that simplification leaves is estimated.
A rare value is within 0.001 of 0 or 1. The last column is the largest miss, in units of its own error.
"""

import argparse
import random
import time
import warnings
from unittest import mock

import instances
import numpy as np
import splitcount as sc
import traps
from bayesian import clique
from splitcount._kinds.quantities import Quantities


def band(seed, variables=150, **options):
    return sc.CNF(instances.banded(variables, 2 * variables, seed=seed).clauses, variables, **options)


def feature_tree(seed):
    """Each feature needs its parent, and a few need or exclude another. So the deep ones are rare."""
    rng = random.Random(seed)
    clauses = [[-child, rng.randint(max(1, child - 12), child - 1)] for child in range(2, 151)]
    pairs = (rng.sample(range(30, 151), 2) for _ in range(40))
    return sc.CNF([[1], *clauses, *([-one, rng.choice((other, -other))] for one, other in pairs)])


def rare_events(seed):
    rng = random.Random(seed)
    terms = [rng.sample(range(1, 31), 3) for _ in range(40)]
    clauses = [list(range(31, 71))]
    for gate, term in enumerate(terms, 31):
        clauses += [*([-gate, each] for each in term), [gate, *(-each for each in term)]]
    return sc.CNF(clauses, show=range(1, 31), weights={each: 10 ** rng.uniform(-4, -1) for each in range(1, 31)})


def ones(seed, shape):
    rng = np.random.default_rng(seed)
    return rng.random(shape) < np.outer(rng.uniform(0.2, 1, shape[0]), rng.uniform(0.2, 1, shape[1]))


def graph(seed):
    edges = np.triu(ones(seed, (12, 12)), 1)
    return sc.DegreeSequence((edges | edges.T).sum(axis=0))


def knapsack(seed):
    return sc.LinearSystem([np.random.default_rng(seed).integers(1, 30, 15)], upper=100, bounds=(0, 2))


def counts(seed):
    return sc.IntegerMargins.of(np.random.default_rng(seed).poisson(1, (4, 5)))


def trap(make):
    return lambda seed: make(random.Random(seed))[0]


FAMILIES = {
    "banded 3-SAT": (band, "splitting", "stochastic-enumeration", "mini-buckets"),
    "weighted": (
        lambda seed: band(seed, weights=instances.random_weights(150, seed)),
        "splitting",
        "stochastic-enumeration",
    ),
    "projected": (lambda seed: band(seed, 100, show=range(1, 101, 2)), "stochastic-enumeration"),
    "feature tree": (feature_tree, "splitting", "stochastic-enumeration", "auto"),
    "rare events": (rare_events, "karp-luby"),
    "alike basins": (trap(traps.alike_basins), "stochastic-enumeration"),
    "hidden basin": (lambda seed: sc.CNF(instances.hidden_clique_basin(60, 20, seed=seed).clauses), "splitting"),
    "clique": (lambda seed: clique(22, 2), "mini-buckets"),
    "table": (lambda seed: sc.Margins.of(ones(seed, (8, 12))), "auto", "splitting"),
    "graph": (graph, "auto"),
    "table of counts": (counts, "auto"),
    "knapsack": (knapsack, "splitting"),
}


def flat(figures):
    return np.concatenate(list(map(np.ravel, figures)))


def study(make, method, runs, abs_error):
    """For each estimated value of each converged run: its miss over its error, and whether it is rare."""
    misses, are_rare, converged = [[]], [[]], 0
    for seed in range(runs):
        truth = flat(sc.marginals(problem := make(seed), "exact", threads=1).values)
        with mock.patch.object(Quantities, "prove", lambda *_: None):
            result = sc.marginals(problem, method, abs_error=abs_error, seed=seed, threads=1, time_limit=120)
        if result.status == "converged":
            values, errors = flat(result.values), flat(result.errors)
            assert np.allclose(values[errors == 0], truth[errors == 0])
            misses.append(np.abs(values - truth)[errors > 0] / errors[errors > 0])
            are_rare.append((np.minimum(truth, np.abs(1 - truth)) < 1e-3)[errors > 0])
            converged += 1
    return np.concatenate(misses), np.concatenate(are_rare).astype(bool), converged


def row(name, method, misses, are_rare, converged, runs):
    held = [f"{(each <= 1).mean():.1%} of {len(each):,}" if len(each) else "" for each in (misses, misses[are_rare])]
    return f"| {name} | {method} | {converged} of {runs} | {held[0]} | {held[1]} | {misses.max(initial=0):.1f} |"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--runs", type=int, default=20)
    parser.add_argument("--abs-error", type=float, default=0.01)
    parser.add_argument("-k", default="", help="only the families whose name holds this")
    options, studies = parser.parse_args(), []
    warnings.simplefilter("ignore", sc.SplitcountWarning)
    print("| Family | Method | Converged | Held | Rare ones held | Worst | Seconds |\n|---|---|--:|--:|--:|--:|--:|")
    for name, (make, *methods) in FAMILIES.items():
        for method in methods if options.k in name else ():
            start = time.process_time()
            studies.append(study(make, method, options.runs, options.abs_error))
            seconds = (time.process_time() - start) / options.runs
            print(row(name, method, *studies[-1], options.runs), f"{seconds:.1f} |", flush=True)
    misses, are_rare, converged = zip(*studies, strict=True)
    print(
        row("All", "", np.concatenate(misses), np.concatenate(are_rare), sum(converged), options.runs * len(studies)),
        "|",
    )
