"""What a test found, apart from the ways to show and to store it."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from splitcount._core import VERSION
from splitcount._model.plain_data import freeze
from splitcount._nulls.labels import Labels
from splitcount._nulls.tally import Figures, Values

STATUSES = ("exact", "converged", "imprecise", "unreliable")
"""From the best to the worst."""


class Precision(NamedTuple):
    """Of p-values that were estimated to a relative error. Each has the shape of the statistic."""

    rel_error: Values
    log10_low: Values
    log10_high: Values
    status: NDArray[np.object_]
    """One of the statuses, or None for a value that has no p-value."""


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Findings:
    _figures: Figures
    _labels: Labels
    _precision: Precision | None = None
    _has_only_first_keys: bool = False
    """It was stored with the first five figures alone, and is written back so."""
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
        for array in (*self._figures, *(self._precision or ()), self.null_distribution):
            if array is not None:
                array.flags.writeable = False
        vars(self).update(problem=freeze(self.problem), notes=tuple(self.notes))

    @property
    def statistic(self) -> Any:
        """The observed value."""
        return self._dressed(self._figures.statistic)

    @property
    def pvalue(self) -> Any:
        """(1 + the draws at least as extreme) / (1 + n), or with `rel_error` an estimate. Doubled for two sides."""
        return self._dressed(self._figures.pvalue)

    @property
    def log10_pvalue(self) -> Any:
        """It holds what is too small for a float."""
        return self._dressed(self._figures.log10_pvalue)

    @property
    def qvalue(self) -> Any:
        """The least false discovery rate at which a value is a discovery, by Benjamini and Hochberg's rule."""
        return self._dressed(self._figures.qvalue)

    @property
    def familywise_pvalue(self) -> Any:
        """The chance that any of the values is as many standard deviations out as this one."""
        return self._dressed(self._figures.familywise_pvalue)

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

    @property
    def null_low(self) -> Any:
        """The low end of the null's central 95%. It takes 39 draws."""
        return self._dressed(self._figures.null_low)

    @property
    def null_high(self) -> Any:
        return self._dressed(self._figures.null_high)

    @property
    def status(self) -> str | None:
        """As a count's, and of many values the worst. It is None unless `rel_error` was asked for."""
        if self._precision is None:
            return None
        seen = set(self._precision.status.flat)
        return next((status for status in reversed(STATUSES) if status in seen), "unreliable")

    @property
    def rel_error(self) -> Any:
        """The half-width of the p-value's 95% interval, over the p-value."""
        return None if self._precision is None else self._dressed(self._precision.rel_error)

    @property
    def log10_interval(self) -> tuple[Any, Any] | None:
        """The ends of that interval. A low end of 0 is None, or NaN within an array."""
        if self._precision is None:
            return None
        low, high = self._dressed(self._precision.log10_low), self._dressed(self._precision.log10_high)
        return None if high is None else (low, high)

    def _columns(self) -> dict[str, NDArray[Any]]:
        """Every figure, with the values in one run."""
        figures = self._figures._asdict() | (self._precision._asdict() if self._precision else {})
        return {name: figure.ravel() for name, figure in figures.items()}

    def _named_columns(self) -> dict[Any, Any]:
        """Those, after the values' labels."""
        shape, figures = self._figures.statistic.shape, self._columns()
        labels = self._labels.columns(shape) if shape else {}
        return {f"{name}_label" if name in figures else name: it for name, it in labels.items()} | figures

    def _dressed(self, figure: Values) -> Any:
        if figure.ndim:
            return self._labels.put_on(figure)
        return None if math.isnan(figure) else float(figure)
