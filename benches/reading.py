"""How the time and memory of reading grow with size, DIMACS beside PySAT, and the time for a term of a linear system.

Each read has a process of its own. It fails if OPB or the presolve takes a microsecond for a term.

python benches/reading.py [--megabytes 100] [--linear]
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
MEASURE_LINEAR = """
import sys, time, splitcount._formats.opb, splitcount._formats.lp, splitcount._kinds.linear.kind
from splitcount import _core, _kinds, read
start = time.process_time()
system = read(sys.argv[1])
middle = time.process_time()
reduction = _kinds.kind_of(system).reduce(_core.Control(1), sampling=False)
print(middle - start, time.process_time() - middle)
assert reduction.parts
"""
TERMS = 2_000_000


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


def constraints(length: int, rng: np.random.Generator) -> list[str]:
    """Rows that fix no variable, with ten terms for each variable."""
    rows, variables = TERMS // length, TERMS // 10
    columns = (rng.integers(0, variables, (rows, 1)) + rng.integers(1, 100, (rows, length)).cumsum(axis=1)) % variables
    factors = rng.integers(50, 100, (rows, length))
    return [
        " ".join(map("+{} x{}".format, row, names)) + f" >= {sum(row) // 3}"
        for row, names in zip(factors.tolist(), (columns + 1).tolist(), strict=True)
    ]


def linear_systems(rng: np.random.Generator) -> bool:
    """Whether OPB and the presolve meet their target."""
    slowest = 0.0
    names = "\n".join(f"x{variable + 1}" for variable in range(TERMS // 10))
    print(f"Microseconds for each of {TERMS:,} terms")
    with tempfile.TemporaryDirectory() as folder:
        for length in (3, 10, 1000):
            rows = constraints(length, rng)
            files = {"opb": " ;\n".join([*rows, ""]), "lp": "\n".join(["min", "st", *rows, "binary", names, "end"])}
            for suffix, text in files.items():
                (path := Path(folder, f"input.{suffix}")).write_text(text)
                run = subprocess.run([sys.executable, "-c", MEASURE_LINEAR, path], check=True, stdout=subprocess.PIPE)
                reading, presolve = (1e6 * float(seconds) / TERMS for seconds in run.stdout.split())
                print(f"  {suffix.upper():<4}rows of {length:<6}reading {reading:.2f}  presolve {presolve:.2f}")
                slowest = max(slowest, presolve, reading if suffix == "opb" else 0)
    return slowest < 1


def growth_and_pysat(megabytes: int, rng: np.random.Generator) -> None:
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


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--megabytes", type=int, default=100, help="size of the file that PySAT reads too")
    parser.add_argument("--linear", action="store_true", help="time only the linear systems")
    arguments = parser.parse_args()
    if not arguments.linear:
        growth_and_pysat(arguments.megabytes, np.random.default_rng(0))
    sys.exit(not linear_systems(np.random.default_rng(0)))


if __name__ == "__main__":
    main()
