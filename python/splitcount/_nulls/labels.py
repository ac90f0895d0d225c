"""What a statistic's function may return: a number, an array, a Series, a DataFrame or a dict."""

from __future__ import annotations

import importlib.util
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from splitcount._model.checks import shown
from splitcount._model.errors import InputError


@dataclass(frozen=True, eq=False)
class Labels:
    """The form of a value, apart from its numbers."""

    form: str = "array"
    """Or "pandas" or "dict"."""
    axes: tuple[Any, ...] = ()
    """pandas' indexes, or lists."""
    names: tuple[tuple[Any, ...], ...] = ()
    """For each axis that is a list, the names of its levels."""

    @classmethod
    def of(cls, value: Any) -> Labels:
        if hasattr(value, "iloc"):
            return cls("pandas", tuple(axis.copy() for axis in value.axes))
        return cls("dict", (list(value),)) if isinstance(value, Mapping) else cls()

    def numbers(self, value: Any) -> NDArray[Any]:
        """Those of a value with these labels, in their order."""
        if self.form == "dict":
            if not isinstance(value, Mapping) or value.keys() != set(self.axes[0]):
                raise InputError("has other keys than on the data")
            value = [value[key] for key in self.axes[0]]
        elif self.form == "pandas":
            value = self._aligned(value)
        elif hasattr(value, "toarray"):
            value = value.toarray()
        try:
            array = np.asarray(np.ma.filled(value.astype(float), np.nan) if np.ma.isMaskedArray(value) else value)
            if array.dtype.kind in "biuf":
                return array
            if array.dtype == object and not any(item is None or isinstance(item, str) for item in array.flat):
                return array.astype(np.float64)
        except (TypeError, ValueError, OverflowError):
            pass
        raise InputError(f"is {shown(value)}, which is neither a real number nor an array of them")

    def _aligned(self, value: Any) -> Any:
        if not hasattr(value, "iloc") or value.ndim != len(self.axes):
            raise InputError("is of another type than on the data")
        for side, (ours, theirs) in enumerate(zip(self.axes, value.axes, strict=True)):
            if not ours.equals(theirs):
                if not (ours.is_unique and len(ours) == len(theirs) and ours.isin(theirs).all()):
                    raise InputError("has other labels than on the data")
                value = value.take(theirs.get_indexer(ours), axis=side)
        return value.to_numpy()

    def put_on(self, numbers: NDArray[np.float64]) -> Any:
        """The numbers in this form. Without pandas, as where a result is read back, they stay an array."""
        if self.form == "dict":
            return dict(zip(self.axes[0], numbers.tolist(), strict=True))
        if self.form == "pandas" and importlib.util.find_spec("pandas") is not None:
            import pandas as pd

            axes = self.indexes()
            return (pd.Series if len(axes) == 1 else pd.DataFrame)(numbers.copy(), *axes)
        return numbers

    def indexes(self) -> list[Any]:
        """For pandas."""
        axes = zip(self.axes, self._level_names(), strict=True)
        return [axis.copy() if hasattr(axis, "names") else _index(axis, names) for axis, names in axes]

    def _level_names(self) -> list[Any]:
        return list(self.names) or [tuple(getattr(axis, "names", [None])) for axis in self.axes]

    def in_words(self, place: Sequence[Any]) -> str:
        labels = [axis[int(index)] for axis, index in zip(self.axes, place, strict=True)] if self.axes else place
        return ", ".join(str(part) for label in labels for part in (label if isinstance(label, tuple) else [label]))

    def columns(self, shape: tuple[int, ...]) -> dict[Any, list[Any]]:
        """What each value is called, with a column for each level of each axis, and the last axis running fastest."""
        axes, columns = self.axes or [range(size) for size in shape], []
        usual = {1: ["value"], 2: ["row", "column"]}.get(len(shape)) or [f"axis_{it}" for it in range(len(shape))]
        places, names = np.indices(shape).reshape(len(shape), -1), self._level_names() or [[None]] * len(shape)
        for axis, indices, levels, word in zip(
            [list[Any](it) for it in axes], places.tolist(), names, usual, strict=True
        ):
            for level, name in enumerate(levels):
                labels, fallback = ([it[level] for it in axis], f"{word}_{level}") if len(levels) > 1 else (axis, word)
                columns.append((name, fallback, [labels[index] for index in indices]))
        given = [name for name, _, _ in columns]
        return {name if name is not None and given.count(name) == 1 else word: it for name, word, it in columns}

    def to_record(self) -> dict[str, Any] | None:
        if self.form == "array":
            return None
        names = [_plain(tuple(levels)) for levels in self._level_names()]
        return {"form": self.form, "axes": [list(map(_plain, axis)) for axis in self.axes], "names": names}

    @classmethod
    def from_record(cls, record: Any, shape: tuple[int, ...]) -> Labels:
        if record is None:
            return cls()
        form, axes = record["form"], [list(map(_hashable, axis)) for axis in record["axes"]]
        if (form, len(axes)) not in (("dict", 1), ("pandas", 1), ("pandas", 2)) or tuple(map(len, axes)) != shape:
            raise ValueError("labels do not fit the statistic")
        if form == "pandas" and importlib.util.find_spec("pandas") is not None:
            return cls(form, tuple(map(_index, axes, record["names"])))
        return cls(form, tuple(axes), _hashable(record["names"]))


def _index(labels: list[Hashable], names: Sequence[Any]) -> Any:
    import pandas as pd

    index = pd.Index(labels, tupleize_cols=len(names) > 1)
    return index.set_names(list(map(_hashable, names)))


def _plain(label: object) -> object:
    """As JSON can hold it. Anything else, such as a date, becomes its text."""
    if isinstance(label, tuple):
        return list(map(_plain, label))
    if isinstance(label, np.number | np.bool_):
        label = label.item()
    is_plain = label is None or isinstance(label, str | int) or (isinstance(label, float) and np.isfinite(label))
    return label if is_plain else str(label)


def _hashable(label: Any) -> Any:
    return tuple(map(_hashable, label)) if isinstance(label, list) else label
