"""The propagation kernel: t@1% of stochastic enumeration by one fixed proposal, and the time of its steps.

python benches/enumeration.py [FILE.cnf ...]
"""

from __future__ import annotations

import argparse
import time
from pathlib import Path

import instances
import numpy as np
import splitcount as sc
from splitcount._core import Control, Key
from splitcount._kinds import kind_of
from splitcount._kinds.formula.enumeration.learning import Learning, WarmUps
from splitcount._kinds.formula.enumeration.proposal import Effort, Proposal
from splitcount._kinds.formula.enumeration.trial import Trial

STEPS = 10**8


def generated() -> dict[str, sc.CNF]:
    return {
        "Latin squares 7": sc.CNF(instances.latin_squares(7).clauses),
        "3-SAT 100 × 300": sc.CNF(instances.random_3sat(100, 300)),
        "weighted 200 × 400": sc.CNF(instances.random_3sat(200, 400), weights=instances.random_weights(200)),
    }


def measure(problem: sc.CNF) -> str:
    control, effort = Control(1), Effort(blocks=4, calls=0, steps_per_call=0)
    part = kind_of(problem).reduce(control, sampling=False).parts[0]
    learning = Learning(WarmUps(lambda: part, Key(0), control), "connected", None)
    proposal = Proposal.untaught(learning.layout(with_learnt=False), learning.model)
    first = Trial.of(proposal, effort, proposal.run(effort, Key(0), range(2), 0, control, surveys=True))
    proposal, runs = proposal.taught(first.survey, by_marginals=False), max(2, int(STEPS / first.lane_steps))
    start = time.process_time()
    records = proposal.run(effort, Key(1), range(runs), 0, control)
    seconds = (time.process_time() - start) / runs
    one_percent = np.mean([record.figures[0].variance for record in records]) / 0.01**2 * seconds
    step = seconds * runs / sum(record.steps for record in records)
    return f"{seconds * 1e3:8.2f} ms a run, {step * 1e9:4.1f} ns a step, t@1% {one_percent:.3g} s"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path)
    for name, problem in ({path.name: sc.read(path) for path in parser.parse_args().files} or generated()).items():
        print(f"{name:24}{measure(problem)}", flush=True)
