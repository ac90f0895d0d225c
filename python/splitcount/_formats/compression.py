"""Reading and decompressing bytes, within the limits on their number."""

from __future__ import annotations

import io
from typing import IO, Any

from .. import _limits
from .._errors import InputError

COMPRESSED_SUFFIXES = (".gz", ".gzip", ".bz2", ".xz", ".lzma")

_CHUNK = 1 << 20
_LAYERS = 3  # a download is sometimes compressed again on its way


def read_within_limit(file: IO[bytes]) -> bytes:
    """All of a file. One that can tell its size is refused before it is read."""
    if file.seekable():
        start = file.tell()
        _limits.check_limit("bytes", file.seek(0, io.SEEK_END) - start, _limits.BYTES)
        file.seek(start)
    return _drained(file, _limits.BYTES, f"it is longer than the limit of {_limits.BYTES:,} bytes")


def expansion_limit(compressed_size: int) -> int:
    """How many bytes so many compressed ones may grow to."""
    return min(_limits.BYTES, max(_limits.FREE_EXPANSION_BYTES, _limits.EXPANSION * compressed_size))


def decompressed(data: bytes) -> bytes:
    """`data` without its gzip, bzip2 or xz compression, if it has any."""
    limit = expansion_limit(len(data))
    too_long = f"it decompresses to more than the limit of {limit:,} bytes"
    if limit < _limits.BYTES:
        too_long += " for a file of its size. If it is what you meant, decompress it first"
    for _ in range(_LAYERS + 1):
        opened = _opened(data)
        if opened is None:
            return data
        stream, faults = opened
        try:
            with stream:
                data = _drained(stream, limit, too_long)
        except EOFError:
            raise InputError("the compressed data ends early: the file was cut short") from None
        except faults as error:
            raise InputError(f"the compressed data is damaged: {error}") from None
    raise InputError(f"it is compressed more often than the limit of {_LAYERS} times")


def _opened(data: bytes) -> tuple[Any, tuple[type[Exception], ...]] | None:
    """A decompressing stream, and what it raises on damage. Each library loads only when it is needed."""
    if data.startswith(b"\x1f\x8b"):
        import gzip
        import zlib

        return gzip.GzipFile(fileobj=io.BytesIO(data)), (OSError, zlib.error)
    if data.startswith(b"BZh") and data[4:10] in (b"1AY&SY", b"\x17rE8P\x90"):
        import bz2

        return bz2.BZ2File(io.BytesIO(data)), (OSError,)
    if data.startswith((b"\xfd7zXZ\x00", b"\x5d\x00\x00")):
        import lzma

        # A header may ask for a dictionary of gigabytes.
        return lzma.LZMAFile(io.BytesIO(data)), (lzma.LZMAError, MemoryError)
    return None


def _drained(stream: IO[bytes], limit: int, too_long: str) -> bytes:
    content = io.BytesIO()
    while chunk := stream.read(_CHUNK):
        if content.tell() + len(chunk) > limit:
            raise InputError(too_long)
        content.write(chunk)
    return content.getvalue()
