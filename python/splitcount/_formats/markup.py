"""Limits on nested formats, checked before a library builds a tree of them."""

from __future__ import annotations

import re
from xml.etree import ElementTree
from xml.parsers import expat

import numpy as np

from splitcount._formats.source import Source
from splitcount._model import limits
from splitcount._model.errors import InputError

TOO_DEEP = f"it is nested more deeply than the limit of {limits.NESTING} levels"

_ALL_BUT_BRACKETS = bytes(set(range(256)) - set(b"[]{}"))
_BRACKET_STEPS = bytes.maketrans(b"[{]}", b"\x01\x01\xff\xff")
_CHUNK = 1 << 20


def check_size(source: Source) -> None:
    limits.check_limit("bytes in this format", len(source.utf8), limits.MARKUP_BYTES)


def check_nodes(source: Source, start_of_node: bytes) -> None:
    """Count the nodes before they are parsed, which takes a hundred times as long."""
    if source.utf8.count(b"node") > limits.NODES:
        limits.check_limit("nodes", len(re.findall(start_of_node, source.utf8)), limits.NODES)


def xml_root(source: Source) -> ElementTree.Element:
    """The tree of a network in XML."""
    check_size(source)
    check_nodes(source, rb"<node\s")
    # The text is already decoded, and a file that was saved again often declares its old encoding.
    document = re.sub(r"\A(\s*)<\?[xX][mM][lL][^>]*>", r"\1", source.text)
    check_xml(document)
    return ElementTree.fromstring(document)


def tag_of(element: ElementTree.Element) -> str:
    """In lower case, and without its namespace."""
    return element.tag.rpartition("}")[2].lower()


def check_brackets(text: bytes) -> None:
    """Refuse brackets that nest too deeply. Those in strings count too."""
    steps = np.frombuffer(text.translate(_BRACKET_STEPS, _ALL_BUT_BRACKETS), dtype=np.int8)
    depth = 0
    for start in range(0, len(steps), _CHUNK):
        depths = depth + np.cumsum(steps[start : start + _CHUNK])
        if depths.max() > limits.NESTING:
            raise InputError(TOO_DEEP)
        depth = int(depths[-1])


def check_xml(document: str | bytes) -> None:
    """Refuse XML that is malformed, nests too deeply, or declares entities, which can expand without bound."""
    depth = 0

    def enter(*_: object) -> None:
        nonlocal depth
        depth += 1
        if depth > limits.NESTING:
            raise InputError(TOO_DEEP)

    def leave(_: str) -> None:
        nonlocal depth
        depth -= 1

    def refuse_declaration(name: str, system: str | None, public: str | None, has_subset: bool) -> None:
        if has_subset:
            raise InputError("its DOCTYPE declares XML entities or defaults, and the limit on those is 0: remove it")

    parser = expat.ParserCreate(namespace_separator=" ")
    parser.StartElementHandler, parser.EndElementHandler = enter, leave
    parser.StartDoctypeDeclHandler = refuse_declaration
    try:
        parser.Parse(document, True)
    except expat.ExpatError as error:
        raise InputError(f"the XML is not valid on line {error.lineno}: {expat.ErrorString(error.code)}") from None
