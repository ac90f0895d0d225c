"""What the user says about a file."""

from __future__ import annotations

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

    def __post_init__(self) -> None:
        if self.kind is not None and not (isinstance(self.kind, str) and self.kind in KINDS):
            raise InputError(f"kind must be one of {', '.join(KINDS)}, not {shown(self.kind)}")
        for name in ("header", "row_names", "totals"):
            if not isinstance(getattr(self, name), bool | None):
                raise InputError(f"{name} must be True, False or None, not {shown(getattr(self, name))}")
        if not isinstance(self.encoding, str | None):
            raise InputError(f"encoding must be a name such as 'cp1252', not {shown(self.encoding)}")

    @property
    def wants_network(self) -> bool:
        return self.kind in ("graph", "digraph")
