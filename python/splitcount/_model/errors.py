"""What splitcount raises and warns with."""

from __future__ import annotations

import importlib
from types import ModuleType
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from numpy.typing import NDArray


class InputError(ValueError):
    """A file or an argument cannot be used. The message says where, and what was expected."""


class SamplingError(RuntimeError):
    """Fewer draws were made than asked for. `partial` holds those that were."""

    def __init__(self, message: str, partial: NDArray[Any] | None = None) -> None:
        super().__init__(message)
        self.partial = partial


class SplitcountWarning(UserWarning):
    """A result, a sample or an input deserves a second look."""


def import_extra(module: str, extra: str, purpose: str) -> ModuleType:
    """Import an optional dependency, or say how to install it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise InputError(
            f"{purpose} needs {module.partition('.')[0]}, which is not installed. Install it with "
            f'pip install "splitcount[{extra}]", or with pip install ".[{extra}]" in a clone'
        ) from error
