"""Rows and columns of cells, which hold a table, an adjacency matrix or a list of edges."""

from splitcount._formats.grids.grid import Grid
from splitcount._formats.grids.purpose import read_grid

__all__ = ["Grid", "read_grid"]
