"""A test in words and in a picture: for the terminal, a notebook and a report."""

from __future__ import annotations

import importlib.util
from typing import Any

import numpy as np

from splitcount._model.wording import plural
from splitcount._nulls.findings import Findings
from splitcount._reports.blocks import Block, Facts, Gallery, Paragraph, Plot, Table

_MOST_EXTREME = 10
_NULLS = {
    "presence": "0/1 tables with the same margins",
    "counts": "tables of counts with the same margins, all equally likely",
    "individuals": "the individuals shuffled within the same margins",
}
_SIDES = {"two-sided": "two-sided", "greater": "for a value as high or higher", "less": "for a value as low or lower"}


def brief(test: Findings) -> str:
    if test._figures.statistic.ndim:
        return f"{test.statistic_name}, {_size(test)}"
    return f"{test.statistic_name} = {_spelt(test.statistic, test.null_sd)}, p = {test.pvalue:.3g}"


def document(test: Findings, with_plots: bool) -> list[Block]:
    blocks: list[Block] = [Facts(_facts(test))]
    if with_plots and (plot := _histogram(test)):
        blocks.append(Gallery([plot]))
    return [*blocks, *_most_extreme(test)] if test._figures.statistic.ndim else blocks


def for_a_notebook(test: Findings) -> list[Block]:
    if importlib.util.find_spec("matplotlib") is None:
        return [*document(test, with_plots=False), Paragraph("Install matplotlib to see the histogram.")]
    return document(test, with_plots=True)


def row(test: Findings) -> dict[str, Any]:
    """For a spreadsheet, of a statistic that is one number."""
    names = ("statistic_name", *test._figures._fields, "n", "alternative", "keep", "seed")
    figures = {name: getattr(test, name) for name in names}
    return {"problem": test.problem["source"], **figures, "notes": " ".join(test.notes)}


def _facts(test: Findings) -> list[tuple[str, str]]:
    kind, source, description = (test.problem.get(key) for key in ("kind", "source", "description"))
    null = _NULLS.get(test.keep, test.keep) if kind == "table" else f"{kind}s with the same degrees"
    lines = [("Data", f"{source}: {description}" if source else str(description)), ("Null", null)]
    if test._figures.statistic.ndim:
        lines += [
            ("Observed", f"{test.statistic_name}, {_size(test)}"),
            ("p-value", f"one for each, {_SIDES[test.alternative]}, and not corrected for their number"),
        ]
    else:
        sd, effect = test.null_sd, test.effect_size
        is_least = test.pvalue <= (1 + (test.alternative == "two-sided")) / (1 + test.n) < 1
        least = f" (the least that {plural(test.n, 'draw')} can give)" if is_least else ""
        lines += [
            ("Observed", f"{test.statistic_name} = {_spelt(test.statistic, sd)}"),
            (
                "Expected",
                _spelt(test.null_mean, sd) + ("" if sd is None else f", with a standard deviation of {sd:.3g}"),
            ),
            ("Effect", "none" if effect is None else f"{effect:+.2f} standard deviations"),
            ("p-value", f"{test.pvalue:.3g}, {_SIDES[test.alternative]}{least}"),
        ]
    method = f"{plural(test.n, 'draw')}, {plural(test.rounds, 'round')} each, seed {test.seed}"
    return [*lines, ("Method", method), *(("Note", note) for note in test.notes)]


def _size(test: Findings) -> str:
    return f"{' × '.join(f'{length:,}' for length in test._figures.statistic.shape)} values"


def _spelt(value: float | None, sd: float | None) -> str:
    """Five digits, or as many as reach the second digit of the standard deviation."""
    if value is None or np.isnan(value):
        return "none"
    digits = max(5, 2 + int(np.ceil(np.log10(abs(value) / sd)))) if value and sd and sd > 0 else 5
    return f"{value:,.0f}" if 1e4 <= abs(value) < 1e15 and digits <= len(f"{abs(value):.0f}") else f"{value:.{digits}g}"


def _most_extreme(test: Findings) -> list[Block]:
    statistic, pvalue, effect, mean, sd = test._figures
    order = np.lexsort((-np.nan_to_num(np.abs(effect)).ravel(), pvalue.ravel()))
    if statistic.ndim == 2 and all(np.array_equal(it, it.T) for it in (statistic, pvalue)):
        order = order[np.tri(len(statistic), dtype=bool).T.ravel()[order]]  # each pair once
    is_all, order = len(order) <= _MOST_EXTREME, order[:_MOST_EXTREME]
    rows = [
        [
            test._labels.in_words(place),
            *(_spelt(figure[place], sd[place]) for figure in (statistic, mean)),
            "none" if np.isnan(effect[place]) else f"{effect[place]:+.2f}",
            f"{pvalue[place]:.3g}",
        ]
        for place in zip(*np.unravel_index(order, statistic.shape), strict=True)
    ]
    first = "Value" if is_all else f"The {len(order)} most extreme"
    return [Table([first, "Observed", "Expected", "Effect", "p-value"], rows, worded=[first])]


def _histogram(test: Findings) -> Plot | None:
    from splitcount._reports import plots

    if test.null_distribution is not None:
        svg = plots.histogram(test.null_distribution, test.statistic_name, "draws", test.statistic)
        return Plot(svg, f"The null's {plural(test.n, 'draw')}, and the observed value.")
    effects = test._figures.effect_size[~np.isnan(test._figures.effect_size)]
    return Plot(plots.histogram(effects, "effect size", "values"), "The effect sizes.") if len(effects) else None
