"""Rows and bounds as a problem's hash spells them. The general way would take longer than reading and presolve."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache

from splitcount._kinds.linear.rows import Limits, Row


def spelt_rows(rows: Sequence[Row]) -> bytes:
    @cache
    def form(length: int) -> bytes:
        return b"tuple 4;" + (b"tuple %d;" % length + b"int %x;" * length) * 2

    ends = cache(_spelt_ends)
    spelt = (form(len(columns)) % (columns + factors) + ends(low, high) for columns, factors, low, high in rows)
    return b"tuple %d;" % len(rows) + b"".join(spelt)


def spelt_bounds(bounds: Sequence[Limits]) -> bytes:
    spelt = {limits: b"tuple 2;" + _spelt_ends(*limits) for limits in set(bounds)}
    return b"tuple %d;" % len(bounds) + b"".join(map(spelt.__getitem__, bounds))


def _spelt_ends(*ends: int | None) -> bytes:
    return b"".join(b"None;" if end is None else b"int %x;" % end for end in ends)
