"""An append-only file of runs, which survives `kill -9` and a second writer."""

from __future__ import annotations

import contextlib
import os
import sys
import warnings
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import BinaryIO

from splitcount._experiments import lines
from splitcount._experiments.records import Run
from splitcount._model.amounts import Amount
from splitcount._model.errors import InputError, SplitcountWarning
from splitcount._model.wording import plural

_LONGEST_HEADER = 4096


@dataclass
class Contents:
    seed: int
    runs: dict[str, dict[int, Run]] = field(default_factory=dict)
    """By the series' key, and then by number."""
    true_counts: dict[str, Amount] = field(default_factory=dict)
    """By the problem's hash."""

    def add(self, run: Run) -> None:
        """The first result of a run stands. A failure stands until the next try."""
        series = self.runs.setdefault(run._series.key, {})
        if run.number not in series or series[run.number]._figures is None:
            series[run.number] = run

    def numbers_done(self, key: str, most: int) -> set[int]:
        return {number for number, run in self.runs.get(key, {}).items() if run._figures and 1 <= number <= most}


def load(path: str | os.PathLike[str]) -> Contents:
    """Needs no lock: a line that is still being written looks torn."""
    with _open(path, "rb", buffering=1 << 20) as file:
        contents = Contents(lines.seed_in_header(file.readline(_LONGEST_HEADER), path))
        parser, damaged = lines.Parser(), 0
        for line in file:
            entry = parser.parse(line)
            if isinstance(entry, Run):
                contents.add(entry)
            elif entry is not None:
                contents.true_counts[entry.problem_hash] = entry.value
            elif line.strip():
                damaged += 1
    if damaged:
        warnings.warn(f"{path}: skipped {plural(damaged, 'torn or damaged line')}", SplitcountWarning, stacklevel=3)
    return contents


class Ledger:
    """The runs so far: in memory, and in the store if there is one."""

    def __init__(self, path: str | os.PathLike[str] | None, seed: int) -> None:
        """`seed` is for a new store."""
        self._writer = None if path is None else Writer(path, seed)
        self.contents = Contents(seed) if path is None else load(path)

    def add(self, run: Run) -> None:
        if self._writer is not None:
            self._writer.append(lines.of_run(run))
        self.contents.add(run)

    def add_true_counts(self, true_counts: Mapping[str, Amount]) -> None:
        for problem_hash, value in true_counts.items():
            if self._writer is not None and self.contents.true_counts.get(problem_hash) != value:
                self._writer.append(lines.of_true_count(lines.TrueCount(problem_hash, value)))
            self.contents.true_counts[problem_hash] = value

    def close(self) -> None:
        if self._writer is not None:
            self._writer.close()


class Writer:
    def __init__(self, path: str | os.PathLike[str], seed: int) -> None:
        """Open a store, or start one with this seed."""
        if Path(path).exists() and not Path(path).is_file():
            raise InputError(f"{path} is not a splitcount store: it is not a plain file")
        self._file = _open(path, "a+b", buffering=0)
        try:
            with _locked(self._file):
                self._file.seek(0)
                start = self._file.read(_LONGEST_HEADER)
                if _is_unfinished_header(start):
                    self._file.truncate(0)
                    self._write(lines.header(seed))
                else:
                    lines.seed_in_header(start.partition(b"\n")[0], path)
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


def _is_unfinished_header(start: bytes) -> bool:
    """An empty file, or one whose writer died within the first line."""
    before_seed = lines.header(0).removesuffix(b"0}\n")
    return before_seed.startswith(start) or start.rstrip(b"0123456789") == before_seed


def _open(path: str | os.PathLike[str], mode: str, buffering: int) -> BinaryIO:
    try:
        return Path(path).open(mode, buffering)  # type: ignore[return-value]
    except OSError as error:
        raise InputError(f"cannot open the store {path}: {error.strerror}") from None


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
