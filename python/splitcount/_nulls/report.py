"""A test in words: for the terminal, a notebook, a page and a spreadsheet."""

from __future__ import annotations

import importlib.util
from collections.abc import Iterator
from typing import Any

import numpy as np

from splitcount._model.wording import percent, plural
from splitcount._nulls.corrections import LEVEL
from splitcount._nulls.figure import figure_of, most_extreme_first
from splitcount._nulls.findings import Findings
from splitcount._nulls.keeps import VOLUME_TEST, null_in_words
from splitcount._nulls.records import FIRST_FIGURES
from splitcount._nulls.spelling import chance, spelt
from splitcount._reports.blocks import Block, Facts, Gallery, Paragraph, Plot, Table

_MOST_EXTREME = 10
_WHOLE_TABLE = 16
_SIDES = {"two-sided": "two-sided", "greater": "for a value as high or higher", "less": "for a value as low or lower"}


def brief(test: Findings) -> str:
    marks = ", volume test" * (test.keep == "counts") + (f", {test.status}" if test.status else "")
    if test._figures.statistic.ndim:
        return f"{test.statistic_name}, {_size(test)}{marks}"
    return f"{test.statistic_name} = {spelt(test.statistic, test.null_sd)}, p = {chance(test.log10_pvalue)}{marks}"


def document(test: Findings, with_plots: bool) -> list[Block]:
    blocks: list[Block] = [Facts(_facts(test))]
    if with_plots:
        figure = figure_of(test)
        blocks.append(Gallery([Plot(figure.image("svg"), figure.caption)]))
    return [*blocks, _most_extreme(test)] if test._figures.statistic.ndim else blocks


def for_a_notebook(test: Findings) -> list[Block]:
    if importlib.util.find_spec("matplotlib") is None:
        return [*document(test, with_plots=False), Paragraph("Install matplotlib to see the figure.")]
    return document(test, with_plots=True)


def rows(test: Findings) -> Iterator[dict[str, Any]]:
    """For a spreadsheet, one for each value."""
    columns = {name: it if isinstance(it, list) else it.tolist() for name, it in test._named_columns().items()}
    labels = [name for name in columns if name not in test._columns()]
    run = {name: getattr(test, name) for name in ("n", "alternative", "keep", "seed")} | {"notes": " ".join(test.notes)}
    for cells in zip(*columns.values(), strict=True):
        row = {name: None if cell != cell else cell for name, cell in zip(columns, cells, strict=True)}
        first = {name: row[name] for name in (*labels, *FIRST_FIGURES)}
        yield {"problem": test.problem["source"], "statistic_name": test.statistic_name} | first | run | row


def _facts(test: Findings) -> list[tuple[str, str]]:
    kind, source, description = (test.problem.get(key) for key in ("kind", "source", "description"))
    method = f"{plural(test.n, 'draw')}, {plural(test.rounds, 'round')} each, seed {test.seed}"
    return [
        *[("Caution", VOLUME_TEST)] * (test.keep == "counts"),
        ("Data", f"{source}: {description}" if source else str(description)),
        ("Null", null_in_words(test.keep, str(kind))),
        *(_of_many(test) if test._figures.statistic.ndim else _of_one(test)),
        ("Method", method),
        *(("Note", note) for note in test.notes if note != VOLUME_TEST),
    ]


def _of_one(test: Findings) -> list[tuple[str, str]]:
    sd, effect = test.null_sd, test.effect_size
    expected = spelt(test.null_mean, sd) + ("" if sd is None else f", with a standard deviation of {sd:.3g}")
    if sd and test.null_low is not None:
        expected += f", and 95% from {spelt(test.null_low, sd)} to {spelt(test.null_high, sd)}"
    is_least = not test.status and test.pvalue <= (1 + (test.alternative == "two-sided")) / (1 + test.n) < 1
    least = f" (the least that {plural(test.n, 'draw')} can give)" if is_least else ""
    lines = [
        ("Observed", f"{test.statistic_name} = {spelt(test.statistic, sd)}"),
        ("Expected", expected),
        ("Effect", "none" if effect is None else f"{effect:+.2f} standard deviations"),
        ("p-value", f"{chance(test.log10_pvalue)}, {_SIDES[test.alternative]}{least}"),
    ]
    if test.log10_interval and test.status != "exact":
        low, high = test.log10_interval
        ends = (
            f"0 to {chance(high)}" if low is None else f"{chance(low)} to {chance(high)} (±{percent(test.rel_error)})"
        )
        lines.append(("Interval", f"{ends}, at 95% confidence"))
    return [*lines, ("Status", test.status)] if test.status else lines


def _of_many(test: Findings) -> list[tuple[str, str]]:
    figures = test._figures
    by_rate, by_family = (int((it <= LEVEL).sum()) for it in (figures.qvalue, figures.familywise_pvalue))
    found = f"{by_rate:,} with a q-value of at most {LEVEL}"
    found += "" if test._has_only_first_keys else f", and {by_family:,} with such a family-wise p-value"
    lines = [
        ("Observed", f"{test.statistic_name}, {_size(test)}"),
        ("p-value", f"one for each, {_SIDES[test.alternative]}"),
        ("Found", found),
    ]
    if test._precision is not None:
        worst = np.nan_to_num(test._precision.rel_error).max()
        lines.append(
            ("Status", str(test.status) + f", each to ±{percent(worst)} or better" * (test.status == "converged"))
        )
    return lines


def _size(test: Findings) -> str:
    shape = test._figures.statistic.shape
    return f"{' × '.join(f'{length:,}' for length in shape)} value{'' if shape == (1,) else 's'}"


def _most_extreme(test: Findings) -> Table:
    figures, order = test._figures, most_extreme_first(test)
    shape = figures.statistic.shape
    if len(shape) == 2 and all(np.array_equal(it, it.T, equal_nan=True) for it in (figures.statistic, figures.pvalue)):
        order = order[np.tri(shape[0], dtype=bool).T.ravel()[order]]  # each pair once
    is_all = len(order) <= _WHOLE_TABLE
    is_doubted = test._precision is not None and test.status not in ("exact", "converged")
    lines = [
        [
            test._labels.in_words(place),
            *(spelt(figure[place], figures.null_sd[place]) for figure in (figures.statistic, figures.null_mean)),
            "none" if np.isnan(figures.effect_size[place]) else f"{figures.effect_size[place]:+.2f}",
            chance(figures.log10_pvalue[place]),
            "none" if np.isnan(figures.qvalue[place]) else f"{figures.qvalue[place]:.3g}",
            *([test._precision.status[place] or "none"] if test._precision and is_doubted else []),
        ]
        for place in zip(*np.unravel_index(order if is_all else order[:_MOST_EXTREME], shape), strict=True)
    ]
    first = "Value" if is_all else f"The {_MOST_EXTREME} most extreme"
    columns = [first, "Observed", "Expected", "Effect", "p-value", "q-value", *["Status"] * is_doubted]
    return Table(columns, lines, worded=[first, "Status"])
