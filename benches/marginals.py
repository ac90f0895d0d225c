"""Exact marginals and prepared models, on one thread. Reading is left out.

    python benches/marginals.py FILE...

A DIMACS file is a feature model: all its marginals are timed beside one count, and so are conditional counts of the
prepared model. A BIF file's posteriors are timed beside pyAgrum's, with nothing given and with every leaf's state in
one draw.
"""

import argparse
import random
import resource
import time
from pathlib import Path

import numpy as np
import splitcount as sc
from bayesian import in_pyagrum, on_leaves, timed

CONDITIONS = 1000


def peak_megabytes():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def feature_model(path):
    formula, rng = sc.read(path), random.Random(0)
    counting, _ = timed(lambda: sc.count(formula, threads=1))
    sharing, shares = timed(lambda: sc.marginals(formula, threads=1))
    preparing, model = timed(lambda: sc.prepare(formula, threads=1))
    print(f"{path.name}: {len(shares.values):,} variables, {shares.status}, one count in {counting:.3f} s")
    print(f"  all marginals in {sharing:.3f} s, {sharing / counting:.2f} counts. prepare in {preparing:.3f} s")
    # Values from one draw can hold together, so no condition is settled by a clash.
    draws, names = model.sample(CONDITIONS, seed=1), shares.names
    for size in (1, 10):
        places = [rng.sample(range(len(names)), size) for _ in draws]
        given = [{names[at]: bool(draw[at]) for at in own} for draw, own in zip(draws, places, strict=True)]
        assert all(model.count(given=each).count == sc.count(formula, given=each).count for each in given[:3])
        fresh = np.mean([timed(lambda each=each: sc.count(formula, given=each, threads=1))[0] for each in given[:5]])
        memory, start = peak_megabytes(), time.process_time()
        for each in given:
            model.count(given=each)
        one = (time.process_time() - start) / CONDITIONS
        grown = f"{CONDITIONS:,} of them raised the peak memory by {peak_megabytes() - memory:.1f} MB"
        print(f"  a count given {size}: {1e3 * one:.2f} ms, 1/{fresh / one:.0f} of a fresh one. {grown}")


def by_pyagrum(model, names, evidence):
    import pyagrum

    inference = pyagrum.LazyPropagation(model)
    inference.setNumberOfThreads(1)
    inference.setEvidence(evidence)
    inference.makeInference()
    return [inference.posterior(name).toarray() for name in names]


def posteriors(path):
    network = sc.read(path)
    model, states = in_pyagrum(network), dict(zip(network.names, network.states, strict=True))
    for evidence in ({}, on_leaves(network)):
        given = {name: states[name][state] for name, state in evidence.items()}
        ours, result = timed(lambda given=given: sc.marginals(network, given=given, threads=1))
        theirs, values = timed(lambda evidence=evidence: by_pyagrum(model, network.names, evidence))
        apart = np.abs(np.concatenate(result.values) - np.concatenate(values)).max()
        times = f"{ours:.3f} s, pyAgrum {theirs:.3f} s, ratio {theirs / ours:.1f}"
        print(f"{path.name} given {len(given)}: {result.status} in {times}, apart by {apart:.0e}", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("files", type=Path, nargs="+")
    for file in parser.parse_args().files:
        (posteriors if ".bif" in file.suffixes else feature_model)(file)
