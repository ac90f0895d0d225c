"""Turns weights into whole-number odds and a scale."""

from __future__ import annotations

import functools
import math
from collections import Counter
from dataclasses import replace

import numpy as np

from splitcount import _core
from splitcount._kinds.formula.clauses import EVEN, Role
from splitcount._kinds.formula.part import Formula
from splitcount._model import amounts
from splitcount._model.amounts import Amount
from splitcount._model.literal_weights import Weights


def weighed(formula: Formula, weights: Weights, control: _core.Control) -> tuple[Formula, Amount]:
    """The formula with odds, and the factor that turns its count into the weighted one."""
    roles = np.full(formula.variables, Role.SHOWN, dtype=np.uint8) if formula.roles is None else formula.roles.copy()
    odds, units, scales = [EVEN] * formula.variables, [], Counter[tuple[int, int]]()
    as_wholes = functools.lru_cache(_over_one_denominator)
    for variable in (literal for literal in weights if literal > 0):
        control.check()  # a weight may have 100,000 digits
        low, high = weights[-variable], weights[variable]
        wholes, below = as_wholes(low.as_integer_ratio(), high.as_integer_ratio())
        if 0 in wholes:
            # A literal of weight 0 might as well be false.
            units.append(variable if high else -variable)
            above = sum(wholes)
        elif wholes[0] == wholes[1]:
            above = wholes[0]
        else:
            above = math.gcd(*wholes)
            odds[variable - 1], roles[variable - 1] = (wholes[0] // above, wholes[1] // above), Role.WEIGHTED
        scales[above, below] += 1
    scale = amounts.product(amounts.power(amounts.quotient(*ratio), times) for ratio, times in scales.items())
    if Role.WEIGHTED in roles:
        formula = replace(formula, roles=roles, odds=odds)
    return formula.with_units(units), scale


def _over_one_denominator(low: tuple[int, int], high: tuple[int, int]) -> tuple[tuple[int, int], int]:
    below = math.lcm(low[1], high[1])
    return (low[0] * (below // low[1]), high[0] * (below // high[1])), below
