"""splitcount at ±10% beside Ganak and ApproxMC, on a folder of the Model Counting Competition's instances.

They are linked from https://mccompetition.org/past_iterations. Runs are appended to the log and never repeated, so a
race can be cut and resumed. A run that finished, or that had as long, stands for one with another limit. The folder's
counts.json, if it has one, maps each file's stem to its "log10". Ganak's answers fill the gaps.
"""

from __future__ import annotations

import argparse
import itertools
import json
import math
from collections import Counter, defaultdict
from dataclasses import asdict
from pathlib import Path

import splitcount as sc
from contenders import fits
from racing import Attempt, Heat, race

NAMES = {"splitcount": "splitcount", "Ganak": "Ganak", "ApproxMC default": "ApproxMC"}
TRACKS = {"mc": "Plain", "wmc": "Weighted", "pmc": "Projected", "pwmc": "Both"}
VERDICTS = ("Right", "Wrong", "Unchecked", "Declined")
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


def known_counts(folder: Path, attempts: Attempts) -> dict[Path, float]:
    """The logarithms of those that the folder lists, and else of Ganak's."""
    listed = json.loads(file.read_text()) if (file := folder / "counts.json").exists() else {}
    ganaks = {path: each.log10_count for (name, path), each in attempts.items() if name == "Ganak"}
    counts = {path: count for path, count in ganaks.items() if count is not None and not math.isnan(count)}
    entries = ((path, listed.get(path.name.partition(".cnf")[0])) for _, path in attempts)
    return counts | {path: -math.inf if own["log10"] is None else own["log10"] for path, own in entries if own}


def verdict(attempt: Attempt, truth: float | None, limit: float) -> str:
    if attempt.log10_count is None or attempt.seconds > limit:
        return "Declined"
    if truth is None or math.isnan(attempt.log10_count):
        return "Unchecked"
    return "Right" if attempt.log10_count == truth or abs(attempt.log10_count - truth) <= WRONG else "Wrong"


def report(attempts: Attempts, counts: dict[Path, float], tracks: dict[str, list[Path]], limit: float) -> None:
    verdicts = {(name, path): verdict(each, counts.get(path), limit) for (name, path), each in attempts.items()}
    print(f"| Track | Counter | {' | '.join(VERDICTS)} | Only it |\n|---|---" + "|--:" * 5 + "|")
    for (track, paths), name in itertools.product(tracks.items(), NAMES):
        if tally := Counter(verdicts[name, path] for path in paths if (name, path) in verdicts):
            answered = [[each for each in NAMES if times(attempts, each, [path], limit)] for path in paths]
            cells = [TRACKS[track], NAMES[name], *(tally[each] for each in VERDICTS), answered.count([name])]
            print("| " + " | ".join(map(str, cells)) + " |")
    ours = [(attempts["splitcount", path], count) for path, count in counts.items()]
    estimates = [(own.log10_interval, count) for own, count in ours if own.log10_interval and not own.exact]
    held = sum(low <= count <= high for (low, high), count in estimates)
    print(f"{held} of {len(estimates)} intervals of ours hold a known count.")
    for name, path in (key for key, each in verdicts.items() if each == "Wrong"):
        print(f"{name} is wrong on {path.name}: 10^{attempts[name, path].log10_count:.3f} for 10^{counts[path]:.3f}")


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
    parser.add_argument("--start", type=int, default=0, help="from this one. --every 3 --start 2 are set aside")
    parser.add_argument("--time-limit", type=float, default=20)
    parser.add_argument("--only", choices=NAMES, nargs="+", help="add their runs to the log, and report nothing")
    parser.add_argument("--log", type=Path, default=Path("competition.jsonl"))
    parser.add_argument("--plot", type=Path, default=Path("cactus.png"))
    options = parser.parse_args()
    paths = sorted(options.folder.glob("*.cnf*"))[options.start :: options.every]
    tracks, heats = defaultdict(list), []
    for path in paths:
        problem = sc.read(path)
        tracks[problem._competition_type()].append(path)
        heats += [
            Heat(name, path, options.time_limit, REL_ERROR) for name in options.only or NAMES if fits(name, problem)
        ]
    attempts = attempts_on(heats, options.log)
    if not options.only:
        report(attempts, known_counts(options.folder, attempts), tracks, options.time_limit)
        plot_cactus(attempts, paths, options.time_limit, options.plot)


if __name__ == "__main__":
    main()
