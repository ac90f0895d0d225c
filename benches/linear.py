"""The bit-sliced kernel beside the general one on 0/1 systems, and twenty queens to ±5% on two threads.

t@1% is the one-core time to a relative standard error of 1%, without the pilot.
"""

import argparse
import sys
import time
from functools import partial
from pathlib import Path
from unittest import mock

import numpy as np
import splitcount as sc
from splitcount import _core
from splitcount._kinds import kind_of
from splitcount._methods.chains.pilot import adaptive_run
from splitcount._methods.chains.schedule import Schedule, Shape

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from small_systems import contingency_tables, knapsack, queens

TWENTY_QUEENS = 39_029_188_884


def systems() -> dict[str, sc.LinearSystem]:
    rng = np.random.default_rng(0)
    weights = rng.integers(1, 1000, (5, 50))
    sets = rng.permuted(np.tile(np.arange(50) < 4, (80, 1)), axis=1)
    return {
        "knapsack, 100 items": knapsack(100)[0],
        "5 knapsacks, 50 items": sc.LinearSystem(weights, upper=weights.sum(axis=1) // 4, bounds=(0, 1)),
        "set cover, 80 × 50": sc.LinearSystem(sets, lower=1, bounds=(0, 1)),
        "6 × 6 table of 2s": contingency_tables([2] * 6, [2] * 6, most=1),
        "7 queens": queens(7),
    }


def time_to_one_percent(system: sc.LinearSystem, general: bool, replicates: int) -> float:
    control = _core.Control(1)
    (part,) = kind_of(system).reduce(control, sampling=False).parts
    with mock.patch.object(_core, "system_chains", partial(_core.system_chains, general=general)):
        pilot, _ = adaptive_run(shape := Shape.of(part, 0, control), _core.Key(1), control)
    pilot.advance(2**62, control)
    schedule = Schedule.of(shape, pilot)
    start = time.process_time()
    records = schedule.run(schedule.stages(0.02), _core.Key(2), range(replicates), 0, control)
    logs = np.array([record.log_count for record in records])
    seconds = (time.process_time() - start) / replicates
    counts = np.exp(logs - logs.max())
    return float(seconds * (counts.std(ddof=1) / counts.mean() / 0.01) ** 2)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--replicates", type=int, default=24, help="of the general kernel; the other gets four times")
    replicates = parser.parse_args().replicates
    print(f"{'t@1%':24}{'general':>10}{'bit-sliced':>12}{'ratio':>8}")
    for name, system in systems().items():
        general = time_to_one_percent(system, True, replicates)
        sliced = time_to_one_percent(system, False, 4 * replicates)
        print(f"{name:24}{general:8.2f} s{sliced:10.4f} s{general / sliced:8.0f}", flush=True)
    result = sc.count(queens(20), "splitting", seed=1, threads=2, time_limit=300, progress=False)
    assert result.count is not None, result.notes
    error = result.count / TWENTY_QUEENS - 1
    print(f"20 queens: {result.status} to ±{result.rel_error:.1%} in {result.seconds:.1f} s, off by {error:+.1%}")


if __name__ == "__main__":
    main()
