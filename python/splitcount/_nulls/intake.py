"""Whatever the caller observed, with the arguments that say what its null keeps."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from typing import Any

from splitcount._formats import observe
from splitcount._model.checks import shown
from splitcount._model.errors import InputError
from splitcount._model.problem import Problem
from splitcount._nulls import files, networks, tables
from splitcount._nulls.keeps import KEEPS
from splitcount._nulls.observed import Observed

_READING = {"kind", *(observe.__kwdefaults__ or ())} - {"groups"}


def take_in(observed: Any, keep: object, strata: Any, forbidden: Any, reading: Mapping[str, Any]) -> Observed:
    if stray := sorted(reading.keys() - _READING):
        raise TypeError(f"unexpected keyword argument {stray[0]!r}")
    if not isinstance(keep, str) or keep not in KEEPS:
        raise InputError(f"keep must be one of {', '.join(KEEPS)}, not {shown(keep)}")
    forbidden = () if forbidden is None else forbidden
    if isinstance(observed, str | os.PathLike):
        return files.of_file(observed, keep, strata, forbidden, reading)
    if reading:
        raise InputError(f"{next(iter(reading))} is for reading a file, but observed is no path")
    if isinstance(observed, Problem):
        raise InputError(
            f"observed must be the table or the network itself, or its file, and not the {type(observed).__name__} "
            "that holds only its sums. To draw from those, use sample"
        )
    if hasattr(type(observed), "is_directed"):
        return networks.of_object(observed, keep, strata, forbidden)
    is_dict = isinstance(observed, Mapping) and not hasattr(observed, "tocoo")  # as SciPy's DOK matrices are
    if is_dict or not isinstance(observed, Iterable) or isinstance(observed, type):
        raise InputError(
            "observed must be a DataFrame, an array, a sparse matrix, a NetworkX or igraph graph, or a path, "
            f"not {shown(observed)}"
        )
    return tables.of_object(observed, keep, strata, forbidden)
