"""splitcount beside Ganak, ApproxMC, matrix-count and the scalar paper loop: seconds to ±5% at 95%.

Each runs in a process of its own, on the same number of cores, under the same time limit. Linux only.
"""

from __future__ import annotations

import argparse
import contextlib
import json
import math
import os
import pickle
import queue
import signal
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import baseline
import contenders
import networkx as nx
import psutil
import splitcount as sc
from instances import banded, grid_independent_sets, hidden_basin, random_3sat

GRID = {f"3-SAT {n} × {n * ratio}": (n, n * ratio) for n in (100, 150, 200, 300) for ratio in (2, 3, 4)}


@dataclass(frozen=True)
class Attempt:
    seconds: float
    megabytes: float
    log10_count: float | None = None
    exact: bool = False


def generated() -> dict[str, Any]:
    problems: dict[str, Any] = {name: sc.CNF(random_3sat(*size), size[0]) for name, size in GRID.items()}
    structured = {
        "banded 1000 × 1500": banded(1000, 1500),
        "grid 14 × 14": grid_independent_sets(14, 14),
        "hidden basin": hidden_basin(),
    }
    problems |= {name: sc.CNF(formula.clauses, formula.variables) for name, formula in structured.items()}
    graphs = {"karate club": nx.karate_club_graph(), "scale-free 100": nx.barabasi_albert_graph(100, 2, seed=1)}
    return problems | {name: sc.DegreeSequence.of(graph) for name, graph in graphs.items()}


def attempt(name: str, problem: Any, cores: list[int], limit: float) -> Attempt:
    with tempfile.NamedTemporaryFile() as pickled, tempfile.TemporaryFile("w+") as output:
        Path(pickled.name).write_bytes(pickle.dumps(problem))
        command = [sys.executable, "-W", "ignore", contenders.__file__, name, pickled.name, str(len(cores))]
        process = psutil.Popen(command, stdout=output, stderr=subprocess.DEVNULL, start_new_session=True)
        process.cpu_affinity(cores)
        peak, deadline = 0, math.inf
        try:
            while process.poll() is None and time.monotonic() < deadline:
                if deadline == math.inf and os.fstat(output.fileno()).st_size:
                    deadline = time.monotonic() + limit
                with contextlib.suppress(psutil.Error):
                    peak = max(peak, process.memory_info().rss)
                time.sleep(0.02)
        finally:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
            process.wait()
        if deadline == math.inf and process.returncode:
            sys.exit(f"{name} did not start. Install the peers with: pip install --group bench")
        output.seek(0)
        answers = [json.loads(line) for line in output if line.startswith("{")]
    # A contender that gives no count is charged the time limit.
    solved = answers and answers[0]["log10_count"] is not None
    return Attempt(megabytes=peak / 1e6, **answers[0]) if solved else Attempt(limit, peak / 1e6)


def cell(attempts: dict[str, Attempt], name: str) -> str:
    if name not in attempts:
        return ""
    own, truth = attempts[name], next((other.log10_count for other in attempts.values() if other.exact), None)
    if own.log10_count is None:
        return f"none, {own.megabytes:.0f} MB"
    error = "exact" if own.exact else "?"
    if truth is not None and not own.exact:
        error = "0%" if own.log10_count == truth else f"{10 ** (own.log10_count - truth) - 1:+.1%}"
    return f"{own.seconds:.3g} s, {error}, {own.megabytes:.0f} MB"


def summarise(results: dict[str, dict[str, Attempt]]) -> None:
    gains = [
        min(results[name][peer].seconds for peer in ("Ganak", "ApproxMC ε=0.05")) / results[name]["splitcount"].seconds
        for name in GRID
        if name in results
    ]
    if gains:
        print(f"\nAt least 10 times as fast as both peers on {sum(gain >= 10 for gain in gains)} of {len(gains)}.")
    for name, attempts in results.items():
        fastest = min(attempts, key=lambda contender: attempts[contender].seconds)
        if fastest != "splitcount":
            loss = attempts["splitcount"].seconds / attempts[fastest].seconds
            print(f"Lost on {name}: {fastest} was {loss:.1f} times as fast.")


def plot_cactus(results: dict[str, dict[str, Attempt]], path: Path, limit: float) -> None:
    from matplotlib.figure import Figure

    formulas = [attempts for attempts in results.values() if "Ganak" in attempts]
    figure = Figure(figsize=(7, 3.8), layout="constrained")
    axes = figure.subplots()
    for name, marker in zip(contenders.CONTENDERS, "osD^vx", strict=True):
        if entered := [attempts[name] for attempts in formulas if name in attempts]:
            times = sorted(each.seconds for each in entered if each.log10_count is not None)
            axes.plot(range(1, len(times) + 1), times, marker=marker, label=f"{name} ({len(times)})")
    axes.axhline(limit, color="grey", linestyle=":")
    axes.set(xlabel=f"formulas counted, of {len(formulas)}", ylabel="seconds for each", yscale="log")
    axes.xaxis.get_major_locator().set_params(integer=True)
    axes.legend(frameon=False, loc="lower right")
    figure.savefig(path, dpi=120)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, help="count the files here, and not the generated instances")
    parser.add_argument("--time-limit", type=float, default=30)
    parser.add_argument("--cores", type=int, default=1, help="for each contender; only splitcount uses more than one")
    parser.add_argument("--plot", type=Path, default=Path("cactus.png"))
    options = parser.parse_args()
    problems = {} if options.folder else generated()
    for path in sorted(options.folder.iterdir()) if options.folder else ():
        try:
            problems[path.name] = sc.read(path)
        except sc.InputError as error:
            print(f"Left out: {error}", file=sys.stderr)
    baseline.binary()
    cores, idle = sorted(os.sched_getaffinity(0)), queue.Queue[list[int]]()
    for first in range(0, max(1, len(cores) - options.cores + 1), options.cores):
        idle.put(cores[first : first + options.cores])

    def on_idle_cores(name: str, problem: Any) -> Attempt:
        mine = idle.get()
        try:
            return attempt(name, problem, mine, options.time_limit)
        finally:
            idle.put(mine)

    names, results = list(contenders.CONTENDERS), {}
    print("| " + " | ".join(["Instance", *names]) + " |\n" + "|---" * (len(names) + 1) + "|")
    with ThreadPoolExecutor(idle.qsize()) as pool:
        jobs = {
            title: {name: pool.submit(on_idle_cores, name, problem) for name in names if contenders.fits(name, problem)}
            for title, problem in problems.items()
        }
        for title, futures in jobs.items():
            results[title] = {name: future.result() for name, future in futures.items()}
            print("| " + " | ".join([title, *(cell(results[title], name) for name in names)]) + " |", flush=True)
    summarise(results)
    plot_cactus(results, options.plot, options.time_limit)


if __name__ == "__main__":
    main()
