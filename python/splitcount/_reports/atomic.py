"""Writes a file whole or not at all."""

from __future__ import annotations

import contextlib
import os
import stat
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from splitcount._model.errors import InputError


def check_writable(path: str | os.PathLike[str]) -> None:
    """Fail now, rather than after an hour's work."""
    target = Path(path)
    folder = target.resolve().parent
    if target.is_dir():
        raise InputError(f"cannot write {path}: it is a folder")
    if _is_stream(target):
        return
    if not folder.is_dir():
        raise InputError(f"cannot write {path}: there is no folder {folder}")
    if not os.access(folder, os.W_OK) or (target.exists() and not os.access(target, os.W_OK)):
        raise InputError(f"cannot write {path}: permission denied")


@contextlib.contextmanager
def replacing(path: str | os.PathLike[str], salvage: tuple[type[BaseException], ...] = ()) -> Iterator[BinaryIO]:
    """A file that takes the place of `path` once the block ends well.

    If the block raises one of `salvage`, whatever it wrote is kept at `salvage_path(path)`.
    """
    check_writable(path)
    if _is_stream(Path(path)):
        with Path(path).open("wb") as stream:
            yield stream
        return
    target = Path(path).resolve()  # a symbolic link stays a link
    draft = target.with_name(f".{target.name[:50]}.{os.urandom(6).hex()}.tmp")
    try:
        with draft.open("xb") as file:
            if target.exists():
                draft.chmod(stat.S_IMODE(target.stat().st_mode))
            yield file
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    except salvage:
        if draft.stat().st_size:
            draft.replace(salvage_path(path))
        raise
    finally:
        draft.unlink(missing_ok=True)


def salvage_path(path: str | os.PathLike[str]) -> Path:
    return Path(f"{os.fspath(path)}.partial")


def _is_stream(path: Path) -> bool:
    """A pipe or a device must be written to, not replaced."""
    return path.exists() and not path.is_file()
