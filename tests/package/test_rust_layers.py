"""Cargo allows modules to use each other in a circle. This does not."""

import graphlib
import re
from pathlib import Path

import pytest

SOURCE = Path(__file__).parents[2] / "src"
_USE = re.compile(r"^(pub )?use ((?:\w+::)+)(?:\{(.*?)\}|(\w+));", re.MULTILINE | re.DOTALL)


def uses(module, text):
    """Each name that is brought in, as its full path, and whether it is passed on."""
    for public, prefix, several, one in _USE.findall(text):
        first, *rest = prefix.split("::")[:-1]
        start = {"crate": (), "self": module, "super": module[:-1]}.get(first, (*module, first))
        yield from ((bool(public), (*start, *rest, name)) for name in re.findall(r"\w+", several or one))


def dependencies(texts):
    passed_on = {(*m, path[-1]): path for m, text in texts.items() for public, path in uses(m, text) if public}

    def home(path):
        while path in passed_on:
            path = passed_on[path]
        return next(path[:end] for end in range(len(path), -1, -1) if path[:end] in texts or not end)

    return {module: {home(path) for _, path in uses(module, text)} - {module} for module, text in texts.items()}


def test_no_modules_use_each_other_in_a_circle():
    texts = {
        tuple(part for part in path.relative_to(SOURCE).with_suffix("").parts if part != "mod"): path.read_text("utf-8")
        for path in SOURCE.rglob("*.rs")
    }
    graph = dependencies(texts)
    assert ("stop",) in graph["meter",]
    graphlib.TopologicalSorter(graph).prepare()


def test_a_circle_is_seen():
    texts = {("a",): "pub use b::X;", ("a", "b"): "use super::c::{Y, Z};", ("a", "c"): "use crate::a::X;"}
    with pytest.raises(graphlib.CycleError):
        graphlib.TopologicalSorter(dependencies(texts)).prepare()
