"""The probability of evidence in Bayesian networks, beside pyAgrum, and exact elimination on two threads.

    python benches/bayesian.py FOLDER     # of .bif or .bif.gz files, such as the bnlearn repository's
    python benches/bayesian.py --threads

The evidence is every leaf's state in one draw. Both sides have one thread and 8 GB. Reading is left out.
"""

import argparse
import itertools
import math
import resource
import time
from pathlib import Path

import numpy as np
import splitcount as sc

MEMORY = 8 << 30


def timed(work, clock=time.process_time):
    """The best of up to three runs, and what it gave."""
    times = []
    while len(times) < 3 and sum(times) < 10:
        start = clock()
        answer = work()
        times.append(clock() - start)
    return min(times), answer


def on_leaves(network):
    parents = {name for scope, _ in network.factors for name in scope[:-1]}
    [draw] = sc.sample(network, 1, seed=1).tolist()
    return {name: state for name, state in zip(network.names, draw, strict=True) if name not in parents}


def in_pyagrum(network):
    """From the tables, since its own reader refuses some names, and rounds to single precision."""
    import pyagrum

    model = pyagrum.BayesNet()
    for name, states in zip(network.names, network.states, strict=True):
        model.add(pyagrum.RangeVariable(name, name, 0, len(states) - 1))
    for (*parents, child), table in network.factors:
        for parent in reversed(parents):
            model.addArc(parent, child)
        model.cpt(child).fillWith(table.ravel().tolist())
    return model


def by_pyagrum(model, evidence):
    import pyagrum

    inference = pyagrum.LazyPropagation(model)
    inference.setNumberOfThreads(1)
    inference.setEvidence(evidence)
    return inference.evidenceProbability()


def race(paths):
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
    print("| Network | Variables | log10 | splitcount | pyAgrum | Ratio | Apart by |\n|---|--:|--:|--:|--:|--:|--:|")
    for path in paths:
        network = sc.read(path)
        evidence, model = on_leaves(network), in_pyagrum(network)
        states = dict(zip(network.names, network.states, strict=True))
        given = {name: states[name][state] for name, state in evidence.items()}
        ours, result = timed(lambda: sc.count(network, "exact", given=given, threads=1))  # noqa: B023
        row = f"| {path.name.partition('.')[0]} | {len(network.names):,} | {result.log10_count:.3f} | {ours:.3f} s"
        try:
            theirs, chance = timed(lambda: by_pyagrum(model, evidence))  # noqa: B023
        except Exception as error:  # it has no class for running out of memory
            print(f"{row} | {error} | | |", flush=True)
            continue
        apart = abs(result.log10_count - math.log10(chance)) * math.log(10) if chance else math.inf
        print(f"{row} | {theirs:.3f} s | {theirs / ours:.1f} | {apart:.0e} |", flush=True)


def lattice(width, length, states):
    rng, cells = np.random.default_rng(0), np.arange(width * length).reshape(width, length)
    pairs = [
        *zip(cells[1:].flat, cells[:-1].flat, strict=True),
        *zip(cells[:, 1:].flat, cells[:, :-1].flat, strict=True),
    ]
    return sc.FactorGraph([states] * cells.size, [(pair, rng.uniform(0.5, 2, (states, states))) for pair in pairs])


def clique(nodes, states):
    rng, pairs = np.random.default_rng(0), itertools.combinations(range(nodes), 2)
    return sc.FactorGraph([states] * nodes, [(pair, rng.uniform(0.5, 2, (states, states))) for pair in pairs])


def threads():
    print("| Network | One thread | Two | Ratio |\n|---|--:|--:|--:|")
    networks = {
        "Grid of 23 × 23, 2 states": lattice(23, 23, 2),
        "Grid of 11 × 14, 4 states": lattice(11, 14, 4),
        "Clique of 29, 2 states": clique(29, 2),
        "Clique of 9, 10 states": clique(9, 10),
    }
    for name, network in networks.items():
        (one, first), (two, second) = (
            timed(lambda: sc.count(network, "exact", threads=number).count, time.perf_counter)  # noqa: B023
            for number in (1, 2)
        )
        assert first == second
        print(f"| {name} | {one:.2f} s | {two:.2f} s | {one / two:.2f} |", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path, nargs="?")
    parser.add_argument("--threads", action="store_true")
    options = parser.parse_args()
    if options.folder:
        race(sorted(options.folder.glob("*.bif*")))
    if options.threads:
        threads()
