"""The drawings, as SVG. Counts come as logarithms. A method keeps its colour by its place in each mapping."""

from __future__ import annotations

import io
import textwrap
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, TypeAlias

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis

Values: TypeAlias = NDArray[np.float64]
Track: TypeAlias = NDArray[np.float64]
"""Rows of (work done, estimate, low end, high end)."""
Reference: TypeAlias = tuple[float, str]
"""A count to measure the others against, and its name."""

# Okabe and Ito's palette, which readers with any common colour blindness can tell apart.
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
_LINEAR_WITHIN = 0.5


def descent(methods: Mapping[str, Sequence[tuple[float, float]]]) -> bytes:
    axes = _axes()
    for place, (method, points) in enumerate(methods.items()):
        if points:
            levels, sizes = np.array(points).T
            new_parts = np.flatnonzero(np.diff(levels) > 0) + 1
            levels, sizes = (np.insert(values.astype(float), new_parts, np.nan) for values in (levels, sizes))
            axes.plot(levels, sizes, ".-", color=_colour(place), linewidth=1, label=_label(method))
    axes.invert_xaxis()
    axes.locator_params("x", nbins=10, integer=True)
    axes.set(xlabel="violation allowed", ylabel="log10 of the level's size")
    return _svg(axes, legend=len(methods) > 1)


def convergence(methods: Mapping[str, Track], work: str, reference: Reference) -> bytes:
    axes = _axes()
    scale = _Scale(reference, (track[:, 1] for track in methods.values()))
    for place, (method, track) in enumerate(methods.items()):
        if len(track):
            done, (estimate, low, high) = track[:, 0], scale(track[:, 1:]).T
            axes.plot(done, estimate, ".-" if len(done) <= 40 else "-", color=_colour(place), label=_label(method))
            axes.vlines(done[-1], low[-1], high[-1], color=_colour(place))
            # The first intervals are many times the last, and would flatten the rest.
            limits = axes.dataLim.frozen()
            axes.fill_between(done, low, high, color=_colour(place), alpha=0.15, linewidth=0)
            axes.dataLim.set(limits)
            later = slice(np.searchsorted(done, done[-1] / 3), None)
            axes.update_datalim([(done[-1], end) for end in (*low[later], *high[later])])
    axes.axhline(0, color="0.3", linewidth=0.8)
    axes.autoscale_view()
    axes.set_xlim(left=0)
    axes.locator_params("x", nbins=6, integer=True)
    axes.set_xlabel(work)
    scale.label(axes.yaxis)
    return _svg(axes, legend=len(methods) > 1)


def side_by_side(methods: Mapping[str, Values], reference: Reference) -> bytes:
    axes = _axes_with_rows(list(methods))
    scale = _Scale(reference, methods.values())
    for place, logs in enumerate(methods.values()):
        spread = np.linspace(-0.2, 0.2, len(logs) + 2)[1:-1]
        axes.plot(scale(logs), place + spread, "o", color=_colour(place), markersize=4, alpha=0.7)
    axes.axvline(0, color="0.3", linewidth=0.8)
    scale.label(axes.xaxis)
    return _svg(axes)


def costs(methods: Mapping[str, float]) -> bytes:
    axes = _axes_with_rows(list(methods))
    for place, seconds in enumerate(methods.values()):
        if seconds > 0:
            axes.plot(seconds, place, "D", color=_colour(place))
    known = [seconds for seconds in methods.values() if seconds > 0]
    axes.set(xscale="log", xlim=(min(known) / 10, max(known) * 10), xlabel="t@1% in seconds")
    axes.xaxis.set_minor_formatter("")
    return _svg(axes)


def drawn(draw: Callable[[Axes], object], height: float) -> bytes:
    draw(axes := _axes(height))
    return _svg(axes)


class _Scale:
    """Per cent off the reference, or powers of ten if some estimate is far off."""

    def __init__(self, reference: Reference, estimates: Iterable[Values]) -> None:
        self._log10, self._name = reference
        offsets = np.concatenate(list(estimates)) - self._log10
        self._linear = bool(np.all(np.abs(offsets[np.isfinite(offsets)]) <= _LINEAR_WITHIN))

    def __call__(self, logs: Values) -> Values:
        offsets = logs - self._log10
        return np.round(100 * (10 ** np.minimum(offsets, 10) - 1), 8) if self._linear else offsets

    def label(self, axis: Axis) -> None:
        from matplotlib.ticker import MaxNLocator

        axis.set_label_text(f"off the {self._name}" if self._linear else f"log10 of the ratio to the {self._name}")
        axis.set_major_locator(MaxNLocator(5))
        if self._linear:
            axis.set_major_formatter(lambda value, _: f"{value:+g}%" if abs(value) > 1e-9 else "0")


def _axes(height: float = 3.2) -> Axes:
    from matplotlib.figure import Figure

    axes = Figure(figsize=(5.0, height), layout="constrained").add_subplot()
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(color="0.92")
    axes.set_axisbelow(True)
    return axes


def _axes_with_rows(methods: Sequence[str]) -> Axes:
    axes = _axes(max(3.2, 0.5 * len(methods)))
    axes.set_yticks(range(len(methods)), [_label(method, 22) for method in methods], fontsize=9)
    axes.set_ylim(len(methods) - 0.5, -0.5)
    return axes


def _colour(place: int) -> str:
    return _COLOURS[place % len(_COLOURS)]


def _label(method: str, width: int = 50) -> str:
    return textwrap.fill(method, width, max_lines=4).replace("$", r"\$")


def _svg(axes: Axes, legend: bool = False) -> bytes:
    import matplotlib

    if legend:
        axes.legend(fontsize=8, frameon=False)
    image = io.BytesIO()
    with matplotlib.rc_context({"svg.hashsalt": "splitcount"}):  # one store gives one page, byte for byte
        axes.figure.figure.savefig(image, format="svg", metadata={"Date": None})
    return image.getvalue()
