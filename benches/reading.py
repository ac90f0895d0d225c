"""How the time and memory of reading grow with size, and DIMACS beside PySAT. Each read has a process of its own.

python benches/reading.py [--megabytes 100]
"""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

VARIABLES = 1_000_000
READERS = {
    "splitcount": "import splitcount._formats.delimited, splitcount._formats.dimacs; from splitcount import read",
    "PySAT": "from pysat.formula import CNF as read",
}
# VmHWM starts afresh in a new program, where ru_maxrss inherits the parent's peak.
MEASURE = """
import re, sys, time
peak = lambda: int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]) / 1000
memory, start = peak(), time.process_time()
read(sys.argv[1])
print(time.process_time() - start, peak() - memory)
"""


def measure(path: Path, reader: str = "splitcount") -> tuple[float, ...]:
    """CPU seconds, and the megabytes that reading adds to the peak."""
    command = [sys.executable, "-c", READERS[reader] + MEASURE, str(path)]
    return tuple(map(float, subprocess.run(command, check=True, capture_output=True).stdout.split()))


def lines(rows: NDArray[np.int64], separator: str = " ") -> str:
    return "".join(separator.join(map(str, row)) + "\n" for row in rows.tolist())


def formula(literals: int, rng: np.random.Generator) -> str:
    """A block of random clauses, repeated: a parser cannot tell."""
    block = rng.integers(1, VARIABLES, (25_000, 4)) * rng.choice([-1, 1], (25_000, 4))
    copies = literals // block.size
    return f"p cnf {VARIABLES} {copies * len(block)}\n" + lines(np.pad(block, ((0, 0), (0, 1)))) * copies


def table(cells: int, rng: np.random.Generator) -> str:
    return lines(rng.integers(0, 2, (100, 1000)), ",") * (cells // 100_000)


def edge_list(edges: int, rng: np.random.Generator) -> str:
    return lines(rng.integers(0, edges // 10, (edges, 2)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--megabytes", type=int, default=100, help="size of the file that PySAT reads too")
    megabytes = parser.parse_args().megabytes
    rng = np.random.default_rng(0)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "input")
        for unit, make, size in [("literals", formula, 10**6), ("cells", table, 10**6), ("edges", edge_list, 10**5)]:
            costs = []
            for amount in (size, 10 * size):
                path.write_text(make(amount, rng))
                costs.append(measure(path))
                print(f"{amount:>12,} {unit:<9}{costs[-1][0]:7.3f} s {costs[-1][1]:6.0f} MB")
            time, memory = np.divide(costs[1], costs[0])
            print(f"  ten times the size takes {time:.1f} times the time and {memory:.1f} times the memory")
        path.write_text(formula(megabytes * 127_000, rng))
        ours, theirs = (measure(path, reader) for reader in READERS)
        print(f"A DIMACS file of {path.stat().st_size / 1e6:.0f} MB")
        for reader, (time, memory) in zip(READERS, (ours, theirs), strict=True):
            print(f"  {reader:<20}{time:7.3f} s {memory:6.0f} MB")
        print(f"  splitcount is {theirs[0] / ours[0]:.1f} times as fast")


if __name__ == "__main__":
    main()
