"""DIMACS CNF. The parser is src/dimacs.rs."""

from __future__ import annotations

import warnings

from splitcount import _core
from splitcount._formats.options import Options
from splitcount._formats.source import Source
from splitcount._formats.variable_names import names_in_comments
from splitcount._kinds.formula.directives import parse_dimacs
from splitcount._kinds.formula.problem import CNF
from splitcount._model.errors import SplitcountWarning
from splitcount._model.literal_weights import WeightError


def read_dimacs(source: Source, _: Options) -> CNF:
    try:
        parsed = parse_dimacs(source.utf8)
        formula = CNF._of_dimacs(parsed)
    except WeightError as error:
        raise source.error(str(error), error.line) from None
    except _core.DimacsError as error:
        raise source.error(*error.args) from None
    for warning in parsed.warnings:
        warnings.warn(f"{source.name}: {warning}", SplitcountWarning, stacklevel=3)
    return formula._changed(_names=names_in_comments(source.utf8, formula.variables))._noted(
        parsed.notes + parsed.warnings
    )
