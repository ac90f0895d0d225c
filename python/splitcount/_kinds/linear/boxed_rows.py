"""A linear system in the form that the Rust core takes."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from splitcount._model.part import Part


@dataclass(frozen=True, eq=False)
class BoxedRows(Part):
    """Integer x with 0 ≤ x ≤ spans and lower ≤ matrix·x ≤ upper, the matrix in compressed rows.

    `coefficients`, `lower` and `upper` are each int64, or hold Python's integers where 64 bits are too few. Every sum
    over the box fits 128 bits.
    """

    row_starts: NDArray[np.int64]
    columns: NDArray[np.int64]
    coefficients: NDArray[np.int64 | np.object_]
    lower: NDArray[np.int64 | np.object_]
    upper: NDArray[np.int64 | np.object_]
    spans: NDArray[np.int64]

    @property
    def size(self) -> int:
        return len(self.coefficients)

    @property
    def log_ceiling(self) -> float:
        return float(np.log1p(self.spans.astype(np.float64)).sum())

    def rows(self) -> Iterator[tuple[dict[int, int], int, int]]:
        """Each row's coefficients by their columns, and its limits."""
        terms = list(zip(self.columns.tolist(), self.coefficients.tolist(), strict=True))
        limits = zip(pairwise(self.row_starts.tolist()), self.lower.tolist(), self.upper.tolist(), strict=True)
        return ((dict(terms[start:end]), lower, upper) for (start, end), lower, upper in limits)
