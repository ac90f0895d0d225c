"""A part of a linear system: its exact count, its chains and its cases. Draws are (n, variables) of int64."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from splitcount import _core
from splitcount._kinds.linear import as_formula
from splitcount._kinds.linear.boxed_rows import BoxedRows
from splitcount._kinds.linear.problem import LinearSystem
from splitcount._kinds.linear.reduction import reduce_linear
from splitcount._kinds.linear.rows import scaled_row
from splitcount._methods.chains.part import ChainPart
from splitcount._model.counter import Counter, Restarting
from splitcount._model.divisible import Divisible, Literal, Witnesses
from splitcount._model.part import Draws, Part, Reduction, Sampler


class System(BoxedRows, ChainPart, Divisible):
    @property
    def is_binary(self) -> bool:
        return bool(self.spans.max() <= 1)

    @cached_property
    def uses(self) -> NDArray[np.intp]:
        return np.bincount(self.columns, minlength=len(self.spans))

    def count_exactly(self, budget: int | None, control: _core.Control) -> int | None:
        return _core.count_system(self, budget, control)

    def counters(self, *, sampling: bool) -> Sequence[Counter]:
        return [Restarting(self._exact_sampler)] if sampling else super().counters(sampling=False)

    def _exact_sampler(self, budget: int | None, control: _core.Control) -> tuple[int | None, Sampler | None]:
        if (sampler := _core.SystemSampler.build(self, budget, control)) is None:
            return None, None
        return sampler.count(), lambda n, key: sampler.draw(n, key, control).reshape(n, len(self.spans))

    def chains(self, control: _core.Control) -> _core.Chains:
        return _core.system_chains(self, control)

    @property
    def steps_per_move(self) -> float:
        return 0.2 if self.is_binary else 2.0

    def as_draws(self, coordinates: Draws) -> Draws:
        return coordinates.astype(np.int64)

    def capped(self, caps: Mapping[int, int]) -> System:
        spans = self.spans.copy()
        spans[list(caps)] = list(caps.values())
        return replace(self, spans=spans)

    def score(self, violation: int, max_violation: int) -> int:
        return -violation

    def given(self, literal: Literal, steps: float, control: _core.Control, *, sampling: bool) -> Reduction[Part]:
        rows = [scaled_row("a row", *row) for row in self.rows()]
        bounds = [(0, span) for span in self.spans.tolist()]
        variable, value, is_above = literal
        bounds[variable] = (value + 1, bounds[variable][1]) if is_above else (0, value)
        problem = LinearSystem._of_rows(rows, bounds, map(str, range(len(bounds))))
        return reduce_linear(problem, System, control, sampling=sampling)

    def witnesses(self, literals: Sequence[Literal], draws: Draws, control: _core.Control) -> Witnesses:
        return as_formula.witnesses(self, literals, draws, control)
