"""A statistic that is the caller's own function."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from splitcount._model.errors import InputError
from splitcount._nulls.labels import Labels
from splitcount._nulls.observed import Entries, Observed


class Undefined(Exception):
    pass


class Function:
    """The data are rebuilt just as the draws are, so that no function can tell them apart by their form."""

    named, slack = None, 0.0

    def __init__(self, function: Callable[[Any], Any], observed: Observed) -> None:
        self._function, self._rebuild = function, observed.rebuild
        name = getattr(getattr(function, "func", function), "__name__", "<lambda>")
        self.name = "statistic" if name == "<lambda>" else str(name)
        value = function(observed.rebuild(observed.entries))
        self.labels = Labels.of(value)
        self.observed = self._numbers(value, "the data", None).copy()
        if not np.isfinite(self.observed).any():
            raise InputError("the statistic of the data is NaN or infinite in every value")

    def of_draw(self, entries: Entries, where: str) -> NDArray[Any]:
        return self._numbers(self._function(self._rebuild(entries)), where, self.observed.shape)

    def one_value(self, place: int) -> Callable[[Entries], float]:
        """For splitting. It raises `Undefined` where one of many values is NaN or infinite."""

        def value_of(entries: Entries) -> float:
            if not math.isfinite(value := float(self.of_draw(entries, "a draw in the tail").flat[place])):
                raise Undefined
            return value

        return value_of

    def notes(self, alternative: str) -> list[str]:
        return []

    def _numbers(self, value: Any, where: str, shape: tuple[int, ...] | None) -> NDArray[Any]:
        try:
            numbers = self.labels.numbers(value)
        except InputError as error:
            raise InputError(f"the statistic of {where} {error}") from None
        if shape not in (None, numbers.shape):
            raise InputError(f"the statistic of {where} has the shape {numbers.shape}, and that of the data {shape}")
        if not numbers.size:
            raise InputError(f"the statistic of {where} is empty")
        if not numbers.ndim and not np.isfinite(numbers):
            raise InputError(
                f"the statistic of {where} is {'NaN' if np.isnan(numbers) else 'infinite'}. "
                "It must give a finite number for every table or graph of the null"
            )
        return numbers
