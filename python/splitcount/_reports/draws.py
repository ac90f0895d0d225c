"""Draws as lines of text, with no Python loop over them.

All the draws of a batch fit one template, in which each number has a slot of NULs. The slots are filled a digit at a
time for the whole batch, and the NULs left over are deleted.
"""

from __future__ import annotations

import functools
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from splitcount._model.problem import Problem

_NUMBERS_AT_ONCE = 1 << 18
_SLOT = "\0"


def encode(problem: Problem, draws: NDArray[Any], *, json: bool) -> Iterator[bytes]:
    size = int(np.prod(draws.shape[1:]))
    step = max(1, _NUMBERS_AT_ONCE // max(1, size))
    variables = None if json else problem._literal_columns()
    for start in range(0, len(draws), step):
        chunk = draws[start : start + step]
        numbers = chunk.reshape(len(chunk), size)
        if variables is not None:
            signs = (numbers == 0).view(np.uint8) * np.uint8(ord("-"))
            yield _filled(*_literals_template(variables), signs)
        else:
            characters = _right_aligned(numbers)
            yield _filled(*_array_template(chunk.shape[1:], characters.shape[2], json), characters)


def _filled(template: NDArray[np.uint8], slots: NDArray[np.intp], characters: NDArray[np.uint8]) -> bytes:
    lines = np.tile(template, (len(characters), 1))
    lines[:, slots] = characters.reshape(len(lines), len(slots))
    return lines.tobytes().translate(None, b"\0")


def _right_aligned(numbers: NDArray[Any]) -> NDArray[np.uint8]:
    """Each number's characters along a new last axis, padded with NULs."""
    low, high = int(numbers.min(initial=0)), int(numbers.max(initial=0))
    largest = max(-low, high)
    rest = np.abs(numbers).astype(np.min_scalar_type(largest))  # the unsigned type rights abs(-2**63) too
    characters = np.zeros((*numbers.shape, len(str(largest)) + (low < 0)), np.uint8)
    for place in range(1, len(str(largest)) + 1):
        higher = rest // 10
        digits = (rest - higher * 10).astype(np.uint8) + ord("0")
        characters[..., -place] = digits if place == 1 else digits * (rest > 0)
        rest = higher
    if low < 0:
        characters[..., 0] = (numbers < 0) * ord("-")
    return characters


@functools.lru_cache(maxsize=1)
def _literals_template(variables: Sequence[int]) -> tuple[NDArray[np.uint8], NDArray[np.intp]]:
    return _with_slots("".join(f"{_SLOT}{variable} " for variable in variables) + "0\n")


@functools.lru_cache(maxsize=4)
def _array_template(shape: tuple[int, ...], width: int, json: bool) -> tuple[NDArray[np.uint8], NDArray[np.intp]]:
    text = _SLOT * width
    if json:
        for length in reversed(shape):
            text = f"[{','.join([text] * length)}]"
    else:
        text = " ".join([text] * shape[-1])
        if len(shape) == 2:
            text = f"{text}\n" * shape[0]
    return _with_slots(f"{text}\n")


def _with_slots(text: str) -> tuple[NDArray[np.uint8], NDArray[np.intp]]:
    template = np.frombuffer(text.encode(), np.uint8)
    return template, np.flatnonzero(template == 0)
