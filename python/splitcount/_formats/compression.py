"""Reading and decompressing bytes, within the limits on their number."""

from __future__ import annotations

import io
from collections.abc import Callable
from functools import partial
from typing import IO, Any

from splitcount._model import limits
from splitcount._model.errors import InputError

COMPRESSED_SUFFIXES = (".gz", ".gzip", ".bz2", ".xz", ".lzma")

_CHUNK = 1 << 20
_PACKED_CHUNK = 1 << 13
_LAYERS = 3  # a download is sometimes compressed again on its way


def read_within_limit(file: IO[bytes]) -> bytes:
    """All of a file. One that can tell its size is refused before it is read."""
    if file.seekable():
        start = file.tell()
        size = file.seek(0, io.SEEK_END) - start
        limits.check_limit("bytes", size, limits.BYTES)
        file.seek(start)
        if size > 0:  # a device says 0, and may never end
            return file.read(size)
    return _drained(file, _check_length)


def expansion_limit(compressed_size: int) -> int:
    """How many bytes so many compressed ones may grow to."""
    return min(limits.BYTES, max(limits.FREE_EXPANSION_BYTES, limits.EXPANSION * compressed_size))


def decompressed(data: bytes) -> bytes:
    """`data` without its gzip, bzip2 or xz compression, if it has any."""
    size = len(data)
    for _ in range(_LAYERS + 1):
        packed = io.BytesIO(data)
        opened = _opened(data, packed)
        if opened is None:
            return data
        stream, faults = opened
        try:
            with stream:
                data = _drained(stream, partial(_check_growth, packed, len(data), size))
        except EOFError:
            raise InputError("the compressed data ends early: the file is damaged, or was cut short") from None
        except faults as error:
            raise InputError(f"the compressed data is damaged: {error}") from None
    raise InputError(f"it is compressed more often than the limit of {_LAYERS} times")


def _opened(data: bytes, packed: IO[bytes]) -> tuple[Any, tuple[type[Exception], ...]] | None:
    """A decompressing stream, and what it raises on damage. Each library loads only when it is needed."""
    if data.startswith(b"\x1f\x8b"):
        import gzip
        import zlib

        return gzip.GzipFile(fileobj=packed), (OSError, zlib.error)
    if data.startswith(b"BZh") and data[4:10] in (b"1AY&SY", b"\x17rE8P\x90"):
        import bz2

        return _Streams(packed, bz2.BZ2Decompressor), (OSError,)
    if data.startswith((b"\xfd7zXZ\x00", b"\x5d\x00\x00")):
        import lzma

        # A header may ask for a dictionary of gigabytes.
        return _Streams(packed, lzma.LZMADecompressor), (lzma.LZMAError, MemoryError)
    return None


class _Streams(io.RawIOBase):
    """Streams that follow each other, perhaps with nulls between them.

    BZ2File and LZMAFile take padding, or damage at the start of a later stream, for the end of the file.
    """

    def __init__(self, packed: IO[bytes], decompressor: Callable[[], Any]) -> None:
        self._packed, self._new, self._stream = packed, decompressor, decompressor()

    def read(self, size: int = -1, /) -> bytes:
        while True:
            if self._stream.eof:
                data = self._stream.unused_data.lstrip(b"\0")
                while not data and (more := self._packed.read(_PACKED_CHUNK)):
                    data = more.lstrip(b"\0")
                if not data:
                    return b""
                self._stream = self._new()
            elif not self._stream.needs_input:
                data = b""
            elif not (data := self._packed.read(_PACKED_CHUNK)):
                raise EOFError
            if content := self._stream.decompress(data, size):
                return bytes(content)


def _check_length(length: int) -> None:
    if length > limits.BYTES:
        raise InputError(f"its content is longer than the limit of {limits.BYTES:,} bytes")


def _check_growth(packed: IO[bytes], packed_size: int, file_size: int, length: int) -> None:
    """Judge by the compressed bytes read so far, so that a large bomb is stopped as early as a small one."""
    _check_length(length)
    if length > expansion_limit(min(packed.tell(), file_size)):
        raise InputError(
            f"it decompresses to more than the limit of {limits.EXPANSION} times its size. "
            "If it is what you meant, decompress it first"
        )
    if length > limits.FREE_EXPANSION_BYTES + limits.BYTES * packed.tell() // packed_size:
        raise InputError(
            f"at the rate of its first {length:,} bytes, it decompresses to more than the limit of {limits.BYTES:,}. "
            "If it is smaller than that, decompress it first"
        )


def _drained(stream: IO[bytes], check: Callable[[int], None]) -> bytes:
    content = io.BytesIO()
    while chunk := stream.read(_CHUNK):
        check(content.tell() + len(chunk))
        content.write(chunk)
    return content.getvalue()
