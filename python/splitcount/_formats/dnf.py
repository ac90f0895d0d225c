"""DIMACS DNF, with the weights that pepin reads. But for its header it is written as a CNF is."""

from __future__ import annotations

import re
import warnings

import numpy as np

from splitcount import _core
from splitcount._formats.options import Options
from splitcount._formats.source import Source
from splitcount._formats.variable_names import names_in_comments
from splitcount._kinds.formula.directives import multiplier_of, parse_dimacs, weights_of
from splitcount._kinds.formula.problem import CNF
from splitcount._model import limits
from splitcount._model.errors import SplitcountWarning
from splitcount._model.literal_weights import WeightError
from splitcount._model.wording import plural

_HEADER = re.compile(rb"^([ \t]*p[ \t]+)dnf\b", re.IGNORECASE | re.MULTILINE)
_STATED = re.compile(rb"^[ \t]*p[ \t]+cnf[ \t]+\d+[ \t]+(\d{1,18})", re.IGNORECASE | re.MULTILINE)


def read_dnf(source: Source, _: Options) -> CNF:
    text, headers = _HEADER.subn(rb"\1cnf", source.utf8)
    if not headers:
        raise source.error("expected the header 'p dnf VARIABLES TERMS'")
    try:
        parsed = parse_dimacs(text)
        multiplier, (weights, notes) = multiplier_of(parsed), weights_of(parsed)
    except WeightError as error:
        raise source.error(_reworded(str(error)), error.line) from None
    except _core.DimacsError as error:
        raise source.error(_reworded(error.args[0]), *error.args[1:]) from None
    if len(parsed.xors) or multiplier != 1:
        raise source.error("a DNF cannot have XORs or a multiplier: write it as a CNF")
    # Each term gets a gate, which each of its literals follows from, and which follows from all of them.
    ends = parsed.literals == 0
    terms = int(ends.sum())
    # The parser lets a CNF with such weights have fewer clauses than it states, as Cachet's files do.
    if (stated := _STATED.search(text)) and terms < int(stated[1]):
        message = f"the header states {int(stated[1])} terms, but the file has {terms}"
        line = 1 + text.count(b"\n", 0, stated.start())
        raise source.error(f"{message}. Was it cut short? If not, correct the header", line)
    limits.check_limit("variables and terms", parsed.variables + terms, limits.VARIABLES)
    limits.check_limit("literals, once the terms are clauses,", 4 * len(ends), limits.LITERALS)
    gates = np.arange(parsed.variables + 1, parsed.variables + terms + 1, dtype=np.int32)
    literals, owners = parsed.literals[~ends], gates[np.cumsum(ends)[~ends]]
    clauses = [
        np.column_stack([-owners, literals, np.zeros_like(literals)]).ravel(),
        np.insert(-parsed.literals, np.flatnonzero(ends), gates),
        np.append(gates, np.int32(0)),
    ]
    words = (
        f"{'weighted ' * (weights is not None)}DNF with {plural(parsed.variables, 'variable')}, {plural(terms, 'term')}"
    )
    names = names_in_comments(source.utf8, parsed.variables)
    formula = CNF._of_circuit(np.concatenate(clauses), parsed.variables, terms, weights, names, words, parsed.show)
    for warning in parsed.warnings:
        warnings.warn(f"{source.name}: {_reworded(warning)}", SplitcountWarning, stacklevel=3)
    return formula._noted(map(_reworded, [*notes, *parsed.notes, *parsed.warnings]))


def _reworded(message: str) -> str:
    for of_cnf, of_dnf in {"clause": "term", "CLAUSE": "TERM", "p cnf": "p dnf", "Cachet": "pepin"}.items():
        message = message.replace(of_cnf, of_dnf)
    return message
