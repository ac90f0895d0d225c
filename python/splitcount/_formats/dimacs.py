"""DIMACS CNF. The parser is src/dimacs.rs."""

from __future__ import annotations

import warnings

import numpy as np

from splitcount import _core
from splitcount._formats.options import Options
from splitcount._formats.source import Source
from splitcount._kinds.formula.problem import CNF, parse_dimacs
from splitcount._model.errors import SplitcountWarning


def read_dimacs(source: Source, _: Options) -> CNF:
    try:
        parsed = parse_dimacs(source.utf8)
    except _core.DimacsError as error:
        raise source.error(*error.args) from None
    for warning in parsed.warnings:
        warnings.warn(f"{source.name}: {warning}", SplitcountWarning, stacklevel=3)
    # A formula has no way to hold a multiplier of 0 but as an empty clause.
    literals = parsed.literals if parsed.multiplier else np.append(parsed.literals, np.int32(0))
    show = None if parsed.show is None else tuple(parsed.show)
    formula = CNF._of_literals(literals, parsed.variables, show, parsed.multiplier or 1)
    return formula._noted(parsed.notes + parsed.warnings)
