"""Marginals as a picture."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from splitcount._marginals import ranking
from splitcount._marginals.figures import Figures
from splitcount._model.wording import printable

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis

_LONGEST_NAME = 32


def height(figures: Figures) -> float:
    """In inches."""
    return 4.5 if figures._is_matrix else 1.2 + 0.18 * min(len(figures._flat(figures.values)), ranking.MOST_SHOWN)


def draw(figures: Figures, axes: Axes) -> None:
    meaning = "probability" if figures._are_chances else "mean"
    axes.grid(visible=False)
    if figures._is_matrix:
        image = axes.imshow(figures.values, cmap="Blues", vmin=0, aspect="auto", interpolation="nearest")
        axes.figure.colorbar(image, ax=axes, label=meaning)
        _name(axes.yaxis, figures.names[0])
        _name(axes.xaxis, figures.names[1], rotation=90)
        return
    entries = figures._entries()
    places = np.concatenate(ranking.shown(entries, figures._are_chances))
    errors = np.nan_to_num(entries.errors[places])
    axes.barh(range(len(places)), entries.values[places], xerr=errors if errors.any() else None, color="#0072b2")
    _name(axes.yaxis, [entries.label(place) for place in places])
    axes.set(ylim=(max(len(places), 1) - 0.5, -0.5), xlabel=meaning)


def _name(axis: Axis, names: Sequence[object], rotation: int = 0) -> None:
    """A name is never read as mathematics. Where there are many, every so many are written."""
    places = range(0, len(names), max(1, -(-len(names) // ranking.MOST_SHOWN)))
    texts = [printable(str(names[place])) for place in places]
    short = [text if len(text) <= _LONGEST_NAME else f"{text[:15]}…{text[-16:]}" for text in texts]
    axis.set_ticks(places, short, parse_math=False, fontsize=8, rotation=rotation)
