"""Chooses the kernel of a linear system."""

from __future__ import annotations

from .. import _core
from .._parts import System


def system_chains(system: System, control: _core.Control) -> _core.Chains:
    """Coordinates are the variables' values. A span may be 0, after the extended method has restricted it."""
    return _core.system_chains(system, control)
