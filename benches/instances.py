"""Generated formulas for the benchmarks. Each is a list of clauses of DIMACS literals, or comes with its count."""

from __future__ import annotations

import itertools
import random
from collections import Counter
from typing import NamedTuple

Clauses = list[list[int]]


class Counted(NamedTuple):
    """A formula, and its count by an argument that does not use splitcount."""

    clauses: Clauses
    variables: int
    count: int


def _signed(rng: random.Random, variables: list[int]) -> list[int]:
    return [variable if rng.random() < 0.5 else -variable for variable in variables]


def random_3sat(variables: int, clauses: int, seed: int | None = None) -> Clauses:
    """Uniform random 3-SAT. The seed defaults to variables + clauses. With one seed, fewer clauses are a prefix."""
    rng = random.Random(variables + clauses if seed is None else seed)
    return [_signed(rng, rng.sample(range(1, variables + 1), 3)) for _ in range(clauses)]


def paper_sized_3sat(clauses: int = 515) -> Clauses:
    """122 variables, as in the paper. There are 279,470 models with 515 clauses, and 73,022 with 520."""
    return random_3sat(122, clauses, seed=52)


def banded(variables: int, clauses: int, width: int = 12, seed: int = 0) -> Counted:
    """Random 3-SAT with each clause inside a window of `width` variables, counted by a transfer matrix."""
    rng = random.Random(seed)
    starts = (rng.randint(1, variables - width + 1) for _ in range(clauses))
    formula = [_signed(rng, rng.sample(range(start, start + width), 3)) for start in starts]
    return Counted(formula, variables, _transfer_count(formula, variables))


def grid_independent_sets(rows: int, columns: int) -> Counted:
    """The independent sets of a grid."""
    cells = rows * columns
    formula = [[-cell, -cell - 1] for cell in range(1, cells + 1) if cell % columns]
    formula += [[-cell, -cell - columns] for cell in range(1, cells - columns + 1)]
    return Counted(formula, cells, _transfer_count(formula, cells))


def _transfer_count(clauses: Clauses, variables: int) -> int:
    """Count in the order of the variables. A state is the set of true variables that a later clause still needs."""
    ending: list[list[tuple[int, int]]] = [[] for _ in range(variables + 1)]
    last_use = list(range(variables + 1))
    for clause in clauses:
        last = max(map(abs, clause))
        falsifying = sum(1 << -literal for literal in clause if literal < 0)
        ending[last].append((sum(1 << abs(literal) for literal in clause), falsifying))
        for literal in clause:
            last_use[abs(literal)] = max(last_use[abs(literal)], last)
    finished = [0] * (variables + 1)
    for variable, last in enumerate(last_use):
        finished[last] |= 1 << variable
    states = Counter({0: 1})
    for variable in range(1, variables + 1):
        previous, states = states, Counter()
        for (state, ways), bit in itertools.product(previous.items(), (0, 1 << variable)):
            if all((state | bit) & mask != falsifying for mask, falsifying in ending[variable]):
                states[(state | bit) & ~finished[variable]] += ways
    return sum(states.values())


# In each hidden basin most models lie where chains that descend from random assignments do not go: the way in breaks
# many clauses, while a decoy with few models breaks few.


def _with_decoy(decoy: Counted, basin: Counted, switches: int) -> Counted:
    """The basin's clauses apply where all the new `switches` are true, and the decoy's wherever one is false."""
    names = range(basin.variables + 1, basin.variables + switches + 1)
    clauses = [[*clause, switch] for clause in decoy.clauses for switch in names]
    clauses += [[*clause, *(-switch for switch in names)] for clause in basin.clauses]
    decoys = (2**switches - 1) * decoy.count << basin.variables - decoy.variables
    return Counted(clauses, basin.variables + switches, basin.count + decoys)


