"""Checks of what callers pass. Each refusal names the argument."""

from __future__ import annotations

import math
import numbers
import reprlib
import sys
from collections.abc import Iterable, Mapping, Set
from decimal import Decimal
from itertools import islice
from typing import TYPE_CHECKING, Any

import numpy as np

from splitcount._model.errors import InputError
from splitcount._model.limits import VARIABLES

if TYPE_CHECKING:
    from collections.abc import Callable

    from numpy.typing import NDArray


def shown(value: object) -> str:
    """A short form of `value` for a message."""
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, Decimal):
        return reprlib.repr(str(value)).strip("'")
    try:
        return reprlib.repr(value)
    except ValueError:  # Python will not print an int of over 4,300 digits
        return "a number with thousands of digits"


def whole_number(name: str, value: object, minimum: int, maximum: int | None = None) -> int:
    """`value` as an int from `minimum` to `maximum`, both included."""
    if isinstance(value, numbers.Integral) and not isinstance(value, bool):
        number = int(value)
        if minimum <= number and (maximum is None or number <= maximum):
            return number
    span = f"of at least {minimum:,}" if maximum is None else f"from {minimum:,} to {maximum:,}"
    raise InputError(f"{name} must be a whole number {span}, not {shown(value)}")


def real_number(name: str, value: object, above: float, below: float = math.inf) -> float:
    """`value` as a float strictly between `above` and `below`."""
    if isinstance(value, numbers.Real) and not isinstance(value, bool):
        try:
            number = float(value)
        except OverflowError:
            number = math.nan
        if above < number < below:
            return number
    span = f"finite number above {above:g}" if below == math.inf else f"number above {above:g} and below {below:g}"
    raise InputError(f"{name} must be a {span}, not {shown(value)}")


def items_of(name: str, values: object, expected: str, limit: int, *, ordered: bool = True) -> list[Any] | NDArray[Any]:
    """The items of a list, an array or any other iterable, of which there may be `limit`."""
    if hasattr(values, "is_directed"):  # it would give its nodes
        remedy = "For a graph's degrees, use DegreeSequence.of(graph) or DirectedDegreeSequence.of(graph)"
        raise InputError(f"{name} must be {expected}, not a graph. {remedy}")
    # A mapping would give its keys, and a set has lost its order and its repeats.
    misleading = isinstance(values, str | bytes | bytearray | Mapping) or (ordered and isinstance(values, Set))
    if misleading or not isinstance(values, Iterable) or getattr(values, "ndim", 1) == 0:
        raise InputError(f"{name} must be {expected}, not {shown(values)}")
    # Naming numpy.ma would load it, and there is no masked array until it is loaded.
    if "numpy.ma" in sys.modules and isinstance(values, np.ma.MaskedArray) and values.mask.any():
        raise InputError(f"{name} must be {expected}, with none masked")
    items: list[Any] | NDArray[Any]
    if hasattr(values, "__array__"):
        items = np.asarray(values)
    else:
        items = values if isinstance(values, list) else list(islice(values, limit + 1))
    if len(items) > limit:
        raise InputError(f"{name} has more entries than the limit of {limit:,}")
    return items


def whole_numbers(name: str, values: object, minimum: int, maximum: int, *, limit: int) -> NDArray[np.int64]:
    """A flat sequence of whole numbers, of which there may be `limit`."""
    items = items_of(name, values, "a sequence of whole numbers", limit)
    return whole_array(items, minimum, maximum, lambda index: f"{name}[{index}]")


def whole_array(
    items: list[Any] | NDArray[Any], minimum: int, maximum: int, name_of: Callable[[int], str]
) -> NDArray[np.int64]:
    """`items` as a new flat array. 3.0 passes for 3, because the sums of a float array are floats."""
    array = items
    if isinstance(items, list) and all(_is_number_type(kind) for kind in set(map(type, items))):
        array = np.array(items)
    if isinstance(array, np.ndarray) and array.ndim == 1 and array.dtype.kind in "iuf":
        exact = array.astype(np.float64) if array.dtype.kind == "f" else array
        valid = (exact >= minimum) & (exact <= maximum)
        if array.dtype.kind == "f":
            valid &= exact == np.floor(exact)
        if valid.all():
            return array.astype(np.int64)
        first = int(valid.argmin())
        whole_number(name_of(first), _as_whole(items[first]), minimum, maximum)
    checked = [whole_number(name_of(index), _as_whole(item), minimum, maximum) for index, item in enumerate(items)]
    return np.array(checked, dtype=np.int64)


def projection_on(show: object, variables: int) -> tuple[int, ...]:
    """The argument `show`, sorted and without repeats."""
    items = items_of("show", show, "a sequence of variables", VARIABLES, ordered=False)
    return tuple(np.unique(whole_array(items, 1, variables, lambda index: f"show[{index}]")).tolist())


def _is_number_type(kind: type) -> bool:
    return issubclass(kind, int | float | np.integer | np.floating) and kind is not bool


def _as_whole(item: object) -> object:
    if isinstance(item, float | np.floating | Decimal) and math.isfinite(item) and item == int(item):
        return int(item)
    return item
