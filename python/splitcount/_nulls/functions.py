"""A statistic that is the caller's own function."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from splitcount._model.errors import InputError
from splitcount._nulls.labels import Labels
from splitcount._nulls.observed import Entries, Observed


class Function:
    """The data are rebuilt just as the draws are, so that no function can tell them apart by their form."""

    def __init__(self, function: Callable[[Any], Any], observed: Observed) -> None:
        self._function, self._rebuild = function, observed.rebuild
        name = getattr(getattr(function, "func", function), "__name__", "<lambda>")
        self.name = "statistic" if name == "<lambda>" else str(name)
        value = function(observed.rebuild(observed.entries))
        self.labels = Labels.of(value)
        self.observed = self._numbers(value, "the data", None).copy()

    def of_draw(self, entries: Entries, index: int) -> NDArray[Any]:
        return self._numbers(self._function(self._rebuild(entries)), f"draw {index + 1:,}", self.observed.shape)

    def _numbers(self, value: Any, where: str, shape: tuple[int, ...] | None) -> NDArray[Any]:
        try:
            numbers = self.labels.numbers(value)
        except InputError as error:
            raise InputError(f"the statistic of {where} {error}") from None
        if shape not in (None, numbers.shape):
            raise InputError(f"the statistic of {where} has the shape {numbers.shape}, and that of the data {shape}")
        if not numbers.size:
            raise InputError(f"the statistic of {where} is empty")
        if not np.isfinite(numbers).all():
            place = tuple(np.argwhere(~np.isfinite(numbers))[0].tolist())
            raise InputError(
                f"the statistic of {where} is {'NaN' if np.isnan(numbers[place]) else 'infinite'}"
                f"{f' at [{self.labels.in_words(place)}]' if place else ''}. "
                "It must give a finite number for every table or graph of the null"
                f"{': leave that value out, or fill it in' if place else ''}"
            )
        return numbers
