"""A file's name and decompressed content, as bytes or as text, and errors that point into it."""

from __future__ import annotations

import os
import sys
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path, PurePath

from splitcount._formats.compression import COMPRESSED_SUFFIXES, decompressed, read_within_limit
from splitcount._formats.decoding import as_utf8
from splitcount._model.checks import shown
from splitcount._model.errors import InputError

_HEAD_BYTES = 1 << 16


@dataclass(frozen=True, eq=False)
class Source:
    """`name` is what errors call the file, `data` its content once decompressed, and `encoding` the user's choice."""

    name: str
    data: bytes
    encoding: str | None = None

    @classmethod
    def open(cls, path: str | os.PathLike[str], encoding: str | None = None) -> Source:
        """The file at `path`, or standard input for `-`."""
        if not isinstance(path, str | os.PathLike):
            raise InputError(f"path must be the name of a file, not {shown(path)}")
        name = "standard input" if path == "-" else os.fsdecode(path)
        try:
            if path == "-":
                return cls(name, decompressed(_read_standard_input()), encoding)
            with Path(name).open("rb") as file:
                return cls(name, decompressed(read_within_limit(file)), encoding)
        except OSError as error:
            raise InputError(f"{name}: cannot be read: {error.strerror or error}") from None
        except ValueError as error:  # ours, or a null byte in the name
            raise InputError(f"{name}: {error}") from None

    @cached_property
    def suffix(self) -> str:
        """The extension in lower case, without that of the compression: ".cnf" for "A.CNF.gz"."""
        path = PurePath(self.name.lower())
        return PurePath(path.stem).suffix if path.suffix in COMPRESSED_SUFFIXES else path.suffix

    @cached_property
    def utf8(self) -> bytes:
        """The content in UTF-8, with no byte-order mark, and with every line end a line feed."""
        try:
            return as_utf8(self.data, self.encoding)
        except InputError as error:
            raise self.error(str(error)) from None

    @cached_property
    def text(self) -> str:
        """The same as `utf8`, decoded. Split it with split("\\n"): splitlines() breaks at other characters too."""
        return self.utf8.decode()

    @cached_property
    def head(self) -> str:
        """The first 64 kB of `text` after any blank space: enough to tell most formats by."""
        return self.utf8.lstrip()[:_HEAD_BYTES].decode(errors="ignore")

    def error(self, message: str, line: int | None = None) -> InputError:
        """An error to raise. Lines count from 1."""
        return InputError(f"{self.name}: {message}" if line is None else f"{self.name}, line {line}: {message}")


def _read_standard_input() -> bytes:
    if sys.stdin is None:
        raise InputError("it is closed")
    if hasattr(sys.stdin, "buffer"):
        return read_within_limit(sys.stdin.buffer)
    return sys.stdin.read().encode()
