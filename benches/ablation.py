"""What each heuristic is worth: `auto` on a folder of formulas, as it stands and with one setting overridden at a time.

python benches/ablation.py FOLDER [--only NAME ...] [--set "TRIAL_GROWTH=2" ...]

Runs are appended to the log and never repeated. An answer differs if it is over 20% from the first column's.
"""

from __future__ import annotations

import argparse
import ast
import json
import math
import statistics
import time
import warnings
from multiprocessing import Pool
from pathlib import Path
from typing import Any

import splitcount as sc
from splitcount import _core
from splitcount._estimation import tuning

SWITCHES: dict[str, dict[str, Any]] = {
    "as it stands": {},
    "no ranking": {"RANK_DECAY": 1.0},
    "no wait for other pilots": {"PILOTS_SHARE": 0.0},
    "no deferred exact count": {"HOPEFUL_PACE": 1.0},
    "no credit for the search": {"SEARCH_CREDIT": 0.0},
    "no credit for mini-buckets": {"PROMISING_CREDIT": 1.0},
    "no frontier DP": {"FRONTIER_SHARE": 0.0},
    "no backtracking": {"BACKTRACKING_SHARE": 0.0},
    "no slower pace when far off": {"FAR_OFF_PACE": 1.0},
    "no growth for hidden variables": {"HIDDEN_GROWTH": 0.0},
    "no AllSAT": {"SEARCH_SHARE": 1.0},
    "no least replicate": {"LEAST_REPLICATE_STEPS": 1.0},
    "no lanes for odds": {"LANES_PER_ODDS": 0.0},
    "no shaken rival": {"RIVALS_WAIT": 1e9},
    **{
        f"no {name}": {table: tuple(other for other in getattr(tuning, table) if other != name)}
        for table in ("ORDERS", "VARIATIONS", "DIAGNOSTICS")
        for name in getattr(tuning, table)
    },
}


def run(job: tuple[str, dict[str, Any], Path, float]) -> dict[str, Any]:
    """In a process of its own, since an override lasts."""
    switch, settings, path, limit = job
    warnings.simplefilter("ignore", sc.SplitcountWarning)
    for name, value in settings.items():
        tuning.override(name, value)
    problem, start = sc.read(path), time.process_time()
    result = sc.count(problem, rel_error=0.1, time_limit=limit, threads=1, seed=1)
    answer = max(result.log10_count, -1e18) if result.status in ("exact", "converged") else None
    return {"switch": switch, "file": path.name, "answer": answer, "seconds": time.process_time() - start}


def report(switches: list[str], paths: list[Path], known: dict[tuple[str, str], dict[str, Any]]) -> None:
    print("| Switch | Answered | Lost | Won | Differ | Time, geometric mean |\n|---" + "|--:" * 5 + "|")
    for switch in switches:
        pairs = [(known[switches[0], path.name], known[switch, path.name]) for path in paths]
        has = [(first["answer"] is not None, own["answer"] is not None) for first, own in pairs]
        both = [pair for pair, answered in zip(pairs, has, strict=True) if all(answered)]
        differ = sum(abs(first["answer"] - own["answer"]) > math.log10(1.2) for first, own in both)
        ratio = statistics.geometric_mean(own["seconds"] / first["seconds"] for first, own in both)
        cells = [sum(own for _, own in has), has.count((True, False)), has.count((False, True)), differ]
        print(f"| {switch} | {' | '.join(map(str, cells))} | {ratio:.2f} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--only", nargs="*", choices=SWITCHES, default=SWITCHES, metavar="SWITCH")
    parser.add_argument("--set", nargs="+", default=[], metavar="NAME=VALUE", help="of tuning.py or tuning.rs")
    parser.add_argument("--time-limit", type=float, default=20)
    parser.add_argument("--log", type=Path, default=Path("ablation.jsonl"))
    options = parser.parse_args()
    switches = {name: SWITCHES[name] for name in ("as it stands", *options.only)}
    switches |= {text: {text.partition("=")[0]: ast.literal_eval(text.partition("=")[2])} for text in options.set}
    paths = sorted(options.folder.glob("*.cnf*"))
    logged = map(json.loads, options.log.read_text().splitlines() if options.log.exists() else ())
    known = {(record["switch"], record["file"]): record for record in logged}
    jobs = [(*switch, path, options.time_limit) for path in paths for switch in switches.items()]
    with Pool(_core.available_cores(), maxtasksperchild=1) as pool, options.log.open("a") as log:
        for record in pool.imap_unordered(run, [job for job in jobs if (job[0], job[2].name) not in known]):
            known[record["switch"], record["file"]] = record
            print(json.dumps(record), file=log, flush=True)
    report(list(switches), paths, known)


if __name__ == "__main__":
    main()
