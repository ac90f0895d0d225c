"""splitcount at ±10% beside Ganak and ApproxMC, on a folder of the Model Counting Competition's instances.

They are linked from https://mccompetition.org/past_iterations. Runs are appended to the log and never repeated, so a
race can be cut and resumed. A run that finished, or that had as long, stands for one with another limit.
"""

from __future__ import annotations

import argparse
import json
import math
from collections import defaultdict
from dataclasses import asdict
from pathlib import Path

import splitcount as sc
from contenders import fits
from racing import Attempt, Heat, race

NAMES = {"splitcount": "splitcount", "Ganak": "Ganak", "ApproxMC default": "ApproxMC"}
TRACKS = {"mc": "Plain", "wmc": "Weighted", "pmc": "Projected", "pwmc": "Both"}
REL_ERROR = 0.1
# The competition's own tolerance.
WRONG = math.log10(1.2)

Attempts = dict[tuple[str, Path], Attempt]


def attempts_on(heats: list[Heat], log: Path) -> Attempts:
    known = {}
    for record in map(json.loads, log.read_text().splitlines() if log.exists() else ()):
        names = record.pop("contender"), record.pop("file")
        known[names] = Attempt(**record)

    def stands(heat: Heat) -> bool:
        attempt = known.get((heat.contender, heat.problem.name))
        return attempt is not None and (attempt.log10_count is not None or attempt.seconds >= heat.limit)

    missing = [heat for heat in heats if not stands(heat)]
    for heat, attempt in zip(missing, race(missing), strict=True):
        known[heat.contender, heat.problem.name] = attempt
        with log.open("a") as file:
            print(json.dumps({"contender": heat.contender, "file": heat.problem.name, **asdict(attempt)}), file=file)
    return {(heat.contender, heat.problem): known[heat.contender, heat.problem.name] for heat in heats}


def times(attempts: Attempts, contender: str, paths: list[Path], limit: float) -> list[float]:
    own = (attempts[contender, path] for path in paths if (contender, path) in attempts)
    return sorted(each.seconds for each in own if each.log10_count is not None and each.seconds <= limit)


def report(attempts: Attempts, tracks: dict[str, list[Path]], limit: float) -> None:
    print("| Track | Instances | " + " | ".join(NAMES.values()) + " | Only a peer |\n|---" + "|--:" * 5 + "|")
    for track, paths in tracks.items():
        cells = [len(times(attempts, name, paths, limit)) if (name, paths[0]) in attempts else "" for name in NAMES]
        solvers = [[name for name in NAMES if times(attempts, name, [path], limit)] for path in paths]
        lost = sum(bool(names) and "splitcount" not in names for names in solvers)
        print("| " + " | ".join(map(str, [TRACKS[track], len(paths), *cells, lost])) + " |")
    for paths in tracks.values():
        for path in paths:
            ours, exact = (attempts[name, path].log10_count for name in ("splitcount", "Ganak"))
            if ours is not None and exact is not None and abs(ours - exact) > WRONG:
                print(f"WRONG on {path.name}: 10^{ours:.3f}, and Ganak has 10^{exact:.3f}")


def plot_cactus(attempts: Attempts, paths: list[Path], limit: float, picture: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7, 3.4), layout="constrained")
    axes = figure.subplots()
    for (name, label), marker in zip(NAMES.items(), "osD", strict=True):
        own, entered = times(attempts, name, paths, limit), sum((name, path) in attempts for path in paths)
        axes.plot(range(1, len(own) + 1), own, marker=marker, markersize=3, label=f"{label}: {len(own)} of {entered}")
    axes.axhline(limit, color="grey", linestyle=":")
    axes.set(xlabel="instances answered", ylabel="seconds for each", yscale="log")
    axes.legend(frameon=False, loc="lower right")
    figure.savefig(picture, dpi=120)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--every", type=int, default=1, help="take every Nth file")
    parser.add_argument("--time-limit", type=float, default=20)
    parser.add_argument("--only", choices=NAMES, nargs="+", help="add their runs to the log, and report nothing")
    parser.add_argument("--log", type=Path, default=Path("competition.jsonl"))
    parser.add_argument("--plot", type=Path, default=Path("cactus.png"))
    options = parser.parse_args()
    paths, tracks, heats = sorted(options.folder.glob("*.cnf*"))[:: options.every], defaultdict(list), []
    for path in paths:
        problem = sc.read(path)
        tracks[problem._competition_type()].append(path)
        heats += [
            Heat(name, path, options.time_limit, REL_ERROR) for name in options.only or NAMES if fits(name, problem)
        ]
    attempts = attempts_on(heats, options.log)
    if not options.only:
        report(attempts, tracks, options.time_limit)
        plot_cactus(attempts, paths, options.time_limit, options.plot)


if __name__ == "__main__":
    main()
