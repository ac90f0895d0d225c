"""The UAI competitions' format for Markov and Bayesian networks."""

from __future__ import annotations

import math
import re
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from splitcount._formats.entries import BadEntry, entries_of, note_on_sums, sums_to_one
from splitcount._formats.options import Options
from splitcount._formats.source import Source
from splitcount._kinds.factors.problem import FactorGraph
from splitcount._model import limits
from splitcount._model.checks import shown
from splitcount._model.errors import InputError

_CHUNK = re.compile(rb"(?s:.{1,4000000})\S*")


class _Numbers:
    """All that follows the first word. Line ends mean nothing here, so lines are counted only for an error."""

    def __init__(self, source: Source, text: bytes, start: int) -> None:
        self._source, self._text, self._start, self.taken = source, text, start, 0
        chunks: list[NDArray[np.float64]] = []
        for chunk in _CHUNK.finditer(text, start):
            try:
                chunks.append(entries_of(chunk[0].split()))
            except BadEntry as error:
                raise self.error(error.args[0], sum(map(len, chunks)) + error.args[1]) from None
        self.all = np.concatenate([*chunks, []])

    def error(self, message: str, index: int | None = None) -> InputError:
        """At the last number that was taken, unless `index` says which."""
        words = re.compile(rb"\S+").finditer(self._text, self._start)
        word = next(islice(words, max(0, self.taken - 1) if index is None else index, None), None)
        return self._source.error(message, 1 + self._text.count(b"\n", 0, word.start() if word else self._start))

    def skip(self, count: int, what: str) -> None:
        self.taken += count
        if self.taken > len(self.all):
            raise self.error(f"the file ends before the end of {what}: it may be cut short", max(0, len(self.all) - 1))

    def wholes(self, count: int, what: str, least: int, most: int) -> list[int]:
        self.skip(count, what)
        values = self.all[self.taken - count : self.taken].tolist()
        for index, value in enumerate(values, self.taken - count):
            if not least <= value <= most or value % 1:
                raise self.error(f"expected {what}, from {least} to the limit of {most:,}, not {value:.15g}", index)
        return list(map(int, values))


def read_uai(source: Source, _: Options) -> FactorGraph:
    text = re.sub(rb"#.*", b"", source.utf8) if b"#" in source.utf8 else source.utf8
    first = re.match(rb"\s*(\S*)", text)
    assert first is not None
    if first[1].upper() not in (b"MARKOV", b"BAYES"):
        line = 1 + text.count(b"\n", 0, first.start(1))
        raise source.error(f"expected MARKOV or BAYES, not {shown(first[1].decode())}", line)
    numbers = _Numbers(source, text, first.end())
    [variables] = numbers.wholes(1, "the number of variables", 0, limits.VARIABLES)
    sizes = numbers.wholes(variables, "each variable's number of states", 1, limits.STATES)
    scopes, lengths, entries = [], [], 0
    for index in range(numbers.wholes(1, "the number of tables", 0, limits.VARIABLES)[0]):
        [arity] = numbers.wholes(1, f"the number of variables of table {index}", 0, limits.AXES)
        scopes.append(numbers.wholes(arity, f"the variables of table {index}", 0, variables - 1))
        if len(set(scopes[-1])) < arity:
            raise numbers.error(f"table {index} has one variable twice")
        lengths.append(math.prod(sizes[variable] for variable in scopes[-1]))
        if (entries := entries + lengths[-1]) > limits.CELLS:
            raise numbers.error(f"with table {index}, there are more table entries than the limit of {limits.CELLS:,}")
    is_entry, uneven = np.zeros(len(numbers.all), dtype=np.bool_), []
    for index, (scope, length) in enumerate(zip(scopes, lengths, strict=True)):
        numbers.skip(1, f"table {index}")
        if (stated := numbers.all[numbers.taken - 1]) != length:
            raise numbers.error(f"expected {length}, the number of entries of table {index}, not {stated:.15g}")
        numbers.skip(length, f"table {index}")
        is_entry[own := slice(numbers.taken - length, numbers.taken)] = True
        if first[1].upper() == b"BAYES" and scope and not sums_to_one(numbers.all[own].reshape(-1, sizes[scope[-1]])):
            uneven.append(f"table {index}")
    if numbers.taken < len(numbers.all):
        raise numbers.error(
            "expected the end of the file after the last table. Evidence goes in --evidence", numbers.taken
        )
    return FactorGraph._of_checked(sizes, scopes, numbers.all[is_entry])._noted(note_on_sums(uneven))