def hidden_basin(free: int = 100, locks: int = 16, fan: int = 50, switches: int = 1, seed: int = 0) -> Counted:
    """A switch chooses between a banded decoy and a basin in which each false lock forces `fan` variables true.

    With several switches no single literal leads into the basin. Counting takes 2**locks steps.
    """
    rng = random.Random(seed)
    forced = [rng.sample(range(1, free + 1), fan) for _ in range(locks)]
    clauses = [[free + 1 + lock, variable] for lock, variables in enumerate(forced) for variable in variables]
    unions = [0]
    for variables in forced:
        mask = sum(1 << variable for variable in variables)
        unions += [union | mask for union in unions]
    basin = Counted(clauses, free + locks, sum(1 << free - union.bit_count() for union in unions))
    return _with_decoy(banded(free, 3 * free // 2, seed=seed), basin, switches)


def hidden_clique_basin(free: int = 120, locks: int = 30, switches: int = 1, seed: int = 0) -> Counted:
    """A switch chooses between a banded decoy and a basin in which at most one of the locks is false."""
    pairs = itertools.combinations(range(free + 1, free + locks + 1), 2)
    basin = Counted([list(pair) for pair in pairs], free + locks, locks + 1 << free)
    return _with_decoy(banded(free, 2 * free, seed=seed), basin, switches)


def alike_basins(basins: int = 6, free: int = 40, seed: int = 0) -> Counted:
    """Exactly one of the selectors is true. Each applies one banded formula, with its variables in another order."""
    rng, band = random.Random(seed), banded(free, 3 * free, width=10, seed=seed)
    selectors = range(free + 1, free + basins + 1)
    clauses = _exactly_one(list(selectors))
    for selector in selectors:
        names = [0, *rng.sample(range(1, free + 1), free)]
        clauses += [[-selector, *(names[x] if x > 0 else -names[-x] for x in clause)] for clause in band.clauses]
    return Counted(clauses, free + basins, basins * band.count)


def _exactly_one(variables: list[int]) -> Clauses:
    return [variables, *([-one, -other] for one, other in itertools.combinations(variables, 2))]


def latin_squares(order: int) -> Counted:
    """The counts are those of OEIS A002860."""
    cells = list(itertools.product(range(order), repeat=3))
    clauses = []
    for axis in range(3):
        lines: dict[tuple[int, ...], list[int]] = {}
        for variable, cell in enumerate(cells, 1):
            lines.setdefault(cell[:axis] + cell[axis + 1 :], []).append(variable)
        clauses += [clause for line in lines.values() for clause in _exactly_one(line)]
    return Counted(clauses, len(cells), {4: 576, 5: 161_280, 6: 812_851_200, 7: 61_479_419_904_000}[order])


def random_weights(variables: int, seed: int = 0) -> dict[int, float]:
    rng = random.Random(seed)
    return {sign * variable: rng.randint(1, 99) / 100 for variable in range(1, variables + 1) for sign in (1, -1)}


def grid_cut_apart(side: int, failure: float) -> tuple[Clauses, dict[int, float], float]:
    """Clauses, the links' weights, and the count projected on those: the chance that no path joins opposite corners."""
    nodes = side * side
    links = [(node, node + 1) for node in range(1, nodes + 1) if node % side]
    links = sorted(links + [(node, node + side) for node in range(1, nodes - side + 1)])
    clauses, weights = [[1], [-nodes]], {}
    # A state labels each node with the least one that it is joined to. Nodes that no later link touches are dropped.
    states = Counter({tuple(range(nodes + 1)): 1.0})
    for link, (one, other) in enumerate(links, nodes + 1):
        clauses += [[-link, -one, other], [-link, one, -other]]
        weights |= {link: 1 - failure, -link: failure}
        previous, states = states, Counter()
        for labels, chance in previous.items():
            low, high = sorted((labels[one], labels[other]))
            for merged, weight in (((high, low), 1 - failure), ((low, low), failure)):
                joined = [merged[1] if label == merged[0] else label for label in labels]
                first = {1: 1}
                state = (first.setdefault(label, node) if node >= one else 0 for node, label in enumerate(joined))
                states[tuple(state)] += chance * weight
    return clauses, weights, sum(chance for labels, chance in states.items() if labels[nodes] != 1)
