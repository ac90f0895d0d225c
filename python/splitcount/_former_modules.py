"""Keeps alive the private paths that released pickles name."""

from __future__ import annotations

import importlib
import sys
from types import ModuleType
from typing import Any

_MOVED = {
    "_big_counts": {"Count": "_model.big_counts"},
    "_figures": {"Figures": "_model.result_row"},
    "_memory": {"TooLarge": "_model.memory"},
    "_problems": {},
    "_problems.linear_rows": {"Row": "_kinds.linear.rows"},
}


class _FormerModule(ModuleType):
    def __getattr__(self, name: str) -> Any:
        homes = _MOVED[self.__name__.partition(".")[2]]
        if name not in homes:
            raise AttributeError(name)
        return getattr(importlib.import_module(f"{__package__}.{homes[name]}"), name)


def install() -> None:
    for path in (f"{__package__}.{module}" for module in _MOVED):
        sys.modules[path] = _FormerModule(path)
