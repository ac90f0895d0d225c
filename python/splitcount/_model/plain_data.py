"""Nested settings and details, held so that they cannot change and always make strict JSON."""

from __future__ import annotations

import math
from collections.abc import Mapping
from decimal import Decimal
from typing import Any, NoReturn


class FrozenDict(dict[str, Any]):
    """A real `dict`, so that `json` and pandas take it as it is."""

    def _refuse(self, *args: Any, **kwargs: Any) -> NoReturn:
        raise TypeError("a result cannot be changed; copy this with dict() first")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(frozenset(self.items()))

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (dict(self),)


def freeze(value: Any) -> Any:
    """Mappings become FrozenDicts, sequences tuples, NumPy's numbers Python's, and NaN and infinities None."""
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if value is None or isinstance(value, (str, int, Decimal)):
        return value
    if isinstance(value, Mapping):
        return FrozenDict((str(key), freeze(item)) for key, item in value.items())
    if hasattr(value, "tolist"):
        return freeze(value.tolist())
    return tuple(map(freeze, value))
