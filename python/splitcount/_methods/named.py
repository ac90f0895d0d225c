"""Builds the estimator of a sampling method that was asked for by name."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from .. import _core
from .._parts import Graph, Part, Table
from .capture_recapture import CaptureRecapture
from .classic import ClassicEstimator
from .combining import product_of
from .escalation import Recipe, on_chains
from .estimator import Estimator
from .extended import ExtendedCaptureRecapture
from .monte_carlo import MonteCarlo
from .settings import Classic, Method, Splitting, method_name
from .splitting import SplittingEstimator


def estimator_for(
    method: Method, parts: Sequence[Part], target_se: float, key: _core.Key, control: _core.Control
) -> Estimator:
    name = method_name(method)
    if name == "importance":
        from .importance import Importance

        return Importance([part for part in parts if isinstance(part, Table | Graph)], key, control)
    if name == "monte-carlo":
        return product_of([MonteCarlo(part, key.child(index), control) for index, part in enumerate(parts)])
    recipe = Recipe(name, CaptureRecapture, target_se, control)
    if name == "extended-capture-recapture":
        recipe = replace(recipe, build=ExtendedCaptureRecapture)
    elif name == "splitting":
        splitting = method if isinstance(method, Splitting) else Splitting()
        recipe = replace(recipe, build=partial(SplittingEstimator, fixed=splitting))
        if splitting.population and splitting.sweeps:
            recipe = replace(recipe, most_effort=0)
    elif name == "classic":
        classic = method if isinstance(method, Classic) else Classic()
        most_effort = 0 if classic.population else 3
        recipe = replace(recipe, build=partial(ClassicEstimator, fixed=classic), most_effort=most_effort)
    return on_chains(parts, recipe, key)
