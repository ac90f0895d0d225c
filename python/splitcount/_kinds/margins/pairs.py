"""Pairs of indices: forbidden cells, forbidden edges, and the edges of an observed network."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from splitcount._model import limits
from splitcount._model.checks import items_of, shown, whole_array
from splitcount._model.errors import InputError
from splitcount._model.problem import Problem
from splitcount._model.wording import plural

if TYPE_CHECKING:
    from numpy.typing import NDArray


class ProblemWithForbidden(Problem):
    """A problem whose solutions must avoid some pairs."""

    _forbidden: NDArray[np.int64]  # (k, 2), distinct and sorted

    @cached_property
    def forbidden(self) -> tuple[tuple[int, int], ...]:
        """The forbidden pairs, sorted and without repeats."""
        return tuple((first, second) for first, second in self._forbidden.tolist())

    def _describe_forbidden(self, noun: str) -> str:
        return f", {plural(len(self._forbidden), f'forbidden {noun}')}" if len(self._forbidden) else ""


def listed_pairs(forbidden: object) -> list[Any] | NDArray[Any]:
    """The argument `forbidden`, once each of its entries is known to be a pair."""
    pairs = items_of("forbidden", forbidden, "a sequence of pairs", limits.PAIRS, ordered=False)
    if isinstance(pairs, np.ndarray) and pairs.shape[1:] == (2,):
        return pairs
    for index, pair in enumerate(pairs):
        is_sequence = isinstance(pair, tuple | list) or (isinstance(pair, np.ndarray) and pair.ndim == 1)
        if not is_sequence or len(pair) != 2:
            raise InputError(f"forbidden[{index}] must be a pair, not {shown(pair)}")
    return pairs


def forbidden_pairs(forbidden: object, shape: tuple[int, int]) -> NDArray[np.int64]:
    """The argument `forbidden` as (k, 2) indices into `shape`."""
    pairs = listed_pairs(forbidden)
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
