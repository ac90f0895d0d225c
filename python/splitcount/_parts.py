"""What simplification leaves of a problem, in the form that the methods and the Rust core take."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeAlias

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

Draws: TypeAlias = "NDArray[Any]"


@dataclass(frozen=True, eq=False)
class Formula:
    """Clauses as DIMACS literals, each ended by 0. No clause is empty or names a variable twice.

    Draws are (n, variables) of uint8.
    """

    variables: int
    literals: NDArray[np.int32]


@dataclass(frozen=True, eq=False)
class Table:
    """Feasible margins, and distinct forbidden cells as (k, 2). Draws are (n, rows, columns) of uint8."""

    rows: NDArray[np.int64]
    columns: NDArray[np.int64]
    forbidden: NDArray[np.int64]


@dataclass(frozen=True, eq=False)
class Graph:
    """Degrees, and distinct forbidden pairs u < v as (k, 2). Draws are (n, edges, 2) of int32."""

    degrees: NDArray[np.int64]
    forbidden: NDArray[np.int64]


@dataclass(frozen=True, eq=False)
class System:
    """Integer x with 0 ≤ x ≤ spans and lower ≤ matrix·x ≤ upper, the matrix in compressed rows.

    `coefficients`, `lower` and `upper` are each int64, or hold Python's integers where 64 bits are too few. Every sum
    over the box fits 128 bits. Draws are (n, variables) of int64.
    """

    row_starts: NDArray[np.int64]
    columns: NDArray[np.int64]
    coefficients: NDArray[np.int64 | np.object_]
    lower: NDArray[np.int64 | np.object_]
    upper: NDArray[np.int64 | np.object_]
    spans: NDArray[np.int64]


Part: TypeAlias = Formula | Table | Graph | System

Lift: TypeAlias = "Callable[[Sequence[Draws], int, np.random.Generator], Draws]"


@dataclass(frozen=True, eq=False)
class Reduction:
    """The problem's count is `factor` times the product of the counts of the independent `parts`.

    A factor of 0 has no parts, and its reason in `notes`. `lift(draws, n, rng)` turns n uniform draws of each part
    into n uniform draws of the problem. A reduction made for counting may have none.
    """

    factor: int
    parts: tuple[Part, ...] = ()
    notes: tuple[str, ...] = ()
    lift: Lift | None = None
