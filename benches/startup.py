"""The command's time on a tiny file, over that of importing NumPy and Rich. The target is at most 1.5."""

import compileall
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import splitcount

ROUNDS = 21
TINY = {
    "tiny.cnf": "p cnf 4 3\n1 2 -3 0\n-1 3 4 0\n2 -4 0\n",
    "tiny.csv": "1,0,1,0\n0,1,1,0\n1,1,0,1\n",
    "tiny.json": '{"degrees": [2, 2, 2, 1, 3]}',
}


def seconds(command: list[str]) -> float:
    start = time.perf_counter()
    subprocess.run(command, stdout=subprocess.DEVNULL, check=True)
    return time.perf_counter() - start


def main() -> None:
    compileall.compile_dir(Path(splitcount.__file__).parent, quiet=1)  # as pip does on installing
    installed = shutil.which("splitcount", path=Path(sys.executable).parent)
    count = [installed, "count"] if installed else [sys.executable, "-m", "splitcount", "count"]
    with tempfile.TemporaryDirectory() as folder:
        commands = {"import numpy, rich.console": [sys.executable, "-c", "import numpy, rich.console"]}
        for name, text in TINY.items():
            Path(folder, name).write_text(text)
            commands[f"splitcount count {name}"] = [*count, str(Path(folder, name))]
        # In turn, so that a drift in the machine's speed touches all alike.
        rounds = [[seconds(command) for command in commands.values()] for _ in range(ROUNDS)]
    medians = [statistics.median(times) for times in zip(*rounds, strict=True)]
    for name, median in zip(commands, medians, strict=True):
        print(f"{name:30} {1000 * median:6.0f} ms  {median / medians[0]:.2f}")


if __name__ == "__main__":
    main()
