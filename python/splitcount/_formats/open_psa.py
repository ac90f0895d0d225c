"""Fault trees in the Open-PSA Model Exchange Format, as formulas whose count is the top event's probability."""

from __future__ import annotations

import graphlib
import re
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple
from xml.parsers import expat

import numpy as np

from splitcount._formats.markup import check_size, check_xml
from splitcount._formats.options import Options
from splitcount._formats.source import Source
from splitcount._kinds.formula.circuit import Circuit
from splitcount._kinds.formula.problem import CNF
from splitcount._model import limits
from splitcount._model.checks import shown
from splitcount._model.conditions import listed
from splitcount._model.errors import InputError
from splitcount._model.literal_weights import exact_weight
from splitcount._model.wording import plural

_EVENTS = ("gate", "basic-event", "house-event")
_REFERENCES = (*_EVENTS, "event")
_CONNECTIVES = ("and", "or", "not", "xor", "atleast")
_DEFINITIONS = tuple(f"define-{kind}" for kind in _EVENTS)
_FORMULAS = (*_CONNECTIVES, "constant", *_REFERENCES)
_HOLDS = {
    "": ("opsa-mef",),
    "opsa-mef": ("define-fault-tree", "model-data"),
    "define-fault-tree": _DEFINITIONS,
    "model-data": _DEFINITIONS[1:],
    "define-basic-event": ("float", "int"),
    "define-house-event": ("constant",),
    **dict.fromkeys(("define-gate", *_CONNECTIVES), _FORMULAS),
}
_REMARKS = ("label", "attributes")


class _Element(NamedTuple):
    tag: str
    attributes: dict[str, str]
    line: int
    children: list[_Element]


def read_open_psa(source: Source, _: Options) -> CNF:
    return _Tree(source).formula()


def _definitions(source: Source) -> list[_Element]:
    """Whatever could change the probability and is not read is refused."""
    check_size(source)
    document = re.sub(r"\A(\s*)<\?[xX][mM][lL][^>]*>", r"\1", source.text)
    check_xml(document)
    parser, path, found = expat.ParserCreate(), [_Element("", {}, 0, [])], []

    def enter(tag: str, attributes: dict[str, str]) -> None:
        spelt, tag, parent = tag, tag.rpartition(":")[2].lower(), path[-1]
        attributes = {name.lower(): value for name, value in attributes.items()}
        is_remark = tag in _REMARKS or parent.tag in _REMARKS
        path.append(_Element(_REMARKS[0] if is_remark else tag, attributes, parser.CurrentLineNumber, []))
        if not is_remark and tag not in (allowed := _HOLDS.get(parent.tag, ())):
            expected = ", ".join(f"<{each}>" for each in allowed) or "nothing"
            message = f"<{spelt}> is not supported: only fault trees with constant probabilities are read"
            raise source.error(f"{message}, and here they can have {expected}", path[-1].line)
        parent.children.extend([] if is_remark else path[-1:])
        found.extend(path[-1:] if path[-1].tag in _DEFINITIONS else [])

    parser.StartElementHandler, parser.EndElementHandler = enter, lambda _: path.pop()
    parser.Parse(document, True)
    return found


