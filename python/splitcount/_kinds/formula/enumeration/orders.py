"""The orders of decisions that a pilot can try. None is best on every formula."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from splitcount import _core
from splitcount._kinds.formula.clauses import Clauses, Role

FIRST_ORDERS = ("connected", "given", "occurrences")
STUDIED_ORDERS = ("activity", "connected-activity")
"""These need the solver's view of the formula."""


def order_of(name: str, formula: Clauses, activity: NDArray[np.float64], control: _core.Control) -> NDArray[np.uint32]:
    priorities = formula.uses + 1e3 * (name in STUDIED_ORDERS) * activity
    if name.startswith("connected"):
        return by_role(_core.connected_order(formula.literals, priorities, control), formula)
    return by_role(np.argsort(0 * priorities if name == "given" else -priorities, kind="stable"), formula)


def by_role(order: NDArray[np.integer], formula: Clauses) -> NDArray[np.uint32]:
    """The shown variables come first, then those that follow from them, and then the hidden ones."""
    if formula.roles is not None:
        order = order[np.argsort(Role.SHOWN - np.minimum(formula.roles[order], Role.SHOWN), kind="stable")]
    return order.astype(np.uint32)
