"""A part of a linear system: its exact count, its chains and its cuts. Draws are (n, variables) of int64."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from splitcount import _core
from splitcount._estimation.chain_part import ChainPart
from splitcount._estimation.switches import switch_among
from splitcount._kinds.linear.boxed_rows import BoxedRows
from splitcount._kinds.linear.problem import LinearSystem
from splitcount._kinds.linear.reduction import reduce_linear
from splitcount._kinds.linear.rows import scaled_row
from splitcount._model.errors import SamplingError
from splitcount._model.part import Draws, Reduction, Sampler


class System(BoxedRows, ChainPart):
    def count_exactly(self, budget: int | None, control: _core.Control) -> int | None:
        return _core.count_system(self, budget, control)

    def exact_sampler(self, budget: int | None, control: _core.Control) -> Sampler | None:
        sampler = _core.SystemSampler.build(self, budget, control)
        if sampler is None:
            return None
        if sampler.count() == 0:
            raise SamplingError("the system has no solution")
        return lambda n, key: sampler.draw(n, key, control).reshape(n, len(self.spans))

    def chains(self, control: _core.Control) -> _core.Chains:
        return _core.system_chains(self, control)

    @property
    def steps_per_move(self) -> float:
        return 0.2 if self.spans.max() <= 1 else 2.0

    def as_draws(self, coordinates: NDArray[np.int64]) -> Draws:
        return coordinates

    def capped(self, caps: Mapping[int, int]) -> System:
        spans = self.spans.copy()
        spans[list(caps)] = list(caps.values())
        return replace(self, spans=spans)

    def score(self, violation: int, max_violation: int) -> int:
        return -violation

    def switch(self) -> int | None:
        return switch_among(np.bincount(self.columns, minlength=len(self.spans)), self.spans == 1, len(self.lower))

    def sides(self, coordinate: int, control: _core.Control) -> list[Reduction[System]]:
        return [self._with(coordinate, value, control) for value in (1, 0)]

    def _with(self, variable: int, value: int, control: _core.Control) -> Reduction[System]:
        terms = list(zip(self.columns.tolist(), self.coefficients.tolist(), strict=True))
        limits = zip(pairwise(self.row_starts.tolist()), self.lower.tolist(), self.upper.tolist(), strict=True)
        rows = [scaled_row("a row", dict(terms[start:end]), lower, upper) for (start, end), lower, upper in limits]
        bounds = [(value, value) if index == variable else (0, span) for index, span in enumerate(self.spans.tolist())]
        problem = LinearSystem._of_rows(rows, bounds, map(str, range(len(bounds))))
        return reduce_linear(problem, System, control, sampling=False)