class _Tree:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.defined: dict[str, _Element] = {}
        for element in _definitions(source):
            first = self.defined.setdefault(name := self.attribute(element, "name"), element)
            if first is not element:
                raise self.error(f"{shown(name)} was defined on line {first.line} already", element)
            if len(element.children) > 1:
                raise self.error(f"expected one formula or value for {shown(name)}", element.children[1])
        self.events = {name: each for name, each in self.of_kind("basic-event").items() if each.children}
        self.literals = {name: number for number, name in enumerate(self.events, 1)}
        self.circuit = Circuit(len(self.events))

    def error(self, message: str, element: _Element) -> InputError:
        return self.source.error(message, element.line)

    def of_kind(self, kind: str) -> dict[str, _Element]:
        return {name: element for name, element in self.defined.items() if element.tag == f"define-{kind}"}

    def attribute(self, element: _Element, name: str) -> str:
        if not (value := element.attributes.get(name, "").strip()):
            raise self.error(f"<{element.tag}> has no {name}", element)
        return value

    def formula(self) -> CNF:
        gates = self.of_kind("gate")
        inputs = {name: list(self.references(gate)) for name, gate in gates.items()}
        try:
            order = list(graphlib.TopologicalSorter(inputs).static_order())
        except graphlib.CycleError as error:
            raise self.error(
                f"the gates go round in a circle: {listed(error.args[1])}", gates[error.args[1][0]]
            ) from None
        used = {name for names in inputs.values() for name in names}
        tops = [name for name in gates if name not in used]
        if not tops:
            raise self.source.error("it has no <define-gate>, so there is no top event")
        if len(tops) > 1:
            message = f"there are {len(tops)} top events, which no gate reads: {listed(tops)}"
            raise self.error(f"{message}. Keep one, or join them in a gate", gates[tops[1]])
        for name in (name for name in order if name not in self.events):
            element = self.defined[name]
            if not element.children and element.tag != "define-house-event":
                raise self.error(f"{shown(name)} has no {'formula' if name in gates else 'probability'}", element)
            self.literals[name] = self.literal(element.children[0]) if element.children else self.circuit.any_of([])
        self.circuit.require(self.literals[tops[0]])
        limits.check_limit("events and gates", self.circuit.variables, limits.VARIABLES)
        chances = dict(enumerate(map(self.probability, self.events.values()), 1))
        return CNF._of_circuit(
            np.array(self.circuit.literals, dtype=np.int32),
            len(chances),
            self.circuit.variables - len(chances),
            chances | {-event: 1 - chance for event, chance in chances.items()},
            dict(enumerate(self.events, 1)),
            f"fault tree of {shown(tops[0])} with {plural(len(chances), 'basic event')}, {plural(len(gates), 'gate')}",
        )

    def references(self, element: _Element) -> Iterator[str]:
        if element.tag in _REFERENCES:
            name, kind = self.attribute(element, "name"), element.attributes.get("type", element.tag)
            if name not in self.defined or self.defined[name].tag != f"define-{kind}" != "define-event":
                raise self.error(f"there is no {kind.replace('-', ' ')} {shown(name)}: define it in this file", element)
            yield name
        for child in element.children:
            yield from self.references(child)

    def literal(self, element: _Element) -> int:
        if element.tag in _REFERENCES:
            return self.literals[self.attribute(element, "name")]
        if element.tag == "constant":
            if (value := self.attribute(element, "value")) not in ("true", "false", "1", "0"):
                raise self.error(f"expected true or false, not {shown(value)}", element)
            return self.circuit.all_of([]) if value in ("true", "1") else self.circuit.any_of([])
        inputs = [self.literal(child) for child in element.children]
        if not inputs or (element.tag == "not" and len(inputs) > 1):
            raise self.error(f"<{element.tag}> cannot have {plural(len(inputs), 'argument')}", element)
        if element.tag == "not":
            return -inputs[0]
        if element.tag != "atleast":
            return {"and": self.circuit.all_of, "or": self.circuit.any_of, "xor": self.circuit.odd_of}[element.tag](
                inputs
            )
        least = self.attribute(element, "min")
        if not re.fullmatch("[0-9]{1,9}", least) or int(least) > len(inputs):
            raise self.error(
                f"expected a min from 0 to its {plural(len(inputs), 'argument')}, not {shown(least)}", element
            )
        return self.circuit.at_least(int(least), inputs)

    def probability(self, event: _Element) -> Fraction:
        [element] = event.children
        what, text = f"the probability of {shown(event.attributes['name'])}", self.attribute(element, "value")
        try:
            chance = exact_weight(what, text)
        except InputError as error:
            raise self.error(str(error), element) from None
        if not 0 <= chance <= 1:
            raise self.error(f"{what} must be from 0 to 1, not {shown(text)}", element)
        return chance
