"""The figure that suits a test: a histogram for one number, a heat map for pairs, and intervals for a vector."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from splitcount._model.wording import plural, printable
from splitcount._nulls.corrections import LEVEL
from splitcount._nulls.findings import Findings
from splitcount._nulls.spelling import chance, spelt
from splitcount._nulls.tally import Values
from splitcount._reports import null_plots

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_INTERVALS = 40
_MARK = f"q ≤ {LEVEL}"


class Figure(NamedTuple):
    draw: Callable[[Axes], None]
    inches: tuple[float, float]
    caption: str

    def image(self, form: str) -> bytes:
        import matplotlib.figure

        axes = matplotlib.figure.Figure(figsize=self.inches, layout="constrained").add_subplot()
        self.draw(axes)
        return null_plots.image_of(axes, form)


def figure_of(test: Findings) -> Figure:
    shape = test._figures.statistic.shape
    if test.null_distribution is not None:
        return _histogram(test, test.null_distribution)
    if len(shape) == 2:
        names = [[printable(_name(it)) for it in axis] for axis in test._labels.axes or map(range, shape)]
        return _heat_map(_effects(test), test._figures.qvalue <= LEVEL, names)
    return _pairs(test) or _intervals(test)


def most_extreme_first(test: Findings) -> NDArray[np.intp]:
    return np.lexsort((-np.nan_to_num(np.abs(test._figures.effect_size)).ravel(), test._figures.log10_pvalue.ravel()))


def _histogram(test: Findings, values: Values) -> Figure:
    figures = test._figures
    is_floor = test.status is None and test.pvalue <= (1 + (test.alternative == "two-sided")) / (1 + test.n) < 1
    mantissa, _, exponent = chance(test.log10_pvalue, 2).partition("e")
    number = rf"${mantissa} \times 10^{{{int(exponent)}}}$" if exponent else mantissa
    doubt = f" ({test.status})" if test.status in ("imprecise", "unreliable") else ""
    verdict = f"p {'≤' if is_floor else '='} {number}{doubt}"
    ends = float(figures.null_low), float(figures.null_high)
    return Figure(
        lambda axes: null_plots.histogram(axes, values, ends, test.statistic, test.statistic_name, verdict),
        (5.0, 3.2),
        f"The null's {plural(test.n, 'draw')}, and the observed value.",
    )


def _effects(test: Findings) -> Values:
    """Infinite where the draws were all alike, and the data were not like them."""
    figures = test._figures
    is_apart = (figures.null_sd == 0) & ~np.isclose(figures.statistic, figures.null_mean, rtol=1e-5, atol=1e-9)
    return np.where(is_apart, np.copysign(np.inf, figures.statistic - figures.null_mean), figures.effect_size)


def _pairs(test: Findings) -> Figure | None:
    """The lower triangle, if the values are those of all the unordered pairs of some things."""
    pairs = list(test._labels.axes[0]) if len(test._labels.axes) == 1 else []
    if len(pairs) < 3 or not all(isinstance(pair, tuple) and len(pair) == 2 for pair in pairs):
        return None
    places = {name: place for place, name in enumerate(dict.fromkeys(name for pair in pairs for name in pair))}
    first, second = np.sort([[places[name] for name in pair] for pair in pairs]).T
    size = len(places) - 1
    if not len(pairs) == len(set(zip(first, second, strict=True))) == size * (size + 1) // 2 or (first == second).any():
        return None
    effects, marked = np.full((size, size), np.nan), np.zeros((size, size), dtype=bool)
    effects[second - 1, first], marked[second - 1, first] = _effects(test), test._figures.qvalue <= LEVEL
    names = [printable(_name(name)) for name in places]
    return _heat_map(effects, marked, [names[1:], names[:-1]])


def _heat_map(effects: Values, marked: NDArray[np.bool_], names: list[list[str]]) -> Figure:
    height, width = (float(np.clip(2.6 + 0.1 * size, 3.6, 8.5)) for size in effects.shape)
    return Figure(
        lambda axes: null_plots.heat_map(axes, effects, marked, names, _MARK),
        (width + 1, height),
        f"How far each value lies from its null. A dot marks {_MARK}.",
    )


def _intervals(test: Findings) -> Figure:
    columns, shape = test._columns(), test._figures.statistic.shape
    shown = np.sort(most_extreme_first(test)[:_MOST_INTERVALS])
    statistic, mean, sd, effects = (columns[it][shown] for it in ("statistic", "null_mean", "null_sd", "effect_size"))
    ends = (np.array([columns["null_low"][shown], columns["null_high"][shown]]) - mean) / np.where(sd > 0, sd, np.nan)
    names = [printable(test._labels.in_words(place)) for place in np.transpose(np.unravel_index(shown, shape))]
    figures = [f"{spelt(*it[::2])} ({spelt(*it[1:])})" for it in zip(statistic, _rounded(mean, sd), sd, strict=True)]
    is_all = len(shown) == len(columns["statistic"])
    which = "each value" if is_all else f"the {len(shown)} most extreme of {len(columns['statistic']):,} values"

    def draw(axes: Axes) -> None:
        null_plots.intervals(axes, effects, ends, columns["qvalue"][shown] <= LEVEL, [names, figures], _MARK)
        if not is_all:
            axes.set_ylabel(which)

    return Figure(draw, (6.0, 1.3 + 0.21 * max(len(shown), 3)), f"The null's range and the data, for {which}.")


def _rounded(means: Values, sds: Values) -> list[float]:
    """To the second digit of the standard deviation."""
    pairs = zip(means.tolist(), sds.tolist(), strict=True)
    return [round(mean, max(0, 1 - int(np.floor(np.log10(sd))))) if sd > 0 else mean for mean, sd in pairs]


def _name(label: Any) -> str:
    return ", ".join(map(str, label)) if isinstance(label, tuple) else str(label)
