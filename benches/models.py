"""The command on a folder of UAI networks or Open-PSA fault trees, with one thread, to ±10%.

    python benches/models.py FOLDER [--every 3 --start 2] [--scale 1e-6]

Evidence for NAME.uai is in NAME.uai.evid. The folder's counts.json maps each NAME to its "log10", and perhaps a
"log10_tolerance". An answer is right within 2.5 times its stated error. Times are of the CPU, start-up included.
--scale multiplies each probability of a fault tree, for which no count is then known.
"""

import argparse
import json
import math
import re
import resource
import statistics
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path


def counted(path, seconds):
    evidence = ["--evidence", f"{path}.evid"] * Path(f"{path}.evid").exists()
    options = ["--json", "--rel-error", "0.1", "--threads", "1", "--seed", "1", "--time-limit", str(seconds), *evidence]
    start = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    done = subprocess.run([sys.executable, "-m", "splitcount", "count", path, *options], stdout=subprocess.PIPE)
    return json.loads(done.stdout), sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - start


def verdict(result, truth):
    if result["status"] not in ("exact", "converged"):
        return "declined"
    if truth is None:
        return "unchecked"
    slack = math.log10(1.002 + 2.5 * result["rel_error"]) + truth.get("log10_tolerance", 0)
    return "right" if abs(result["log10_count"] - truth["log10"]) <= slack else "WRONG"


def scaled(path, scale, folder):
    text = re.sub(r'(<float value=")([^"]*)', lambda match: f"{match[1]}{float(match[2]) * scale!r}", path.read_text())
    Path(folder, path.name).write_text(text)
    return Path(folder, path.name)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--every", type=int, default=1)
    parser.add_argument("--start", type=int, default=0)
    parser.add_argument("--seconds", type=float, default=20)
    parser.add_argument("--scale", type=float)
    options = parser.parse_args()
    truths = {} if options.scale else json.loads((options.folder / "counts.json").read_text())
    paths = sorted(path for path in options.folder.iterdir() if path.suffix in (".uai", ".xml"))
    tally, times = Counter(), []
    with tempfile.TemporaryDirectory() as folder:
        for path in paths[options.start :: options.every]:
            result, seconds = counted(scaled(path, options.scale, folder) if options.scale else path, options.seconds)
            outcome = verdict(result, truths.get(path.stem))
            tally.update([outcome, result["method"]])
            times.append(seconds)
            print(f"{path.stem:20} {outcome:9} {result['method']:12} {seconds:5.2f} s  10^{result['log10_count']}")
    print(f"Of {len(times)}: {dict(tally)}; median {statistics.median(times):.2f} s, at most {max(times):.2f} s")


if __name__ == "__main__":
    main()
