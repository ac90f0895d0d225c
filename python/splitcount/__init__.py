"""Count the solutions of a problem where exact counters give up."""

import importlib as _importlib
import typing as _typing

from ._core import VERSION as __version__
from ._errors import InputError, SamplingError, SplitcountWarning

if _typing.TYPE_CHECKING:
    from ._counting import count
    from ._experiments.runner import experiment
    from ._formats import read
    from ._methods.settings import Classic, Splitting
    from ._problems.cnf import CNF
    from ._problems.degrees import DegreeSequence, DirectedDegreeSequence
    from ._problems.linear import LinearSystem
    from ._problems.margins import Margins
    from ._result import Result
    from ._sampling import sample

__all__ = [
    "CNF",
    "Classic",
    "DegreeSequence",
    "DirectedDegreeSequence",
    "InputError",
    "LinearSystem",
    "Margins",
    "Result",
    "SamplingError",
    "SplitcountWarning",
    "Splitting",
    "__version__",
    "count",
    "experiment",
    "read",
    "sample",
]

# Each name loads its module on first use, so that the command starts quickly.
_HOMES = {
    "CNF": "_problems.cnf",
    "Classic": "_methods.settings",
    "DegreeSequence": "_problems.degrees",
    "DirectedDegreeSequence": "_problems.degrees",
    "LinearSystem": "_problems.linear",
    "Margins": "_problems.margins",
    "Result": "_result",
    "Splitting": "_methods.settings",
    "count": "_counting",
    "experiment": "_experiments.runner",
    "read": "_formats",
    "sample": "_sampling",
}

# Pickles and tracebacks name the public path, which outlives any move of a private module.
InputError.__module__ = SamplingError.__module__ = SplitcountWarning.__module__ = __name__

if not _typing.TYPE_CHECKING:  # a checker that saw it would accept every misspelt name

    def __getattr__(name):
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        # The classes come together, so that they have their public paths however an instance was made.
        for export in (*(other for other in _HOMES if other[0].isupper()), name):
            globals()[export] = getattr(_importlib.import_module(f"{__name__}.{_HOMES[export]}"), export)
            if export[0].isupper():
                globals()[export].__module__ = __name__
        return globals()[name]


def __dir__() -> list[str]:
    return sorted(__all__)
