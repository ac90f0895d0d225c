"""Formulas on which samplers lose much of the count, with counts that do not come from splitcount.

Each family draws its settings from a generator, so that no method can be fitted to an instance.
"""

from __future__ import annotations

import itertools
import math
import random
from collections.abc import Callable, Iterable, Sequence

import instances
import numpy as np
import splitcount as sc

Trap = tuple[sc.CNF, float]
"""With the decimal logarithm of its count."""


class _Builder:
    def __init__(self) -> None:
        self.variables, self.clauses, self.weights = 0, list[list[int]](), dict[int, float]()

    def new(self, weight: float | None = None, false_weight: float = 1.0) -> int:
        self.variables += 1
        if weight is not None:
            self.weights |= {self.variables: weight, -self.variables: false_weight}
        return self.variables

    def all_of(self, literals: Iterable[int], weight: float | None = None) -> int:
        gate, inputs = self.new(weight), list(literals)
        self.clauses += [*([-gate, each] for each in inputs), [gate, *(-each for each in inputs)]]
        return gate

    def odd_of(self, literals: Sequence[int], weight: float) -> int:
        gate = self.new(weight)
        for signs in itertools.product((1, -1), repeat=len(literals)):
            excluded = [-sign * each for sign, each in zip(signs, literals, strict=True)]
            self.clauses.append([*excluded, gate if signs.count(1) % 2 else -gate])
        return gate

    def trap(self, logs: Iterable[float], rng: random.Random, show: Iterable[int] | None = None) -> Trap:
        """The count is the sum of these exponentials. The variables' signs are scrambled."""
        signs = [0, *(rng.choice((1, -1)) for _ in range(self.variables))]
        clauses = [[each * signs[abs(each)] for each in clause] for clause in self.clauses]
        weights = {each * signs[abs(each)]: weight for each, weight in self.weights.items()}
        formula = sc.CNF(clauses, self.variables, weights=weights or None, show=show)
        return formula, float(np.logaddexp.reduce(list(logs))) / math.log(10)


def _of(counted: instances.Counted) -> Trap:
    return sc.CNF(counted.clauses, counted.variables), math.log10(counted.count)


def _log_choose(n: int, k: int) -> float:
    return math.log(math.comb(n, k))


