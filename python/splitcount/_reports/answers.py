"""One result: the command's answer, and the table of its levels."""

from __future__ import annotations

import json
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

from splitcount._model.wording import figure_of_log10
from splitcount._reports import plain
from splitcount._reports.blocks import Block, Facts, Heading, Paragraph, Table

if TYPE_CHECKING:
    from splitcount._model.result import Result


def _number(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}"
    return f"{value:,}" if isinstance(value, int) and not isinstance(value, bool) else str(value)


# In the order of the paper's tables of dynamics. A method's other figures follow under their own names.
_LEVEL_COLUMNS: dict[str, tuple[str, Callable[[Any], str]]] = {
    "part": ("Part", _number),
    "level": ("Level", _number),
    "log10_size": ("Size", lambda log10: figure_of_log10(log10, 3)),
    "population": ("Chains", _number),
    "sweeps": ("Sweeps", _number),
    "elites": ("Elites", _number),
    "screened": ("Screened", _number),
    "best_score": ("Best", _number),
    "threshold_score": ("Threshold", _number),
    "share": ("Share", lambda share: f"{share:.4f}" if share >= 0.001 else f"{share:.2e}"),
}


def levels_table(result: Result) -> Block:
    if not result.levels:
        return Paragraph("This count went through no levels.")
    present = dict.fromkeys(key for level in result.levels for key in level)
    columns = {key: column for key, column in _LEVEL_COLUMNS.items() if key in present}
    if result._is_weighted:
        columns["log10_size"] = ("Weight", lambda log10: figure_of_log10(log10, 3, weighted=True))
    columns |= {key: (_title(key), _number) for key in present if key not in columns}
    rows = [
        [str(step), *("" if level.get(key) is None else spell(level[key]) for key, (_, spell) in columns.items())]
        for step, level in enumerate(result.levels, 1)
    ]
    return Table(["t", *(title for title, _ in columns.values())], rows)


def text(result: Result, *, levels: bool, width: int | None) -> str:
    return plain.render([Facts(result._facts()), *([levels_table(result)] if levels else [])], width)


def competition(result: Result, *, track: str, levels: bool) -> str:
    """Version 1.1 of the Model Counting Competition's format. It cannot doubt a count, so such a one is left out."""
    lines = [f"c o {line}".rstrip() for line in text(result, levels=levels, width=None).splitlines()]
    count, is_exact = result.count, result.status == "exact"
    # Weights can make the count 0 where there are models.
    satisfiable = result.details.get("satisfiable", False) if count == 0 else True
    if satisfiable is None or result.status == "no-solution-found":
        lines.append("s UNKNOWN")
    else:
        lines.append("s SATISFIABLE" if satisfiable else "s UNSATISFIABLE")
    lines.append(f"c s type {track}")
    if count is not None and result.status != "unreliable" and result.interval is not None:
        lines.append(f"c s {'neg' * (count < 0)}log10-estimate {result.log10_count}")
        # An estimate has the digits of a double, and so does a weighted count, though their exponents can be larger.
        whole = f"arb int {count}" if is_exact else f"double int {count}"
        figure = whole if isinstance(count, int) else f"double prec-sci {count:e}"
        lines.append(f"c s {'exact' if is_exact else 'heuristic'} {figure}")
    return "\n".join(lines)


def document(result: Result, plots: list[Block]) -> list[Block]:
    blocks: list[Block] = [Facts(result._facts()), *plots]
    if result.levels:
        blocks += [Heading("Levels", 2), levels_table(result)]
    for title, figures in (("Settings", result.settings), ("Details", result.details)):
        if figures:
            blocks += [Heading(title, 2), Table(["Name", "Value"], _named_values(figures), worded=["Name", "Value"])]
    return blocks


def _named_values(figures: Mapping[str, Any]) -> list[list[str]]:
    return [
        [_title(name), json.dumps(value) if isinstance(value, (tuple, dict)) else _number(value)]
        for name, value in figures.items()
        if value is not None
    ]


def _title(key: str) -> str:
    return key.replace("_", " ").capitalize()
