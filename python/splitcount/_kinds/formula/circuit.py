"""Writes gates as clauses (Tseitin's encoding). The inputs determine every gate, so the count is kept."""

from __future__ import annotations

from collections.abc import Sequence

from splitcount._model import limits


class Circuit:
    """Each gate gives the literal that is true just when it holds."""

    def __init__(self, variables: int) -> None:
        self.variables = variables
        self.literals: list[int] = []

    def require(self, *clause: int) -> None:
        self.literals += (*clause, 0)

    def all_of(self, inputs: Sequence[int]) -> int:
        if len(inputs) == 1:
            return inputs[0]
        gate = self._new()
        for each in inputs:
            self.require(-gate, each)
        self.require(gate, *(-each for each in inputs))
        return gate

    def any_of(self, inputs: Sequence[int]) -> int:
        return -self.all_of([-each for each in inputs])

    def odd_of(self, inputs: Sequence[int]) -> int:
        odd, *others = inputs
        for other in others:
            odd = self.any_of([self.all_of([odd, -other]), self.all_of([-odd, other])])
        return odd

    def at_least(self, least: int, inputs: Sequence[int]) -> int:
        """A running count, of which only the values that can still matter are kept."""
        limits.check_limit("gates", self.variables + 2 * least * (len(inputs) - least + 1), limits.VARIABLES)
        reached: dict[int, int] = {}
        for seen, each in enumerate(inputs, 1):
            before, reached = reached, {}
            for count in range(max(1, least - len(inputs) + seen), min(least, seen) + 1):
                with_it = self.all_of([before[count - 1], each]) if count > 1 else each
                reached[count] = self.any_of([before[count], with_it]) if count in before else with_it
        return reached[least] if least in reached else self.any_of([]) if least else self.all_of([])

    def _new(self) -> int:
        self.variables += 1
        return self.variables
