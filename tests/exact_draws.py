"""A part's exact sampler, with no estimator to fall back on."""

import math

from splitcount._core import Control
from splitcount._estimation.portfolio import Counters


def exact_sampler(part, threads=1, budget=math.inf):
    counters = Counters(part, Control(threads), sampling=True)
    counters.advance(budget)
    return counters.winner and counters.winner.sampler
