"""The Bayesian Interchange Format, as bnlearn, pgmpy and pyAgrum write it, and as JavaBayes did (version 0.15)."""

from __future__ import annotations

import graphlib
import math
import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from splitcount._formats.entries import BadEntry, entries_of, note_on_sums, sums_to_one
from splitcount._formats.markup import check_size
from splitcount._formats.options import Options
from splitcount._formats.source import Source
from splitcount._kinds.factors.problem import FactorGraph
from splitcount._model import limits
from splitcount._model.checks import shown
from splitcount._model.conditions import listed
from splitcount._model.errors import InputError

_QUOTED = r'"[^"\n]*"'
_COMMENT = re.compile(rf"({_QUOTED})|(?<!:)//.*|/\*(?s:.*?)(?:\*/|\Z)")
_BLOCK = re.compile(rf'\s*(network|variable|probability)\b((?:{_QUOTED}|[^{{}};"])*)\{{', re.IGNORECASE)
_STATEMENT = re.compile(
    rf'\s*(?:(?P<end>\}}(?:\s*;)?)|property\b(?:"[^"]*"|[^;"\n])*;'
    rf'|type\s+discrete\s*\[\s*(?P<size>\d{{1,18}})\s*\]\s*\{{(?P<states>(?:{_QUOTED}|[^{{}};"])*)\}}\s*;'
    rf'|(?:(?P<word>table|default)\b|\((?P<row>(?:{_QUOTED}|[^{{}};"\n])*)\))(?P<values>[^;{{}}()]*);)',
    re.IGNORECASE,
)
_EXPECTED = {
    "network": "'property ...;'",
    "variable": "'type discrete [ N ] { states };'",
    "probability": "'(states) numbers;', 'table numbers;' or 'default numbers;'",
}


class _Block(NamedTuple):
    title: str
    start: int
    statements: list[re.Match[str]]


def read_bif(source: Source, _: Options) -> FactorGraph:
    check_size(source)
    return _Reader(source).network()


def _names(text: str) -> list[str]:
    """Commas are optional. Where there are some, a name may hold blanks."""
    if '"' in text:
        return [quoted or bare for quoted, bare in re.findall(r'"([^"]*)"|([^\s,|"]+)', text)]
    return list(filter(None, map(str.strip, text.split(",")))) if "," in text else text.split()


