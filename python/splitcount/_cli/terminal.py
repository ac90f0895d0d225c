"""The standard streams, made safe for any encoding and any text."""

from __future__ import annotations

import codecs
import contextlib
import io
import os
import sys
import warnings

from splitcount._model.errors import SplitcountWarning
from splitcount._model.wording import printable

_IN_ASCII = {"×": "x", "±": "+/-", "≤": "<=", "≥": ">=", "−": "-", "–": "-", "…": "...", "·": "*", "ő": "o", "ρ": "rho"}


def prepare() -> None:
    codecs.register_error("splitcount", _spell_in_ascii)
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:  # closed before the command started
            setattr(sys, name, open(os.devnull, "w"))  # noqa: PTH123, SIM115
        if isinstance(stream := getattr(sys, name), io.TextIOWrapper):
            stream.reconfigure(errors="splitcount")
    warnings.simplefilter("default", SplitcountWarning)
    warnings.showwarning = lambda message, *_, **__: remark(f"Warning: {message}")


def answer(text: str) -> None:
    print(text, flush=True)


def remark(text: str) -> None:
    with contextlib.suppress(OSError):
        start_of_line = "\r\x1b[K" if sys.stderr.isatty() and os.environ.get("TERM", "dumb") != "dumb" else ""
        print(start_of_line + printable(text), file=sys.stderr, flush=True)


def streams_are_one() -> bool:
    """Whether the answer and the remarks go to the same terminal, pipe or file."""
    return os.path.sameopenfile(sys.stdout.fileno(), sys.stderr.fileno())


def width() -> int | None:
    """None for a file or a pipe, where a line is best left whole."""
    try:
        return os.get_terminal_size(sys.stdout.fileno()).columns or None
    except (OSError, ValueError):
        return None


def _spell_in_ascii(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    unknown = error.object[error.start : error.end]
    return "".join(_IN_ASCII.get(c) or ascii(c)[1:-1] for c in unknown), error.end
