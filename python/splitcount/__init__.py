"""Count the solutions of a problem where exact counters give up."""

from ._core import VERSION as __version__
from ._errors import InputError, SamplingError, SplitcountWarning

__all__ = ["InputError", "SamplingError", "SplitcountWarning", "__version__"]
