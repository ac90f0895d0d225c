"""Marginals in words: for the terminal, a notebook, a report and a spreadsheet."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from splitcount._marginals import ranking
from splitcount._marginals.figures import Entries, Figures
from splitcount._model.result import STATUS_WORDS
from splitcount._model.wording import duration, plural
from splitcount._reports.blocks import Block, Facts, Gallery, Paragraph, Plot, Table

_NAMED = 6
_MEANINGS = {
    "cnf": "the share of the models in which each variable is true",
    "factors": "each state's probability",
    "table": "the chance of a 1 in each cell",
    "counts": "each cell's mean",
    "graph": "the chance of each edge",
    "digraph": "the chance of each arc",
    "linear": "each variable's mean",
}
_STATUS_WORDS = STATUS_WORDS | {"unreliable": "a diagnostic failed, so trust only the values that are proved"}


def document(figures: Figures, with_plots: bool = False, *, in_full: bool = False) -> list[Block]:
    entries = figures._entries()
    blocks: list[Block] = [Facts(_facts(figures, entries))]
    if with_plots and len(entries.values):
        from splitcount._marginals import plot
        from splitcount._reports import plots

        svg = plots.drawn(lambda axes: plot.draw(figures, axes), plot.height(figures))
        blocks.append(Gallery([Plot(svg, f"{_meaning(figures).capitalize()}.")]))
    first, last = ranking.shown(entries, figures._are_chances)
    every = ", ".join(entries.labels).capitalize()
    ends = ("Most likely", "Least likely") if figures._are_chances else ("Highest", "Lowest")
    tables = [(ends[0], first), (ends[1], last[::-1])] if len(last) else [(every, first)]
    if len(first) + len(last) < len(entries.values) and in_full:
        tables.append((every, np.arange(len(entries.values))))
    blocks += [_table(title, entries, places) for title, places in tables if len(places)]
    if len(last) and not in_full:
        blocks.append(Paragraph("--output, --json and to_frame() have every value."))
    return blocks


def rows(figures: Figures) -> Iterator[dict[str, Any]]:
    labels, values, errors = figures._entries()
    for place, pair in enumerate(zip(values.tolist(), errors.tolist(), strict=True)):
        value, error = (None if math.isnan(each) else each for each in pair)
        yield {**{name: each[place] for name, each in labels.items()}, "value": value, "error": error}


def _meaning(figures: Figures) -> str:
    kind = figures.problem.get("kind", "")
    return _MEANINGS.get(kind, "each mean") + ", by weight" * (kind == "cnf" and "weighted" in figures.problem)


def _facts(figures: Figures, entries: Entries) -> list[tuple[str, str]]:
    source, description = figures.problem.get("source"), figures.problem.get("description", "")
    lines = [("Problem", f"{source}: {description}" if source else str(description))]
    if figures.values is not None:
        lines.append(("Values", f"{len(entries.values):,}: {_meaning(figures)}"))
    if (entries.errors > 0).any():
        confidence = f"{100 * figures.confidence:g}% confidence"
        lines.append(("Errors", f"±{np.nanmax(entries.errors):.2g} at most, each at {confidence}"))
    if figures._are_chances and len(entries.values) > ranking.MOST_SHOWN:
        for label, value in (("Always", 1), ("Never", 0)):
            if len(places := np.flatnonzero(ranking.is_proved_at(entries, value))):
                named = "; ".join(map(entries.label, places[:_NAMED])) + "; …" * (len(places) > _NAMED)
                lines.append((label, f"{len(places):,}, proved: {named}"))
    work = [plural(figures.replicates, "replicate")] if figures.replicates else []
    return [
        *lines,
        ("Status", f"{figures.status}: {_STATUS_WORDS[figures.status]}"),
        ("Method", ", ".join([figures.method, *work, duration(figures.seconds), f"seed {figures.seed}"])),
        *(("Note", note) for note in figures.notes),
    ]


def _table(title: str, entries: Entries, places: Any) -> Table:
    cells = [[entries.label(at), *_spelt(entries.values[at], entries.errors[at])] for at in places]
    width = 3 if entries.errors.any() else 2
    return Table([title, "Value", "Error"][:width], [row[:width] for row in cells], worded=[title])


def _spelt(value: float, error: float) -> tuple[str, str]:
    """An estimate goes down to its error's second digit. Rounding never makes a proved value look certain."""
    if error == 0:
        digits = f"{value:.6g}" if abs(value) < 1e5 else f"{value:.2f}"
        return "> 0.999999" if digits == "1" and value < 1 else digits, "proved"
    if math.isnan(error):
        return "unknown" if math.isnan(value) else f"{value:.3g}", "unknown"
    decimals = max(0, 1 - math.floor(math.log10(error)))
    return f"{value:.{decimals}f}", f"±{math.ceil(error * 10**decimals) / 10**decimals:.{decimals}f}"
