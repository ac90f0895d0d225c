"""Results made by hand."""

import math

import splitcount as sc
from splitcount._model.big_counts import Count

COMMON = {
    "confidence": 0.95,
    "method": "splitting",
    "seed": 7,
    "seconds": 1.5,
    "problem": {"kind": "cnf", "description": "a formula", "hash": "0" * 32, "source": "a.cnf"},
}


def estimated(log10, rel_error=0.02, **changes):
    ends = (log10 + math.log10(1 - rel_error), log10 + math.log10(1 + rel_error))
    figures = {
        "status": "converged",
        "count": Count._from_log10(log10),
        "log10_count": log10,
        "interval": tuple(map(Count._from_log10, ends)),
        "log10_interval": ends,
        "log10_lower_bound": log10 - 1.3,
        "rel_error": rel_error,
        "replicates": 24,
    }
    return sc.Result(**{**COMMON, **figures, **changes})


def exact(count, **changes):
    log10 = math.log10(count) if count else -math.inf
    logs = {"log10_count": log10, "log10_interval": (log10, log10), "log10_lower_bound": log10}
    return sc.Result(status="exact", count=count, interval=(count, count), rel_error=0.0, **logs, **COMMON | changes)


def nothing_found():
    return sc.Result(status="no-solution-found", **COMMON)
