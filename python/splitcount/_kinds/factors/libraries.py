"""The models of pgmpy and pyAgrum, read through their own methods, so that neither is imported."""

from __future__ import annotations

from typing import Any, TypeAlias

import numpy as np

from splitcount._model.checks import shown
from splitcount._model.errors import InputError

_Content: TypeAlias = tuple[dict[Any, list[Any]], list[tuple[list[Any], Any]]]


def variables_and_factors(model: Any) -> _Content:
    libraries = {kind.__module__.partition(".")[0].lower() for kind in type(model).__mro__}
    is_dynamic = "Dynamic" in type(model).__name__
    if "pgmpy" in libraries and not is_dynamic and (hasattr(model, "cpds") or hasattr(model, "factors")):
        return _of_pgmpy(model)
    if (
        "pyagrum" in libraries
        and not hasattr(model, "utility")
        and (hasattr(model, "cpt") or hasattr(model, "factors"))
    ):
        return _of_pyagrum(model)
    raise InputError(
        f"model must be a discrete Bayesian network, Markov network or factor graph of pgmpy or pyAgrum, not "
        f"{shown(model)}. Open a file with splitcount.read"
    )


def _of_pgmpy(model: Any) -> _Content:
    is_bayesian = hasattr(model, "cpds")
    tables = model.cpds if is_bayesian else model.factors
    if not all(hasattr(table, "state_names") and hasattr(table, "values") for table in tables):
        raise InputError("model has a distribution that is no table: only discrete variables can be counted")
    # A factor graph's nodes include its factors, and a junction tree's are tuples of variables.
    has_plain_nodes = is_bayesian or "Markov" in type(model).__name__
    variables: dict[Any, list[Any]] = {node: [] for node in model.nodes()} if has_plain_nodes else {}
    factors = []
    for table in tables:
        values = np.asarray(table.values)
        for axis, variable in enumerate(table.variables):
            own = list(table.state_names[variable])
            states = variables[variable] = variables.get(variable) or own
            if len(own) != len(states) or set(own) != set(states):
                raise InputError(f"model gives {shown(variable)} the states {shown(states)}, and also {shown(own)}")
            values = values.take([own.index(state) for state in states], axis)
        factors.append((list(table.variables), values))
    covered = {table.variable for table in tables} if is_bayesian else {each for each in variables if variables[each]}
    if missing := [variable for variable in variables if variable not in covered]:
        raise InputError(f"model has no table for {shown(missing[0])}: add one")
    return variables, factors


def _of_pyagrum(model: Any) -> _Content:
    nodes = sorted(model.nodes())
    variables = {model.variable(node).name(): list(model.variable(node).labels()) for node in nodes}
    tables = map(model.cpt, nodes) if hasattr(model, "cpt") else map(model.factor, model.factors())
    # Its first variable changes fastest.
    return variables, [
        ([table.variable(axis).name() for axis in reversed(range(table.nbrDim()))], table.toarray()) for table in tables
    ]
