"""What a test found, apart from the ways to show and to store it."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from splitcount._core import VERSION
from splitcount._model.plain_data import freeze
from splitcount._nulls.labels import Labels
from splitcount._nulls.tally import Figures, Values


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Findings:
    _figures: Figures
    _labels: Labels
    null_distribution: Values | None
    """The statistic of each draw, if it is one number."""
    n: int
    """The draws that were made."""
    statistic_name: str
    alternative: str
    keep: str
    rounds: int
    """Of the chain, from the hub to each draw. It is 0 if the null has one member."""
    seed: int
    problem: Mapping[str, Any]
    """What was tested: its kind, description and source."""
    notes: tuple[str, ...]
    version: str = VERSION

    def __post_init__(self) -> None:
        for array in (*self._figures, self.null_distribution):
            if array is not None:
                array.flags.writeable = False
        vars(self).update(problem=freeze(self.problem), notes=tuple(self.notes))

    @property
    def statistic(self) -> Any:
        """The observed value."""
        return self._dressed(self._figures.statistic)

    @property
    def pvalue(self) -> Any:
        """(1 + the draws at least as extreme) / (1 + n), doubled for two sides."""
        return self._dressed(self._figures.pvalue)

    @property
    def effect_size(self) -> Any:
        """Standard deviations from the null's mean. If the null does not vary it is None, or NaN within an array."""
        return self._dressed(self._figures.effect_size)

    @property
    def null_mean(self) -> Any:
        return self._dressed(self._figures.null_mean)

    @property
    def null_sd(self) -> Any:
        return self._dressed(self._figures.null_sd)

    def _dressed(self, figure: Values) -> Any:
        if figure.ndim:
            return self._labels.put_on(figure)
        return None if math.isnan(figure) else float(figure)
