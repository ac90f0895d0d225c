"""`auto` against the best single method. The target is at most three times its time, plus 0.5 s."""

from __future__ import annotations

import argparse
import warnings
from pathlib import Path
from typing import Any

import splitcount as sc
from peers import generated


def seconds(problem: Any, method: str, limit: float) -> float | None:
    try:
        result = sc.count(problem, method, seed=1, time_limit=limit)
    except sc.InputError:
        return None
    return result.seconds if result.status in ("exact", "converged") else None


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path, help="count these, and not the generated instances")
    parser.add_argument("--time-limit", type=float, default=30)
    options = parser.parse_args()
    warnings.simplefilter("ignore", sc.SplitcountWarning)
    problems, met, solved = {path.name: sc.read(path) for path in options.files} or generated(), 0, 0
    for name, problem in problems.items():
        own = seconds(problem, "auto", options.time_limit)
        # A method that needs more than this cannot put auto over its target.
        limit = ((own or options.time_limit) - 0.5) / 3
        rivals = (
            ("exact", "importance", "splitting", "capture-recapture", "stochastic-enumeration") if limit > 0 else ()
        )
        faster = {method: time for method in rivals if (time := seconds(problem, method, limit))}
        met, solved = met + (own is not None and not faster), solved + (own is not None or bool(faster))
        misses = "".join(f"  missed: {method} took {time:.2f} s" for method, time in faster.items())
        print(f"{name:34}{'no count' if own is None else f'{own:6.2f} s'}{misses}", flush=True)
    print(f"Within the target on {met} of the {solved} that any method counted.")


if __name__ == "__main__":
    main()
