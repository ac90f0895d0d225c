"""The experiment runner's targets: a second core, its cost for each run, and a large store."""

import dataclasses
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import splitcount as sc
from splitcount._experiments import lines
from splitcount._experiments.outcome import Experiment

Value = TypeVar("Value")

RUNS = 200
STORED_RUNS = 100_000
TABLE = sc.Margins([2] * 12, [2] * 12)


def timed(function: Callable[..., Value], *arguments: Any, **options: Any) -> tuple[float, Value]:
    start = time.perf_counter()
    value = function(*arguments, **options)
    return time.perf_counter() - start, value


def compare_with_a_loop(method: str, rel_error: float, folder: Path) -> Experiment:
    options = {"runs": RUNS, "seed": 1, "rel_error": rel_error, "progress": False}
    one, runs = timed(sc.experiment, TABLE, method, jobs=1, store=folder / f"{method}-1", **options)
    two, _ = timed(sc.experiment, TABLE, method, jobs=2, store=folder / f"{method}-2", **options)
    loop, _ = timed(lambda: [sc.count(TABLE, method, rel_error=rel_error, seed=run.seed, threads=1) for run in runs])
    print(f"{RUNS} runs of {method}, {1000 * loop / RUNS:.1f} ms each in a plain loop")
    print(f"  two cores over one: {two:.2f} s / {one:.2f} s = {two / one:.2f} (at most 0.6)")
    print(f"  the runner adds {1000 * (one - loop) / RUNS:.2f} ms a run, with its start and its store (under 5)")
    return runs


def open_a_large_store(runs: Experiment, path: Path) -> None:
    """Real lines, repeated under new numbers."""
    with path.open("wb") as file:
        file.write(lines.header(runs.seed))
        for index in range(STORED_RUNS):
            file.write(lines.of_run(dataclasses.replace(runs[index % len(runs)], number=index + 1)))
    seconds, _ = timed(
        subprocess.run, [sys.executable, "-m", "splitcount", "report", path], capture_output=True, check=True
    )
    print(f"splitcount report on {STORED_RUNS:,} runs, {path.stat().st_size / 1e6:.0f} MB: {seconds:.2f} s (at most 5)")


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        compare_with_a_loop("importance", 0.05, Path(name))
        runs = compare_with_a_loop("splitting", 0.05, Path(name))
        open_a_large_store(runs, Path(name, "large"))


if __name__ == "__main__":
    main()
