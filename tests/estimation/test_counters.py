"""How the exact counters share their steps."""

import math

import splitcount as sc
from splitcount._core import Control
from splitcount._estimation import tuning
from splitcount._estimation.portfolio import Counters
from splitcount._kinds.formula.part import Formula
from splitcount._model.counter import Counter
from splitcount._model.part import Part

CONTROL = Control(1)


class Foreseeing(Counter):
    def __init__(self, steps):
        self.steps, self.budget = steps, 0.0

    @property
    def forecast(self):
        return self.steps

    def advance(self, budget, control):
        self.budget = budget


class Holding(Part):
    size = 1

    def __init__(self, *forecasts):
        self.own = [Foreseeing(each) for each in forecasts]

    def counters(self, *, sampling):
        return self.own

    def count_exactly(self, budget, control):
        return None


def after(steps, *forecasts, is_split=False):
    counters = Counters(part := Holding(*forecasts), CONTROL)
    counters.advance(steps, is_split=is_split)
    return [each.budget / steps for each in part.own]


def test_only_counters_that_foresee_no_end_forgo_their_steps():
    assert after(1e9, 0.0) == after(1e9, 1e8) == after(1e9, 1e20, is_split=True) == [1.0]
    assert after(1e9, 1e20) == [tuning.FAR_OFF_PACE]
    near, far = after(1e9, 1e8, 1e20)
    assert math.isclose(near + far, 1) and math.isclose(far / near, tuning.FAR_OFF_PACE)


def test_copies_of_a_part_are_counted_once_but_not_if_their_weights_differ(monkeypatch):
    size, started, counters = 30, [], Formula.counters
    monkeypatch.setattr(Formula, "counters", lambda part, **how: started.append(part) or counters(part, **how))
    ring = [[each + 1, (each + 1) % size + 1, -((each + 7) % size + 1)] for each in range(size)]
    plain, weighted = (sc.count(sc.CNF(ring, weights=weights)).count for weights in (None, {1: 3, -1: 1}))
    started.clear()
    copies = [[each + size * copy * (each // abs(each)) for each in clause] for copy in range(5) for clause in ring]
    result = sc.count(sc.CNF(copies, weights={size + 1: 3, -size - 1: 1}))
    assert result.status == "exact" and math.isclose(result.count, plain**4 * weighted, rel_tol=1e-12)
    assert len(started) == 2
