"""Text in any usual encoding and with any line end, brought to one form."""

from __future__ import annotations

import codecs
import re

from splitcount._model.checks import shown
from splitcount._model.errors import InputError

# UTF-32 comes first, because its little-endian mark starts with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_OTHER_FILES = {
    b"\x28\xb5\x2f\xfd": "it is compressed with zstd: decompress it first",
    b"7z\xbc\xaf": "it is a 7z archive: unpack it first",
    b"\xd0\xcf\x11\xe0": "it is an old or encrypted Office file, such as .xls: save it as .xlsx or CSV",
    b"%PDF-": "it is a PDF document, not a data file",
    b"\x89HDF\r\n": "it is an HDF5 file, such as BIOM 2 or .h5ad: export its table as TSV or Matrix Market",
    b"\x93NUMPY": "it is a NumPy array: pass np.load(path) to Margins.of, or write it with np.savetxt",
    b"PAR1\x15": "it is a Parquet file: convert it with pandas.read_parquet(path).to_csv(...)",
    b"ARROW1\x00": "it is a Feather file: convert it with pandas.read_feather(path).to_csv(...)",
    b"MATLAB 5.0": "it is a MATLAB file: save its matrix with writematrix, or load it with scipy.io.loadmat",
    b"SQLite format 3\x00": "it is an SQLite database: export its table as CSV",
    b"$FL2@(#)": "it is an SPSS file: save it as CSV",
    b"<stata_dta>": "it is a Stata file: save it with export delimited",
    **dict.fromkeys([b"RDX2\n", b"RDX3\n", b"X\n\x00\x00\x00"], "it is R's own data: save the table with write.csv"),
}
_PLAIN_CHARACTERS = {
    **{0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(0x80, 0x100)},
    **{0xFEE0 + byte: chr(byte) for byte in range(0x21, 0x7F)},  # full-width forms
    **dict.fromkeys([0xA0, 0xDCA0, 0x2009, 0x202F, 0x3000], " "),  # no-break and other spaces
    **dict.fromkeys([0xFEFF, 0x200B], ""),  # files that were joined have byte-order marks in the middle too
    0x2212: "-",
}
_FENCE = b"```"


def as_utf8(data: bytes, encoding: str | None) -> bytes:
    """`data` in UTF-8, with no byte-order mark, and with every line end a line feed."""
    for start, reason in _OTHER_FILES.items():
        if data.startswith(start):
            raise InputError(reason)
    encoding = encoding or _wide_encoding(data)
    if encoding is not None:
        data = _recoded(data, encoding)
    if not data.isascii():
        data = _from_utf8_or_code_page(data)
    # Old DOS files end in Ctrl-Z, and some transfers pad with nulls.
    data = data.rstrip(b"\x00\x1a")
    if b"\x00" in data:
        if data[257:262] == b"ustar":
            raise InputError("it is a tar archive: unpack it first")
        raise InputError("it is not text. If it is, name its encoding with --encoding")
    if b"\r" in data:
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if data.startswith(_FENCE):  # copied from Markdown
        data = b"\n" + data.partition(b"\n")[2].rstrip().removesuffix(_FENCE)
    return data


def _wide_encoding(data: bytes) -> str | None:
    """UTF-16 or UTF-32, known by its mark or by where its null bytes fall."""
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    head = data[:4096].rstrip(b"\x00")
    if b"\x00" not in head:
        return None
    if not any(head[3::4]) and not any(head[2::4]):
        return "utf-32-le"
    if not any(head[0::4]) and not any(head[1::4]):
        return "utf-32-be"
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > max(len(head) // 16, 8 * min(even, odd)):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _recoded(data: bytes, encoding: str) -> bytes:
    try:
        return data.decode(encoding).encode()
    except LookupError:
        raise InputError(f"encoding must name a text encoding, such as cp1252, not {shown(encoding)}") from None
    except ValueError as error:
        reason = getattr(error, "reason", error)
        raise InputError(f"it is not {encoding} text ({reason}). Name its encoding with --encoding") from None


def _from_utf8_or_code_page(data: bytes) -> bytes:
    """Each byte that is not UTF-8 is taken as cp1252. Names need only stay distinct, so any code page will do."""
    text = data.decode(errors="surrogateescape")
    return re.sub(r"[^\x00-\x7f]+", lambda run: run[0].translate(_PLAIN_CHARACTERS), text).encode()
