from typing import Generic, TypeVar

from splitcount._core._control import Control

_Row = TypeVar("_Row")

class LinearError(Exception): ...

class LinearFile(Generic[_Row]):
    rows: tuple[_Row, ...]
    bounds: tuple[tuple[int | None, int | None], ...]
    names: tuple[str, ...]
    notes: list[str]
    directives: list[tuple[int, str]]

def parse_linear(
    format: str, text: bytes, limits: tuple[int, int, int, int], row_type: type[_Row], control: Control
) -> LinearFile[_Row]: ...
