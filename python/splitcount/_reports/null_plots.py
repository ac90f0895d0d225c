"""The figures of a test. Each draws on the axes that it is given, and changes no global setting."""

from __future__ import annotations

import io
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from splitcount._reports.plots import Values, _colour, _label

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_NAMES = 100
"""On one side of a heat map."""
_MOST_BINS = 50
_RANGE, _INK = "#c6dbef", "0.15"
_RANGE_LABEL = "central 95% of the null"


def histogram(axes: Axes, values: Values, ends: tuple[float, float], observed: float, name: str, verdict: str) -> None:
    edges = _bin_edges(values)
    if not np.isnan(ends).any():
        # The band takes in the whole of a bar that stands for one value.
        half = _step(values) / 2
        axes.axvspan(ends[0] - half, ends[1] + half, color=_RANGE, linewidth=0, label=_RANGE_LABEL)
    # The outline keeps the bars visible when the observed value is far away.
    axes.hist(values, edges.tolist(), histtype="stepfilled", color=_colour(0), edgecolor=_colour(0))
    axes.axvline(observed, color=_colour(1), linewidth=2, label=f"observed, {verdict}")
    if len(edges) == 2 and edges[0] < observed < edges[1]:
        axes.margins(x=4)
    axes.locator_params("x", nbins=6, integer=bool((values % 1 == 0).all()))
    axes.locator_params("y", nbins=5, integer=True)
    axes.set(xlabel=_label(name), ylabel="draws")
    axes.spines[["top", "right"]].set_visible(False)
    _legend_above(axes)


def heat_map(axes: Axes, effects: Values, marked: NDArray[np.bool_], names: Sequence[Sequence[str]], mark: str) -> None:
    """NaN is left blank, and an infinity gets the scale's end."""
    finite = np.abs(effects[np.isfinite(effects)])
    # A few huge effects would wash out the rest.
    limit = max(3.0, min(finite.max(initial=0), 3 * np.quantile(finite, 0.95) if len(finite) else 0))
    beyond = (effects < -limit).any(), (effects > limit).any()
    image = axes.imshow(effects.clip(-2 * limit, 2 * limit), "RdBu_r", vmin=-limit, vmax=limit, interpolation="none")
    if max(effects.shape) > 4 * min(effects.shape):
        axes.set_aspect("auto")
    extend = ("neither", "min", "max", "both")[int(beyond[0]) + 2 * int(beyond[1])]
    bar = axes.figure.colorbar(image, ax=axes, shrink=0.6, extend=extend, label="standard deviations from the null")
    bar.outline.set_visible(False)
    size = float(np.clip(420 / max(effects.shape), 4, 9))
    for axis, labels, turn in ((axes.yaxis, names[0], 0), (axes.xaxis, names[1], 90)):
        if len(labels) <= MOST_NAMES:
            turn *= max(map(len, labels)) > 2
            axis.set_ticks(range(len(labels)), [_short(label) for label in labels], fontsize=size, rotation=turn)
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)
    if marked.any() and max(effects.shape) <= 2 * MOST_NAMES:
        rows, columns = np.nonzero(marked)
        width = float(np.clip(200 / max(effects.shape), 1.5, 5))
        style = {"markersize": width, "markeredgewidth": width / 8, "markeredgecolor": "white"}
        axes.plot(columns, rows, "o", color=_INK, label=mark, **style)  # type: ignore[arg-type]
        _legend_above(axes)


def intervals(
    axes: Axes, effects: Values, ends: Values, marked: NDArray[np.bool_], names: Sequence[Sequence[str]], mark: str
) -> None:
    """A row for each value, in standard deviations so that all share a scale. `names` go to its left and its right."""
    rows = np.arange(len(effects))
    axes.axvline(0, color="0.6", linewidth=0.8)
    if np.isfinite(ends).any():
        axes.hlines(rows, ends[0], ends[1], color="#86b6dd", linewidth=7, label=_RANGE_LABEL)
    for chosen, fill, label in ((~marked, "white", "observed"), (marked, _colour(1), f"observed, {mark}")):
        if np.isfinite(effects[chosen]).any():
            axes.plot(effects[chosen], rows[chosen], "o", color=_colour(1), markerfacecolor=fill, label=label)
    axes.set_yticks(rows, [_short(name) for name in names[0]], fontsize=9)
    axes.set(ylim=(len(rows) - 0.5, -0.5), xlabel="standard deviations from the null's mean")
    figures = axes.secondary_yaxis("right")
    figures.set_ticks(rows, names[1], fontsize=8, color="0.3")
    figures.set_ylabel("observed (expected)", fontsize=8, color="0.3")
    figures.spines[:].set_visible(False)
    for side in (axes, figures):
        side.tick_params(axis="y", length=0)
    axes.grid(axis="y", color="0.92")
    axes.set_axisbelow(True)
    axes.spines[["top", "right", "left"]].set_visible(False)
    _legend_above(axes)


def image_of(axes: Axes, form: str) -> bytes:
    """png, pdf or svg. One test gives one file, byte for byte, and a PDF's fonts are of the kind that journals take."""
    import matplotlib

    image, undated = io.BytesIO(), {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(form)
    with matplotlib.rc_context({"svg.hashsalt": "splitcount", "pdf.fonttype": 42}):
        axes.figure.figure.savefig(image, format=form, dpi=300, metadata=undated)
    return image.getvalue()


def _legend_above(axes: Axes) -> None:
    if axes.get_legend_handles_labels()[0]:
        spacing = {"columnspacing": 1.2, "handlelength": 1.2, "handletextpad": 0.5, "borderaxespad": 0.2}
        axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3, fontsize=8, frameon=False, **spacing)


def _short(name: str) -> str:
    return (name if len(name) <= 28 else f"{name[:16]}…{name[-11:]}").replace("$", r"\$")


def _step(values: Values) -> float:
    """Of the lattice that the values lie on, or 0 if they are all alike."""
    gaps = np.diff(np.unique(values))
    gaps = gaps[gaps > 1e-9 * np.abs(values).max()]
    return float(gaps.min()) if len(gaps) else 0.0


def _bin_edges(values: Values) -> Values:
    """Many statistics lie on a lattice. Each bin holds as many of its points, or else the bars would form a comb."""
    low, high, step = float(values.min()), float(values.max()), _step(values)
    if not step:
        return np.array([low + side * (abs(low) or 1) for side in (-0.05, 0.05)])
    bins = min(_MOST_BINS, 5 + int(len(values) ** 0.5))
    width = step * np.ceil((high - low + step) / bins / step)
    edges: Values = low - step / 2 + width * np.arange((high - low + step / 2) // width + 2)
    return edges
