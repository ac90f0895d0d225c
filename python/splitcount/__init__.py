"""Count the solutions of a problem where exact counters give up."""

import importlib as _importlib
import typing as _typing

from . import _former_modules
from ._core import VERSION as __version__
from ._model.errors import InputError, SamplingError, SplitcountWarning

if _typing.TYPE_CHECKING:
    from ._experiments.runner import experiment
    from ._formats import read
    from ._jobs.count import count
    from ._jobs.marginals import marginals
    from ._jobs.null_test import null_test
    from ._jobs.prepare import prepare
    from ._jobs.randomize import randomize
    from ._jobs.sample import sample
    from ._kinds.counts.problem import IntegerMargins
    from ._kinds.factors.problem import FactorGraph
    from ._kinds.formula.problem import CNF
    from ._kinds.linear.problem import LinearSystem
    from ._kinds.margins.degrees import DegreeSequence, DirectedDegreeSequence
    from ._kinds.margins.tables import Margins
    from ._marginals.result import Marginals
    from ._model.result import Result
    from ._model.settings import Classic, Splitting
    from ._nulls.result import NullTest

__all__ = [
    "CNF",
    "Classic",
    "DegreeSequence",
    "DirectedDegreeSequence",
    "FactorGraph",
    "InputError",
    "IntegerMargins",
    "LinearSystem",
    "Marginals",
    "Margins",
    "NullTest",
    "Result",
    "SamplingError",
    "SplitcountWarning",
    "Splitting",
    "__version__",
    "count",
    "experiment",
    "marginals",
    "null_test",
    "prepare",
    "randomize",
    "read",
    "sample",
]

# Each name loads its module on first use, so that the command starts quickly.
_HOMES = {
    "CNF": "_kinds.formula.problem",
    "Classic": "_model.settings",
    "DegreeSequence": "_kinds.margins.degrees",
    "DirectedDegreeSequence": "_kinds.margins.degrees",
    "FactorGraph": "_kinds.factors.problem",
    "IntegerMargins": "_kinds.counts.problem",
    "LinearSystem": "_kinds.linear.problem",
    "Marginals": "_marginals.result",
    "Margins": "_kinds.margins.tables",
    "NullTest": "_nulls.result",
    "Result": "_model.result",
    "Splitting": "_model.settings",
    "count": "_jobs.count",
    "experiment": "_experiments.runner",
    "marginals": "_jobs.marginals",
    "null_test": "_jobs.null_test",
    "prepare": "_jobs.prepare",
    "randomize": "_jobs.randomize",
    "read": "_formats",
    "sample": "_jobs.sample",
}

# Pickles and tracebacks name the public path, which outlives any move of a private module.
InputError.__module__ = SamplingError.__module__ = SplitcountWarning.__module__ = __name__
_former_modules.install()

if not _typing.TYPE_CHECKING:  # a checker that saw it would accept every misspelt name

    def __getattr__(name):
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        globals()[name] = getattr(_importlib.import_module(f"{__name__}.{_HOMES[name]}"), name)
        return globals()[name]


def __dir__() -> list[str]:
    return sorted(__all__)
