"""Evidence: a JSON object from variables to values, or the UAI competitions' list of numbers."""

from __future__ import annotations

import json

from splitcount._formats.markup import check_brackets, check_size
from splitcount._formats.source import Source
from splitcount._model.checks import shown
from splitcount._model.conditions import Pairs, Position
from splitcount._model.errors import InputError


def read_evidence(source: Source) -> Pairs:
    try:
        check_size(source)
        check_brackets(source.utf8)
    except InputError as error:
        raise source.error(str(error).removeprefix(f"{source.name}: ")) from None
    return _of_json(source) if source.head.startswith(("{", "[")) else _of_uai(source)


def _of_json(source: Source) -> Pairs:
    try:
        pairs = json.loads(source.text, object_pairs_hook=Pairs)
    except ValueError as error:
        raise source.error(
            f"the JSON is not valid: {getattr(error, 'msg', error)}", getattr(error, "lineno", None)
        ) from None
    if not isinstance(pairs, Pairs):
        raise source.error('expected an object from variables to values, as in {"Rain": "yes"}')
    return pairs


def _of_uai(source: Source) -> Pairs:
    """How many variables, and then each with its state. Before 2014 the number of samples came first."""
    lines = []
    for number, line in enumerate(source.text.split("\n"), 1):
        words = line.partition("#")[0].split()
        if stray := next(
            (word for word in words if not (word.isascii() and word.isdecimal() and len(word) < 19)), None
        ):
            raise source.error(
                f"expected whole numbers, as in a UAI .evid file, or a JSON object, not {shown(stray)}", number
            )
        lines += [list(map(int, words))] if words else []
    if not lines:
        raise source.error("it is empty. A file with no evidence holds 0")
    samples = lines[1:]
    if len(samples) > 1 and lines[0] == [len(samples)] and all(len(line) == 1 + 2 * line[0] for line in samples):
        raise source.error(f"it holds {len(samples)} samples of evidence: keep one, and count each on its own")
    numbers = [number for line in lines for number in line]
    count, *rest = numbers[1:] if len(numbers) % 2 == 0 and numbers[0] == 1 else numbers
    if len(rest) != 2 * count:
        last = source.text.rstrip().count("\n") + 1
        raise source.error(f"expected {count:,} variables, each with its state, but {len(rest):,} numbers follow", last)
    return Pairs(zip(map(Position, rest[::2]), map(Position, rest[1::2]), strict=True))
