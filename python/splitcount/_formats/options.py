"""What the user says about a file."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from splitcount._kinds import KINDS
from splitcount._model.checks import shown
from splitcount._model.errors import InputError


@dataclass(frozen=True)
class Options:
    """The arguments of `read`. None leaves the matter to the reader."""

    kind: str | None = None
    header: bool | None = None
    row_names: bool | None = None
    totals: bool | None = None
    encoding: str | None = None
    pairs: tuple[str, ...] = ()
    drop: tuple[str, ...] = ()
    groups: str | None = None  # the column that gives each row of a table its group
    every_cell_matters: bool = False  # to a statistic or a table of counts, which a line with no 0 changes too

    def __post_init__(self) -> None:
        if self.kind is not None and not (isinstance(self.kind, str) and self.kind in KINDS):
            raise InputError(f"kind must be one of {', '.join(KINDS)}, not {shown(self.kind)}")
        for name in ("header", "row_names", "totals"):
            if not isinstance(getattr(self, name), bool | None):
                raise InputError(f"{name} must be True, False or None, not {shown(getattr(self, name))}")
        if not isinstance(self.encoding, str | None):
            raise InputError(f"encoding must be a name such as 'cp1252', not {shown(self.encoding)}")
        if self.pairs and not len(set(self.pairs)) == len(self.pairs) in (2, 3):
            raise InputError(f"pairs must name two or three columns, as ROW,COLUMN[,COUNT], not {shown(self.pairs)}")

    @property
    def wants_network(self) -> bool:
        return self.kind in ("graph", "digraph")

    @property
    def wants_table(self) -> bool:
        return self.kind in ("table", "counts")

    @property
    def names_columns(self) -> bool:
        return bool(self.pairs or self.drop or self.groups)


def column_names(option: str, given: object, separator: str | None = None) -> tuple[str, ...]:
    """The argument `option`: None, a string, or several names or numbers of columns."""
    if isinstance(given, str):
        given = given.split(separator) if separator else [given]
    names = () if given is None else tuple(given) if isinstance(given, Iterable) else (given,)
    if isinstance(given, bytes) or not all(isinstance(name, str) or type(name) is int for name in names):
        raise InputError(f"{option} must hold names of columns, not {shown(given)}")
    return tuple(" ".join(str(name).split()) for name in names)
