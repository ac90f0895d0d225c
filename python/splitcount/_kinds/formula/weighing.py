"""Turns weights into whole-number odds and a scale."""

from __future__ import annotations

import math
from collections import Counter
from dataclasses import replace
from fractions import Fraction

import numpy as np

from splitcount._kinds.formula.clauses import EVEN, Role
from splitcount._kinds.formula.part import Formula
from splitcount._model import amounts
from splitcount._model.amounts import Amount
from splitcount._model.literal_weights import Weights


def weighed(formula: Formula, weights: Weights) -> tuple[Formula, Amount]:
    """The formula with odds, and the factor that turns its count into the weighted one."""
    roles = np.full(formula.variables, Role.SHOWN, dtype=np.uint8) if formula.roles is None else formula.roles.copy()
    odds, units, scales = [EVEN] * formula.variables, [], Counter[tuple[int, int]]()
    for variable in (literal for literal in weights if literal > 0):
        low, high = weights[-variable], weights[variable]
        below = math.lcm(low.denominator, high.denominator)
        wholes = (low.numerator * (below // low.denominator), high.numerator * (below // high.denominator))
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
    scale = amounts.product(amounts.power(Fraction(*ratio), times) for ratio, times in scales.items())
    if Role.WEIGHTED in roles:
        formula = replace(formula, roles=roles, odds=odds)
    return formula.with_units(units), scale
