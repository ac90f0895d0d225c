"""A formula as it was given, for the paper's algorithm."""

from __future__ import annotations

import numpy as np

from splitcount._kinds.formula.part import Formula
from splitcount._kinds.formula.problem import CNF
from splitcount._model.part import Reduction


def verbatim(problem: CNF) -> Reduction[Formula]:
    """Only what the kernel cannot take is removed: repeated literals, and clauses that hold a variable both ways."""
    literals = problem._literals
    clauses = np.cumsum(literals == 0) - (literals == 0)
    order = np.lexsort((literals, np.abs(literals), literals == 0, clauses))
    literals, clauses = literals[order], clauses[order]
    again = np.append(False, (np.abs(literals[1:]) == np.abs(literals[:-1])) & (clauses[1:] == clauses[:-1]))
    tautologies = clauses[again & (literals != np.roll(literals, 1))]
    kept = literals[~again & ~np.isin(clauses, tautologies)]
    return Reduction(problem.multiplier.numerator, (Formula(problem.variables, kept),))