class _Reader:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.text = source.text
        if "//" in self.text or "/*" in self.text:
            self.text = _COMMENT.sub(lambda match: match[1] or " " + "\n" * match[0].count("\n"), self.text)
        self.states: dict[str, dict[str, int]] = {}
        self.entries = 0

    def error(self, message: str, place: int) -> InputError:
        """At the first word from `place` on, or else at the file's last."""
        rest = self.text[place:].lstrip()
        place = len(self.text) - len(rest) if rest else len(self.text.rstrip())
        return self.source.error(message, 1 + self.text.count("\n", 0, place))

    def unexpected(self, expected: str, place: int) -> InputError:
        found = self.text[place:].lstrip().partition("\n")[0]
        return self.error(f"expected {expected}, not {shown(found) if found else 'the end of the file'}", place)

    def blocks(self) -> Iterator[tuple[str, _Block]]:
        place, end = 0, len(self.text.rstrip())
        while place < end:
            if not (head := _BLOCK.match(self.text, place)):
                raise self.unexpected("a block: 'network', 'variable' or 'probability'", place)
            kind, block, place = head[1].lower(), _Block(head[2].strip(), place, []), head.end()
            own = {"variable": "states", "probability": "values"}.get(kind, "end")
            while (statement := _STATEMENT.match(self.text, place)) and statement.lastgroup in (None, own, "end"):
                place = statement.end()
                if statement.lastgroup == "end":
                    break
                block.statements.extend([statement] if statement.lastgroup else [])
            else:
                raise self.unexpected(f"{_EXPECTED[kind]} or '}}'", place)
            yield kind, block

    def network(self) -> FactorGraph:
        blocks = list(self.blocks())
        starts = {self.declare(block): block.start for kind, block in blocks if kind == "variable"}
        if not starts:
            raise self.unexpected("a variable", len(self.text))
        parents: dict[str, list[str]] = {}
        tables: dict[str, NDArray[np.float64]] = {}
        for block in (block for kind, block in blocks if kind == "probability"):
            child, *others = self.family(block)
            if child in parents:
                raise self.error(f"{shown(child)} has a probability block already: remove one", block.start)
            parents[child], tables[child], starts[child] = others, self.table(block, child, others), block.start
        if missing := next((name for name in starts if name not in parents), None):
            raise self.error(f"{shown(missing)} has no probability block: the file may be cut short", starts[missing])
        try:
            graphlib.TopologicalSorter(parents).prepare()
        except graphlib.CycleError as error:
            circle = error.args[1]
            raise self.error(f"the parents go round in a circle: {listed(circle)}", starts[circle[0]]) from None
        numbers = {name: number for number, name in enumerate(starts)}
        return FactorGraph._of_checked(
            [len(states) for states in self.states.values()],
            [[numbers[each] for each in (*parents[name], name)] for name in starts],
            np.concatenate([tables[name].reshape(-1) for name in starts]),
            _names=tuple(starts),
            _states=tuple(map(tuple, self.states.values())),
        )._noted(note_on_sums([f"that of {shown(name)}" for name in starts if not sums_to_one(tables[name])]))

    def declare(self, block: _Block) -> str:
        name = block.title.strip('"')
        if not name or name in self.states:
            raise self.error(f"variable {shown(name)} is declared twice" if name else "expected a name", block.start)
        if len(block.statements) != 1:
            raise self.error(f"expected one {_EXPECTED['variable']} for {shown(name)}", block.start)
        [statement] = block.statements
        size = int(statement["size"])
        states = [statement["states"].strip().strip('"')] if size == 1 else _names(statement["states"])
        self.states[name] = {state: number for number, state in enumerate(states)}
        if not 0 < size <= limits.STATES:
            raise self.error(
                f"expected from 1 to the limit of {limits.STATES:,} states, not {size:,}", statement.start()
            )
        if not len(self.states[name]) == len(states) == size or (size == 1 and "," in states[0]):
            raise self.error(
                f"expected {size} different states for {shown(name)}, not {listed(states)}", statement.start()
            )
        return name

    def family(self, block: _Block) -> list[str]:
        """The variable, and then its parents."""
        sides = block.title[1:-1].split("|", 1) if block.title[:1] + block.title[-1:] == "()" else []
        names = [[side.strip()] if side.strip() in self.states else _names(side) for side in sides]
        if not names or not names[0] or (len(names) == 2 and len(names[0]) > 1):
            raise self.unexpected("'probability ( variable | parents )'", block.start)
        family = [name for side in names for name in side]
        if unknown := [name for name in family if name not in self.states]:
            raise self.error(f"{shown(unknown[0])} has no variable block: declare it", block.start)
        if len(set(family)) < len(family):
            raise self.error(f"a variable stands twice among {listed(family)}", block.start)
        self.entries += math.prod(len(self.states[name]) for name in family)
        if self.entries > limits.CELLS or len(family) > limits.AXES:
            limit = f"{limits.CELLS:,} entries in all, and {limits.AXES} variables to a table"
            raise self.error(f"the table of {shown(family[0])} passes the limit of {limit}", block.start)
        return family

    def table(self, block: _Block, child: str, parents: list[str]) -> NDArray[np.float64]:
        """With a row for each joint state of the parents."""
        size, states = len(self.states[child]), [self.states[parent] for parent in parents]
        table = np.full((math.prod(map(len, states)), size), np.nan)
        words: list[bytes] = []
        places: dict[int | str, int] = {}  # where each row, the table or the default starts among the words
        for statement in block.statements:
            key = statement["word"].lower() if statement["word"] else self.row(statement, parents, states)
            own, expected = (
                statement["values"].encode().replace(b",", b" ").split(),
                table.size if key == "table" else size,
            )
            if key in places or (places and (key == "table" or "table" in places)):
                raise self.error(f"these probabilities of {shown(child)} were given already", statement.start())
            if len(own) != expected:
                raise self.error(f"expected {expected} numbers for {shown(child)}, not {len(own)}", statement.start())
            places[key] = len(words)
            words += own
        try:
            values = entries_of(words)
        except BadEntry as error:
            index = sum(place <= error.args[1] for place in places.values()) - 1
            raise self.error(error.args[0], block.statements[index].start()) from None
        if "table" in places:
            # The format has the variable's own state change slowest.
            if sums_to_one(values.reshape(-1, size)) and not sums_to_one(values.reshape(size, -1).T):
                message = f"the table of {shown(child)} seems to list its own states fastest, and BIF has them slowest"
                raise self.error(f"{message}. Write a row for each state of the parents", block.statements[0].start())
            return values.reshape(size, -1).T
        if (default := places.pop("default", None)) is not None:
            table[:] = values[default : default + size]
        table[np.array(list(places), np.intp)] = values.reshape(-1, size)[[place // size for place in places.values()]]
        if default is None and len(places) < len(table):
            digits = np.unravel_index(int(np.isnan(table[:, 0]).argmax()), [*map(len, states), 1])
            row = listed([list(own)[digit] for own, digit in zip(states, digits[:-1], strict=True)])
            raise self.error(f"{shown(child)} has no probabilities{f' for ({row})' if row else ''}", block.start)
        return table

    def row(self, statement: re.Match[str], parents: list[str], states: list[dict[str, int]]) -> int:
        text = statement["row"].strip()
        names = [text] if len(states) == 1 and text in states[0] else _names(text)
        if len(names) != len(parents):
            raise self.error(
                f"expected a state for each parent ({listed(parents)}), not {shown(text)}", statement.start()
            )
        row = 0
        for parent, own, name in zip(parents, states, names, strict=True):
            if name not in own:
                message = f"{shown(parent)} has no state {shown(name)}: its states are {listed(list(own))}"
                raise self.error(message, statement.start())
            row = row * len(own) + own[name]
        return row
