"""Pairs of indices: forbidden cells, forbidden edges, and the edges of an observed network."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from splitcount._model import limits
from splitcount._model.checks import items_of, shown, whole_array
from splitcount._model.errors import InputError
from splitcount._model.problem import Problem
from splitcount._model.wording import plural

if TYPE_CHECKING:
    from numpy.typing import NDArray


SomeWithForbidden = TypeVar("SomeWithForbidden", bound="ProblemWithForbidden")


class ProblemWithForbidden(Problem):
    """A problem whose solutions must avoid some pairs."""

    _forbidden: NDArray[np.int64]  # (k, 2), distinct and sorted

    @cached_property
    def forbidden(self) -> tuple[tuple[int, int], ...]:
        """The forbidden pairs, sorted and without repeats."""
        return tuple((first, second) for first, second in self._forbidden.tolist())

    def _observed(self: SomeWithForbidden, notes: Iterable[str]) -> SomeWithForbidden:
        """A copy that knows that its sums are those of a solution, unless that may have had a forbidden pair."""
        observed = self._noted(notes)
        observed._set(_has_solution=not len(self._forbidden))
        return observed

    def _describe_forbidden(self, noun: str) -> str:
        return f", {plural(len(self._forbidden), f'forbidden {noun}')}" if len(self._forbidden) else ""


def is_mask(forbidden: Any) -> bool:
    """Whether it is an array, a sparse matrix, a DataFrame or a list of rows that holds truth values."""
    if hasattr(forbidden, "tocoo"):
        return bool(forbidden.dtype == bool)
    if hasattr(forbidden, "__array__"):
        array = np.asarray(forbidden)
        return array.ndim == 2 and (array.dtype == bool or (array.dtype == object and _are_truths(array.flat)))
    if not isinstance(forbidden, list | tuple) or not forbidden:
        return False
    return all(
        isinstance(row, list | tuple | np.ndarray) and np.iterable(row) and _are_truths(row) for row in forbidden
    )


def _are_truths(cells: Any) -> bool:
    return len(cells) > 0 and all(isinstance(cell, bool | np.bool_) for cell in cells)


def _masked_pairs(mask: Any, shape: tuple[int, int]) -> NDArray[np.int64]:
    if isinstance(mask, list | tuple) and len(set(map(len, mask))) > 1:
        raise InputError("forbidden is a mask whose rows differ in length")
    mask = mask if hasattr(mask, "tocoo") else np.asarray(mask, dtype=bool)
    if mask.shape != shape:
        raise InputError(f"forbidden is a mask of shape {mask.shape}, but must have the shape {shape}")
    limits.check_limit("forbidden pairs", int(mask.sum()), limits.PAIRS)
    return np.stack(mask.nonzero(), axis=1).astype(np.int64)


def _refuse_index_arrays(pairs: list[Any] | NDArray[Any]) -> None:
    """The two arrays of np.where look just like two pairs when the mask holds two cells."""
    if isinstance(pairs, list) and len(pairs) == 2 and all(getattr(side, "ndim", 0) == 1 for side in pairs):
        first, second = (np.asarray(side).tolist() for side in pairs)
        if len(first) != 2 or len(second) != 2 or first[1] != second[0]:
            raise InputError(
                "forbidden is two arrays, which may be two pairs, or the rows and the columns that np.where gives. "
                "Pass the boolean mask itself, np.argwhere(mask), or a list of tuples"
            )


def _may_be_mask(pairs: NDArray[Any], shape: tuple[int, int]) -> bool:
    """Whether it has the shape and the values of a mask, and is not what np.argwhere gives."""
    if pairs.shape != shape or shape[0] < 2 or not np.isin(pairs, (0, 1)).all():
        return False
    return pairs.dtype.kind == "f" or (shape[0] > 2 and not (np.diff(2 * pairs[:, 0] + 1.0 * pairs[:, 1]) > 0).all())


def listed_pairs(forbidden: object) -> list[Any] | NDArray[Any]:
    """The argument `forbidden`, once each of its entries is known to be a pair."""
    pairs = items_of("forbidden", forbidden, "a sequence of pairs, or a boolean mask", limits.PAIRS, ordered=False)
    _refuse_index_arrays(pairs)
    if isinstance(pairs, np.ndarray) and pairs.shape[1:] == (2,):
        return pairs
    for index, pair in enumerate(pairs):
        is_sequence = isinstance(pair, tuple | list) or (isinstance(pair, np.ndarray) and pair.ndim == 1)
        if not is_sequence or len(pair) != 2:
            raise InputError(f"forbidden[{index}] must be a pair, not {shown(pair)}. A mask must hold booleans")
    return pairs


def forbidden_pairs(forbidden: object, shape: tuple[int, int]) -> NDArray[np.int64]:
    """The argument `forbidden` as (k, 2) indices into `shape`."""
    if is_mask(forbidden):
        return _masked_pairs(forbidden, shape)
    pairs = listed_pairs(forbidden)
    if isinstance(pairs, np.ndarray) and _may_be_mask(pairs, shape):
        raise InputError("forbidden may be a mask of 0s and 1s, or pairs. Pass forbidden == 1, or a list of tuples")
    if len(pairs) and 0 in shape:
        raise InputError("forbidden names a pair, but there are none to forbid")

    def side(axis: int) -> NDArray[np.int64]:
        items = pairs[:, axis] if isinstance(pairs, np.ndarray) and pairs.ndim == 2 else [pair[axis] for pair in pairs]
        return whole_array(items, 0, shape[axis] - 1, lambda index: f"forbidden[{index}][{axis}]")

    return np.stack([side(0), side(1)], axis=1)


def distinct(pairs: NDArray[np.int64]) -> NDArray[np.int64]:
    """Sorted, and without repeats."""
    codes = np.sort(pairs[:, 0] * limits.NODES + pairs[:, 1])
    codes = codes[np.diff(codes, prepend=-1) != 0]
    return np.stack(np.divmod(codes, limits.NODES), axis=1)


def simple(pairs: NDArray[np.int64], *, directed: bool) -> NDArray[np.int64]:
    """The distinct pairs that are not loops, each with its lesser end first unless `directed`."""
    pairs = pairs[pairs[:, 0] != pairs[:, 1]]
    return distinct(pairs if directed else np.sort(pairs, axis=1))
