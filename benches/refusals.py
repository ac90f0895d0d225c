"""Whether the command refuses each oversized input within two CPU seconds, under a cap of 1 GB on memory.

python benches/refusals.py [PATTERN]
"""

import os
import re
import resource
import runpy
import subprocess
import sys
import tempfile
from pathlib import Path

FILES = runpy.run_path(str(Path(__file__).parents[1] / "tests/oversized_files.py"))
CAP = 10**9
SECONDS = 2


def refuses(label: str, *arguments: str) -> bool:
    start = sum(os.times()[2:4])
    run = subprocess.run(
        [sys.executable, "-m", "splitcount", "count", *arguments],
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (CAP, CAP)),
    )
    seconds = sum(os.times()[2:4]) - start
    passed = run.returncode == 2 and "limit" in run.stderr and "memory" not in run.stderr and seconds < SECONDS
    print(f"{label:<20}{seconds:5.2f} s  {'refused' if passed else 'FAILED: ' + run.stderr.strip()[-200:]}")
    return passed


def main(pattern: str = "") -> None:
    passed = [refuses("--degrees", "--degrees", "1x99999999999")]
    with tempfile.TemporaryDirectory() as folder:
        for name, make in (FILES["OVERSIZED"] | FILES["JUST_PAST"]).items():
            if re.search(pattern, name):
                Path(folder, name).write_bytes(make())
                passed.append(refuses(name, str(Path(folder, name))))
    sys.exit(not all(passed))


if __name__ == "__main__":
    main(*sys.argv[1:])
