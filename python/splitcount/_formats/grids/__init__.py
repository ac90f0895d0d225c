"""Rows and columns of cells, which hold a table, an adjacency matrix or a list of edges."""

from .grid import Grid
from .purpose import read_grid

__all__ = ["Grid", "read_grid"]
