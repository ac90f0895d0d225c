"""The nulls: what each keeps, and the data that it fits."""

from __future__ import annotations

from typing import NamedTuple

from splitcount._model.errors import InputError


class Keep(NamedTuple):
    kinds: tuple[str, ...]
    in_words: str
    has_counts: bool = False


KEEPS = {
    "presence": Keep(("table", "graph", "digraph"), "0/1 tables with the same margins"),
    "counts": Keep(("table",), "tables of counts with the same margins, all equally likely", has_counts=True),
    "individuals": Keep(("table",), "the individuals shuffled within the same margins", has_counts=True),
    "rows": Keep(("table",), "0/1 tables with the same row sums, and any column sums"),
    "columns": Keep(("table",), "0/1 tables with the same column sums, and any row sums"),
    "mutual": Keep(("digraph",), "digraphs in which each node has as many mutual arcs, and other arcs in and out"),
    "connected": Keep(("graph",), "connected graphs with the same degrees"),
}

VOLUME_TEST = (
    "This is not a test of independence. It takes every table with these margins as equally likely (the volume test), "
    'and most of those are far from independent. To test independence, use --keep individuals (keep="individuals").'
)


def check_fits(keep: str, kind: str, is_file: bool) -> None:
    if kind not in (kinds := KEEPS[keep].kinds):
        wanted = "tables of counts" if KEEPS[keep].has_counts else f"{kinds[0]}s"
        fitting = ", ".join(name for name, it in KEEPS.items() if kind in it.kinds)
        raise InputError(
            f"keep={keep!r} is for {wanted}, but this is a {'network' if kinds[0] == 'table' else kind}. "
            f"A {kind} can keep {fitting}" + (f". If the file holds a {kinds[0]}, give --kind {kinds[0]}" * is_file)
        )


def null_in_words(keep: str, kind: str) -> str:
    if keep == "presence" and kind != "table":
        return f"{kind}s with the same degrees"
    return KEEPS[keep].in_words if keep in KEEPS else keep
