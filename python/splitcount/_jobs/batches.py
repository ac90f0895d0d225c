"""How many draws to make at once. A stop loses the batch in hand, so batches are short."""

from __future__ import annotations

from collections.abc import Iterator

from splitcount import _core

MOST_DRAWS = 10**15

_SECONDS = 0.2
_GROWTH = 8
_FIRST_DRAWS = 256
_LARGEST = 1 << 14
_MOST_BYTES = 1 << 24


def by_the_clock(n: int, draw_bytes: int, control: _core.Control) -> Iterator[int]:
    """For draws that do not depend on their batches. The first gives one to each thread."""
    largest = _largest(draw_bytes)
    size = least = min(control.threads, largest)
    while n > 0:
        control.check()
        start, size = control.seconds, min(size, n)
        yield size
        n -= size
        affordable = size * min(_SECONDS, control.seconds_left / 2) / max(control.seconds - start, 1e-6)
        size = least * max(1, int(min(affordable, _GROWTH * size, largest)) // least)


def by_doubling(n: int, draw_bytes: int, control: _core.Control) -> Iterator[int]:
    """For draws that do, so that one seed gives one sample."""
    made = 0
    while made < n:
        control.check()
        size = min(n - made, _largest(draw_bytes), max(_FIRST_DRAWS, made))
        yield size
        made += size


def _largest(draw_bytes: int) -> int:
    return max(1, min(_LARGEST, _MOST_BYTES // max(1, draw_bytes)))
