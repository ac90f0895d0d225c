"""The courses that a pilot has entered, how they rank, and which is to be tried next."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from splitcount._kinds.formula.clauses import Clauses
from splitcount._kinds.formula.enumeration.course import Course, Floats, tempering_caps
from splitcount._kinds.formula.enumeration.orders import FIRST_ORDERS, STUDIED_ORDERS
from splitcount._kinds.formula.enumeration.trial import Bearings, Outlook, Trial

LEAST_REPLICATE_STEPS = 400_000
"""Where lanes are cheap, more of them than the variance asks for guard against tails that it does not show."""

_GROWTH = 3
_FIRST_CHECKPOINTS = 6
# An order that needs more than this for its uneven weights is also tried tempered.
_STEEP_LANES = 20_000
_MOST_GENERATIONS = 40
# Each entrant may hold its own copy of the formula.
_KEPT_ENTRANTS = 6


@dataclass(eq=False)
class Entrant:
    order: str
    steps_per_block: float
    by_marginals: bool = False
    is_studied: bool = False
    checkpoints: int = 0
    cap: float = math.inf
    course: Course | None = None
    edition: int = 0
    """Of the lessons that the course was laid out with."""
    survey: Floats | None = None
    trial: Trial | None = None


class Field:
    def __init__(self, most_blocks: int, study: Callable[[int], None]) -> None:
        """`study` is called, with the generation, before courses that use the solver's lessons enter."""
        self.most_blocks, self._study = most_blocks, study
        self.entrants: list[Entrant] = []
        self.variance = math.inf
        """Of the replicates that the entrants are ranked for."""
        self.bearings = Bearings(-math.inf, -math.inf)
        self.spent = 0

    @property
    def leader(self) -> Entrant:
        return min(self.entrants, key=self.rank)

    def record(self, entrant: Entrant, trial: Trial) -> None:
        if entrant.trial is None:
            self.entrants.append(entrant)
        entrant.trial = trial
        trials = [each.trial for each in self.entrants if each.trial]
        self.bearings = Bearings.of(trials, max(self.bearings.floor, trial.log_floor))

    def outlook(self, trial: Trial) -> Outlook:
        return Outlook.of(trial, self.variance, self.bearings)

    def rank(self, entrant: Entrant) -> tuple[float, float]:
        """The steps of a replicate. Among those whose populations died, the one that got furthest leads."""
        if (trial := entrant.trial) is None:
            return math.inf, 0
        return self.outlook(trial).steps, -trial.depth - np.isfinite(trial.logs).sum()

    def turns(self, formula: Clauses) -> Iterator[tuple[Entrant, int]]:
        """Each entrant in turn, with its blocks."""
        for order in FIRST_ORDERS:
            yield from self._first_turns(Entrant(order, formula.size), 1)
            caps, latest = tempering_caps(formula), self.entrants[-1]
            if caps and latest.trial and latest.trial.fewest_lanes > _STEEP_LANES:
                yield from self._first_turns(Entrant(order, latest.steps_per_block, cap=caps[0]), 1)
            for cap in caps if order == FIRST_ORDERS[0] else ():
                yield (tempered := Entrant(order, latest.steps_per_block, cap=cap)), 1
                yield tempered, max(1, int(LEAST_REPLICATE_STEPS / tempered.steps_per_block))
        yield from self.generations()

    def generations(self) -> Iterator[tuple[Entrant, int]]:
        """In one generation all get about the same steps."""
        field = self._ranked(self.entrants)[:3]
        steps = field[0].steps_per_block
        for generation in range(_MOST_GENERATIONS):
            self._forget_the_worst(field)
            known = len(self.entrants)
            if generation % 3 == 0:
                self._study(generation)
                yield from self._studied_turns(field[0], STUDIED_ORDERS[: 1 if generation else 2], steps)
            if generation % 2 == 0:
                yield from self._probing_turns(self._ranked([*field, *self.entrants[known:]])[0], steps)
            field = self._ranked([*field, *self.entrants[known:]])[: 2 if generation else 3]
            # A trial that is larger than a replicate tells no more.
            steps = min(_GROWTH * steps, max(steps, self.rank(field[0])[0], LEAST_REPLICATE_STEPS))
            for entrant in field:
                yield entrant, self._blocks(entrant, steps)
            yield from self._lucky_turns(steps)
            field = self._ranked(list(dict.fromkeys([*field, self.leader])))
            field = [entrant for entrant in field[:2] if self.rank(entrant)[0] <= 3 * self.rank(field[0])[0]]
            if steps > _GROWTH**2 * self.most_blocks * field[0].steps_per_block:
                return
            steps = max(steps, field[0].steps_per_block)

    def _lucky_turns(self, steps: float) -> Iterator[tuple[Entrant, int]]:
        """An entrant that was left behind may lead by the luck of a small trial, until it has had a larger one."""
        while (trial := (leader := self.leader).trial) and self.rank(leader)[0] < math.inf:
            if (blocks := self._blocks(leader, steps)) < 2 * trial.effort.blocks:
                return
            yield leader, blocks

    def _first_turns(self, entrant: Entrant, blocks: int) -> Iterator[tuple[Entrant, int]]:
        """An order enters three times: with its first worths, and with each kind of learned ones."""
        yield entrant, blocks
        yield (taught := replace(entrant, trial=None)), blocks
        yield replace(taught, by_marginals=True, trial=None), blocks

    def _studied_turns(self, leader: Entrant, orders: tuple[str, ...], steps: float) -> Iterator[tuple[Entrant, int]]:
        blocks = self._blocks(leader, steps)
        yield replace(leader, is_studied=True, course=None, trial=None), blocks
        for order in orders:
            if order != leader.order:
                newcomer = Entrant(order, leader.steps_per_block, is_studied=True, cap=leader.cap)
                yield from self._first_turns(newcomer, math.ceil(blocks / _GROWTH))

    def _probing_turns(self, leader: Entrant, steps: float) -> Iterator[tuple[Entrant, int]]:
        """Failed literals are dear to find, so they are tried where lanes are lost or the solver is needed."""
        assert leader.trial is not None
        numbers = [4 * leader.checkpoints] if leader.checkpoints > 1 else [_FIRST_CHECKPOINTS]
        for number in [1] * (not leader.checkpoints and leader.trial.stuck > 0) + numbers:
            steps_per_block = leader.steps_per_block * (1 + 3 * number) / (1 + 3 * leader.checkpoints)
            if steps_per_block < self.rank(leader)[0] and steps_per_block < self.spent:
                prober = replace(leader, checkpoints=number, steps_per_block=steps_per_block, trial=None)
                yield prober, self._blocks(prober, steps)

    def _blocks(self, entrant: Entrant, steps: float) -> int:
        # A population that died early was cheap, which a larger one need not be.
        most = self.most_blocks if entrant.trial is None else (_GROWTH + 1) * entrant.trial.effort.blocks
        return max(1, min(self.most_blocks, most, round(steps / entrant.steps_per_block)))

    def _ranked(self, entrants: list[Entrant]) -> list[Entrant]:
        return sorted(entrants, key=self.rank)

    def _forget_the_worst(self, field: list[Entrant]) -> None:
        ranked = self._ranked(self.entrants)
        tempered = [entrant for entrant in ranked if entrant.cap < math.inf]
        self.entrants = list(dict.fromkeys([*field, *ranked[:_KEPT_ENTRANTS], *tempered[:2]]))