def hidden_basin(rng: random.Random) -> Trap:
    free = rng.randint(70, 130)
    return _of(instances.hidden_basin(free, rng.randint(10, 14), free // 2, rng.randint(1, 4), rng.getrandbits(30)))


def alike_basins(rng: random.Random) -> Trap:
    basins = instances.alike_basins(rng.randint(4, 12), rng.randint(60, 110), rng.getrandbits(30))
    return _of(basins) if basins.count else alike_basins(rng)


def band_or_parity(rng: random.Random) -> Trap:
    """A switch chooses between an easy formula and a system of XORs, which has more models but hides them."""
    band, rows = instances.banded(60, 100, seed=rng.getrandbits(30)), rng.randint(50, 110)
    width = rows + band.count.bit_length() + rng.randint(-1, 6)
    switch, pivots = band.variables + width + 1, dict[int, int]()
    bits = range(band.variables + 1, switch)
    clauses = [[switch, *clause] for clause in band.clauses] + [[switch, -bit] for bit in bits]
    clauses += [[-switch, -variable] for variable in range(1, band.variables + 1)]
    planted = {bit: rng.getrandbits(1) for bit in bits}
    for row in (rng.sample(bits, 6) for _ in range(rows)):
        for values in itertools.product((0, 1), repeat=len(row)):
            if (sum(values) + sum(map(planted.get, row))) % 2:
                clauses.append([-switch, *(-bit if value else bit for bit, value in zip(row, values, strict=True))])
        vector = sum(1 << bit for bit in row)
        while vector.bit_length() in pivots:
            vector ^= pivots[vector.bit_length()]
        pivots |= {vector.bit_length(): vector} if vector else {}
    return sc.CNF(clauses, switch), math.log10(band.count + 2 ** (width - len(pivots)))


def two_camps(rng: random.Random) -> Trap:
    """Spins that all pull each other, in a field that pushes half of them up and half down."""
    half, coupling, builder = rng.randint(11, 16), rng.uniform(4, 6), _Builder()
    field, penalty = coupling * rng.uniform(1.0, 1.06), coupling / half
    spins = [builder.new(math.exp(field * (-1) ** place)) for place in range(2 * half)]
    for one, other in itertools.combinations(spins, 2):
        builder.odd_of([one, other], math.exp(-penalty))
    ups = itertools.product(range(half + 1), repeat=2)
    logs = (
        _log_choose(half, i) + _log_choose(half, j) + field * (i - j) - penalty * (i + j) * (2 * half - i - j)
        for i, j in ups
    )
    return builder.trap(logs, rng)


def late_jackpot(rng: random.Random) -> Trap:
    """Every three true spins earn a little, so that all of them together earn about as much as all the other models."""
    size, builder = rng.randint(18, 26), _Builder()
    reward = (size * math.log(2) + rng.uniform(1, 7)) / math.comb(size, 3)
    for triple in itertools.combinations([builder.new() for _ in range(size)], 3):
        builder.all_of(triple, math.exp(reward))
    return builder.trap((_log_choose(size, k) + reward * math.comb(k, 3) for k in range(size + 1)), rng)


def network_cut_apart(rng: random.Random) -> Trap:
    clauses, weights, count = instances.grid_cut_apart(rng.randint(4, 6), round(10 ** rng.uniform(-4, -1), 5))
    return sc.CNF(clauses, show=set(map(abs, weights)), weights=weights), math.log10(count)


def late_freedom(rng: random.Random) -> Trap:
    """With no weights: a false spin frees some variables at once, and each two true spins free one."""
    size, builder = 2 * rng.randint(12, 20) + 1, _Builder()
    each, spare = size // 2, rng.randint(0, 2)
    spins = [builder.new() for _ in range(size)]
    for place, spin in enumerate(spins):
        builder.clauses += [[-builder.new(), -spin] for _ in range(each + (place < spare))]
    for pair in itertools.combinations(spins, 2):
        freed = builder.new()
        builder.clauses += [[-freed, spin] for spin in pair]
    logs = (
        _log_choose(spare, i) + _log_choose(size - spare, j)
        + math.log(2) * (each * (size - i - j) + spare - i + math.comb(i + j, 2))
        for i, j in itertools.product(range(spare + 1), range(size - spare + 1))
    )  # fmt: skip
    return builder.trap(logs, rng)


def rival_parties(rng: random.Random) -> Trap:
    """Only one party may have true members, and each has a banded formula of its own that holds unless it has none."""
    builder, total = _Builder(), 1
    bands = [
        instances.banded(size := rng.randint(36, 44), 2 * size, 8, rng.getrandbits(30))
        for _ in range(rng.randint(4, 9))
    ]
    parties = [[builder.new() for _ in range(band.variables + 1)] for band in bands]
    for (leader, *members), band in zip(parties, bands, strict=True):
        builder.clauses += [[leader, -member] for member in members]
        builder.clauses += [[-leader, *(members[abs(x) - 1] * (1 if x > 0 else -1) for x in c)] for c in band.clauses]
        total += band.count
    for one, other in itertools.combinations(parties, 2):
        builder.clauses += [[-one[0], -other[0]], *([-rng.choice(one), -rng.choice(other)] for _ in range(60))]
    return builder.trap([math.log(total)], rng)


def hidden_choice(rng: random.Random) -> Trap:
    """Projected and weighted: some term of rare events holds, and which one is hidden."""
    builder, log_none = _Builder(), 0.0
    lengths = [rng.randint(2, 9) for _ in range(rng.randint(20, 60))]
    chances = [[float(f"{10 ** (rng.uniform(-10.5, -9.5) / length):.3g}") for _ in range(length)] for length in lengths]
    terms = [[builder.new(chance, 1 - chance) for chance in own] for own in chances]
    shown, choices = range(1, builder.variables + 1), [builder.new() for _ in terms]
    for choice, term, own in zip(choices, terms, chances, strict=True):
        builder.clauses += [[-choice, event] for event in term]
        log_none += math.log1p(-math.prod(own))
    builder.clauses.append(choices)
    return builder.trap([math.log(-math.expm1(log_none))], rng, shown)


def golf_course(rng: random.Random) -> Trap:
    """Every three spins earn a little for an odd sum. The one state that earns it all has no slope leading to it."""
    size, builder = rng.randint(28, 40), _Builder()
    reward = 2 * (size * math.log(2) + rng.uniform(0, 4)) / math.comb(size, 3)
    for triple in itertools.combinations([builder.new() for _ in range(size)], 3):
        builder.odd_of(triple, math.exp(reward))
    odd = [math.comb(k, 3) + k * math.comb(size - k, 2) for k in range(size + 1)]
    return builder.trap((_log_choose(size, k) + reward * odd[k] for k in range(size + 1)), rng)


def two_memories(rng: random.Random) -> Trap:
    """Hopfield's network with two patterns, in a weak field that favours one of its four valleys."""
    sizes, builder = (rng.randint(18, 30), rng.randint(18, 30)), _Builder()
    penalty, field = rng.uniform(5, 9) / sum(sizes), rng.uniform(0.02, 0.1)
    groups = [[builder.new(math.exp(field)) for _ in range(size)] for size in sizes]
    across = penalty * rng.uniform(0, 0.05)
    for pair in itertools.combinations([*groups[0], *groups[1]], 2):
        builder.odd_of(pair, math.exp(-(penalty if (pair[0] in groups[0]) == (pair[1] in groups[0]) else across)))
    (m, n), ups = sizes, itertools.product(*(range(size + 1) for size in sizes))
    logs = (
        _log_choose(m, i) + _log_choose(n, j) + field * (i + j)
        - penalty * (i * (m - i) + j * (n - j)) - across * (i * (n - j) + j * (m - i))
        for i, j in ups
    )  # fmt: skip
    return builder.trap(logs, rng)


TUNED_ON: list[Callable[[random.Random], Trap]] = [
    hidden_basin,
    alike_basins,
    band_or_parity,
    two_camps,
    late_jackpot,
    network_cut_apart,
    late_freedom,
]
SET_ASIDE: list[Callable[[random.Random], Trap]] = [rival_parties, hidden_choice, golf_course, two_memories]
"""Nothing in the audit was chosen or changed because of these."""
