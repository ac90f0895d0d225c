"""An append-only file of JSON lines, which survives `kill -9` and a second writer."""

from __future__ import annotations

import contextlib
import os
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import BinaryIO

from splitcount._model.errors import InputError

LONGEST_HEADER = 4096


class Journal:
    def __init__(
        self, path: str | os.PathLike[str], noun: str, header: bytes, check: Callable[[bytes], object]
    ) -> None:
        """A new file gets the header, a flat object that names its format first. An old one's must pass the check."""
        if Path(path).exists() and not Path(path).is_file():
            raise InputError(f"{path} is not a splitcount {noun}: it is not a plain file")
        self._file = opened(path, noun, "a+b", buffering=0)
        try:
            with _locked(self._file):
                self._file.seek(0)
                start = self._file.read(LONGEST_HEADER)
                if _is_unfinished(start, header):
                    self._file.truncate(0)
                    self._write(header)
                else:
                    check(start.partition(b"\n")[0])
        except BaseException:
            self._file.close()
            raise

    def append(self, line: bytes) -> None:
        with _locked(self._file):
            # Whoever wrote last may have died within a line, which must not swallow this one.
            self._file.seek(-1, os.SEEK_END)
            self._write(line if self._file.read(1) == b"\n" else b"\n" + line)

    def close(self) -> None:
        with self._file:
            os.fsync(self._file.fileno())

    def _write(self, data: bytes) -> None:
        while data:
            data = data[self._file.write(data) :]


def _is_unfinished(start: bytes, header: bytes) -> bool:
    """An empty file, or one whose writer died within the first line."""
    opening = b",".join(header.split(b",")[:2]) + b","
    return opening.startswith(start) or (start.startswith(opening) and not {*b"}\n"} & {*start})


def opened(path: str | os.PathLike[str], noun: str, mode: str, buffering: int) -> BinaryIO:
    try:
        return Path(path).open(mode, buffering)  # type: ignore[return-value]
    except OSError as error:
        raise InputError(f"cannot open the {noun} {path}: {error.strerror}") from None


@contextlib.contextmanager
def _locked(file: BinaryIO) -> Iterator[None]:
    """The system frees the lock of a process that dies. Where there are no locks, single appends have to do."""
    with contextlib.suppress(OSError):
        _set_lock(file, held=True)
    try:
        yield
    finally:
        with contextlib.suppress(OSError):
            _set_lock(file, held=False)


def _set_lock(file: BinaryIO, *, held: bool) -> None:
    if sys.platform == "win32":
        import msvcrt

        file.seek(1 << 40)  # a locked byte cannot be read, so take one far past the end
        msvcrt.locking(file.fileno(), msvcrt.LK_LOCK if held else msvcrt.LK_UNLCK, 1)
    else:
        import fcntl

        fcntl.flock(file, fcntl.LOCK_EX if held else fcntl.LOCK_UN)
