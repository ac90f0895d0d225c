"""Degrees and margins as they are typed on the command line."""

from __future__ import annotations

import re

from splitcount._model import limits
from splitcount._model.checks import shown
from splitcount._model.errors import InputError

_TERM = re.compile(r"([0-9]+)(?:x([0-9]+))?")
_TIMES = re.compile(r" ?[xX×*] ?")


def parse_sequence(text: str, option: str) -> list[int]:
    """The numbers of "5,6,1x11": a 5, a 6, and eleven 1s. `option` is the name that errors give it."""
    text = _TIMES.sub("x", " ".join(text.split())).removeprefix("[").removesuffix("]").strip()
    numbers: list[int] = []
    for term in re.split(r" ?[,;] ?| ", text.removesuffix(",")):
        match = _TERM.fullmatch(term)
        if match is None:
            raise InputError(
                f"{option} takes whole numbers of at least 0, such as 5,6,1x11 (1x11 is eleven 1s), not {shown(term)}"
            )
        # Twenty digits are past every limit, and Python will not convert thousands.
        value, times = (int(digits.lstrip("0")[:20] or "0") for digits in match.groups("1"))
        if value > limits.DEGREE:
            raise InputError(f"{option} holds {shown(term)}, which is more than the limit of {limits.DEGREE:,}")
        if len(numbers) + times > limits.NODES:
            raise InputError(f"{option} has more entries than the limit of {limits.NODES:,}")
        numbers += [value] * times
    return numbers
