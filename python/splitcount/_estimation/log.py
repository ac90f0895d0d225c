"""The `splitcount` logger's lines: one for each phase of a run."""

from __future__ import annotations

import math
import sys

from splitcount import _core


def log(control: _core.Control, text: str) -> None:
    # Importing logging slows the start, and nobody can be listening until it is imported.
    if logging := sys.modules.get("logging"):
        logging.getLogger("splitcount").info("%7.2f s  %s", control.seconds, text)


def power_of_ten(log_count: float) -> str:
    return f"10^{log_count / math.log(10):.3f}" if log_count > -math.inf else "nothing"
