"""A part of a formula: its chains and its cases. Draws are (n, variables) of uint8."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike, NDArray

from splitcount import _core
from splitcount._kinds.formula.clauses import Clauses, dimacs
from splitcount._kinds.formula.reduction import simplify
from splitcount._methods.chains.part import ChainPart
from splitcount._model.divisible import Divisible, Literal, Witnesses
from splitcount._model.part import Draws, Part, Reduction


class Formula(Clauses, ChainPart, Divisible):
    @property
    def spans(self) -> NDArray[np.int64]:
        return self.is_shown.astype(np.int64)

    @property
    def fewest_levels(self) -> float:
        if self.odds is not None:
            return 1.0
        return min(float((0.5**self.lengths).sum()), self.variables) / 5

    def chains(self, control: _core.Control) -> _core.Chains:
        return _core.formula_chains(self.variables, self.literals, self.log_weights, control)

    @property
    def steps_per_move(self) -> float:
        # A long clause is read whole for each of its variables.
        reads = np.maximum((lengths := self.lengths) + 1, 4 / 9 * lengths**2).sum()
        return (0.01 if self.odds is None else 0.018) + 0.001 * float(reads) / self.variables

    def capped(self, caps: Mapping[int, int]) -> Formula:
        return self.with_units(-1 - np.fromiter(caps, dtype=np.int64))

    def score(self, violation: int, max_violation: int) -> int:
        """The true clauses."""
        return max_violation - violation

    def reweighted(self, rng: np.random.Generator) -> Formula:
        lengths = self.lengths + 1
        doubled = self.literals[np.repeat(rng.random(len(lengths)) < 0.25, lengths)]
        return replace(self, literals=np.concatenate([self.literals, doubled]))

    def given(self, literal: Literal, steps: float, control: _core.Control, *, sampling: bool) -> Reduction[Part]:
        return simplify(self.with_units(dimacs([literal])), control, sampling=sampling, stage_steps=steps)

    def witnesses(self, literals: Sequence[Literal], draws: Draws, control: _core.Control) -> Witnesses:
        return _core.Witnesses(self.literals, dimacs(literals).tolist(), (draws.mean(axis=0) < 0.5).tolist())

    def with_units(self, literals: ArrayLike) -> Formula:
        units = np.asarray(literals, dtype=np.int32).reshape(-1)
        clauses = np.column_stack([units, np.zeros_like(units)]).ravel()
        return replace(self, literals=np.concatenate([self.literals, clauses]))
