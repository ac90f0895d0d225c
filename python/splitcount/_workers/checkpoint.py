"""The file that keeps one run's replicates, as docs/cluster.md describes it."""

from __future__ import annotations

import functools
import hashlib
import json
import os
import threading
from collections.abc import Mapping
from pathlib import Path

from splitcount import _core
from splitcount._model.checks import shown
from splitcount._model.errors import InputError
from splitcount._workers.batches import Slot, batch_in
from splitcount._workers.journal import Journal, opened

FORMAT_VERSION = 1

_FORMAT = "splitcount-checkpoint"
_REMEDY = "It was left as it is. Name a new file, or delete it to start again"


@functools.cache
def this_build() -> str:
    """A hash of the source, since two commits with one version number can give a seed different replicates."""
    digest, package = hashlib.sha256(_core.SOURCE_HASH.encode()), Path(__file__).parents[1]
    for name in sorted(path.relative_to(package).as_posix() for path in package.rglob("*.py")):
        digest.update((package / name).read_bytes().replace(b"\r\n", b"\n"))
    return f"{_core.VERSION}+{digest.hexdigest()[:12]}"


class Checkpoint:
    def __init__(self, path: object, run: Mapping[str, object], seed: int, *, is_seed_given: bool) -> None:
        """`run` holds all but the seed that the replicates depend on. With no seed given, an old file's is used."""
        if not isinstance(path, str | os.PathLike):
            raise InputError(f"checkpoint must be the path of a file, not {shown(path)}")
        self._path, self.seed, self._lock = path, seed, threading.Lock()
        self._required = {**run, "build": this_build(), **({"seed": seed} if is_seed_given else {})}
        header = {"format": _FORMAT, "format_version": FORMAT_VERSION, **self._required, "seed": seed}
        line = json.dumps(header, separators=(",", ":")).encode() + b"\n"
        self._journal: Journal | None = Journal(path, "checkpoint", line, self._check)
        self._reader = opened(path, "checkpoint", "rb", buffering=1 << 20)
        self.offsets: dict[Slot, int] = {}
        """Of the line that held each replicate when the file was opened."""
        offset = len(self._reader.readline())
        for line in self._reader:
            if batch := batch_in(line):
                self.offsets |= dict.fromkeys(batch.slots, offset)
            offset += len(line)

    def line_of(self, slot: Slot) -> bytes:
        self._reader.seek(self.offsets[slot])
        return self._reader.readline()

    def add(self, line: bytes) -> None:
        """From any thread."""
        with self._lock:
            try:
                if self._journal is not None:
                    self._journal.append(line)
            except OSError as error:
                raise InputError(f"cannot write to the checkpoint {self._path}: {error.strerror}") from None

    def close(self) -> None:
        with self._lock, self._reader:
            journal, self._journal = self._journal, None
            if journal is not None:
                journal.close()

    def _check(self, line: bytes) -> None:
        try:
            header = json.loads(line)
            is_known = header["format"] == _FORMAT and type(header["format_version"]) is int
        except (ValueError, LookupError, TypeError, RecursionError):
            is_known = False
        if is_known and header["format_version"] > FORMAT_VERSION:
            version = f"format version {header['format_version']}, and this splitcount reads up to {FORMAT_VERSION}"
            raise InputError(f"{self._path} is a checkpoint of {version}. Upgrade splitcount to resume it")
        if not is_known or type(header.get("seed")) is not int or not 0 <= header["seed"] < 2**64:
            raise InputError(f"{self._path} is not a splitcount checkpoint, and was left as it is. Name a new file")
        for name, value in self._required.items():
            if header.get(name) != value:
                which = "" if name == "problem" else f" ({header.get(name)}, and not {value})"
                raise InputError(f"{self._path} is the checkpoint of a run with another {name}{which}. {_REMEDY}")
        self.seed = header["seed"]
