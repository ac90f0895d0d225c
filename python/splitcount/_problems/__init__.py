"""What is counted: one file for each kind of problem."""

from .base import Problem
from .cnf import CNF
from .degrees import DegreeSequence, DirectedDegreeSequence
from .margins import Margins

__all__ = ["CNF", "DegreeSequence", "DirectedDegreeSequence", "Margins", "Problem"]
