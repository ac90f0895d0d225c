"""Small factor graphs and circuits, and their counts by brute force."""

import itertools
import math
import random
from fractions import Fraction

import numpy as np
import splitcount as sc


def random_network(seed, variables=6, tables=8, spread=1.0, zeros=0.1):
    rng = np.random.default_rng(seed)
    sizes = rng.integers(1, 4, variables)
    scopes = [rng.permutation(variables)[: rng.integers(0, 4)] for _ in range(tables)]
    values = [
        10 ** rng.uniform(-spread, spread, sizes[s]) * (rng.random(sizes[s]) >= zeros * bool(len(s))) for s in scopes
    ]
    return sc.FactorGraph(sizes.tolist(), list(zip(scopes, values, strict=True)))


def spin_glass(nodes, seed=0, strength=0.3, states=2):
    """On the complete graph, so that its width is the number of nodes."""
    rng = np.random.default_rng(seed)
    pairs = itertools.combinations(range(nodes), 2)
    return sc.FactorGraph([states] * nodes, [(pair, np.exp(rng.normal(0, strength, (states,) * 2))) for pair in pairs])


def weights_of(network):
    """Each joint state's weight, as a fraction."""
    places = {name: place for place, name in enumerate(network.names)}
    factors = [([places[name] for name in scope], table) for scope, table in network.factors]
    return {
        states: math.prod(Fraction(float(table[tuple(states[place] for place in scope)])) for scope, table in factors)
        for states in itertools.product(*(range(len(own)) for own in network.states))
    }


def rare_terms(variables, terms, width, chance, seed=0):
    """A DNF's text, and the first two of Bonferroni's bounds on its count."""
    rng = random.Random(seed)
    sets = sorted({tuple(sorted(rng.sample(range(1, variables + 1), width))) for _ in range(terms)})
    lines = [f"p dnf {variables} {len(sets)}", *(f"w {variable} {chance}" for variable in range(1, variables + 1))]
    upper = len(sets) * chance**width
    lower = upper - sum(chance ** len({*a, *b}) for a, b in itertools.combinations(sets, 2))
    return "\n".join(lines + [f"{' '.join(map(str, term))} 0" for term in sets]) + "\n", lower, upper
