"""Matrix Market, through SciPy."""

from __future__ import annotations

import io
import re

import numpy as np
import scipy.io
import scipy.sparse

from splitcount._formats.network import network_of_matrix, symmetry_notes
from splitcount._formats.options import Options
from splitcount._formats.source import Source
from splitcount._kinds.margins.observations import Observation, ObservedTable
from splitcount._model import limits
from splitcount._model.checks import shown

_BANNER = re.compile(
    r"^%%?[ \t]*matrixmarket[ \t]+matrix[ \t]+(coordinate|array)[ \t]+(real|double|integer|pattern)"
    r"[ \t]+(general|symmetric|skew-symmetric)[ \t]*$",
    re.IGNORECASE | re.MULTILINE,
)
_SIZES = re.compile(r"^[ \t]*([^%\s].*)", re.MULTILINE)
_INDICES = r"[0-9]{1,18}[ \t]+[0-9]{1,18}"
_VALUE = r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"


def read_matrix_market(source: Source, options: Options) -> Observation:
    text = _checked(source)
    try:
        matrix = scipy.sparse.coo_array(scipy.io.mmread(io.BytesIO(text.encode())))
    except (ValueError, OverflowError) as error:
        raise source.error(f"this is not a valid Matrix Market file: {str(error)[:200]}") from None
    matrix.eliminate_zeros()
    cells = np.stack([matrix.row, matrix.col], axis=1).astype(np.int64)
    height, width = matrix.shape
    if options.wants_network:
        if height != width:
            raise source.error(f"an adjacency matrix must be square, but this is {height:,} × {width:,}")
        return network_of_matrix(height, cells, options.kind)
    for row, column in cells[matrix.data < 0][:1] + 1:
        raise source.error(f"entry ({row}, {column}) is negative. If this is a network, give --kind graph or digraph")
    if not np.isfinite(matrix.data).all():
        raise source.error("an entry is past the limit of floating point")
    table = ObservedTable.of_records((height, width), cells, matrix.data.astype(np.float64))
    return table.noted(symmetry_notes(table, options.kind))


def _checked(source: Source) -> str:
    """The file in plain form, line for line. SciPy trusts the sizes, and ignores what follows a number on its line."""
    text = source.text
    banner = _BANNER.search(text)
    if banner is None:
        raise source.error(
            "expected '%%MatrixMarket matrix', then coordinate or array, real, integer or pattern, "
            "and general, symmetric or skew-symmetric",
            1,
        )
    layout, field, symmetry = (word.lower() for word in banner.groups())
    sizes = _SIZES.search(text, banner.end())
    if sizes is None:
        raise source.error("expected the sizes of the matrix, but the file ends")
    line = text.count("\n", 0, sizes.start()) + 1
    stated = _stated_entries(source, sizes[1], line, layout, symmetry)
    body = text[sizes.end() :].replace(",", ".")
    body = re.sub(r"(?m)^[ \t]*%.*", "", body) if "%" in body else body
    entry = _VALUE if layout == "array" else _INDICES if field == "pattern" else rf"{_INDICES}[ \t]+{_VALUE}"
    if wrong := re.search(rf"\n(?![ \t]*(?:{entry}[ \t]*)?(?:\n|\Z))(.*)", body):
        expected = "a number" if layout == "array" else "row and column" + ("" if field == "pattern" else " and value")
        raise source.error(f"expected {expected}, but found {shown(wrong[1])}", line + body.count("\n", 0, wrong.end()))
    found = len(body.split("\n")) - len(re.findall(r"(?m)^[ \t]*$", body))
    if found != stated:
        raise source.error(f"the sizes call for {stated:,} entries, but the file has {found:,}", line)
    plain_banner = f"%%MatrixMarket matrix {layout} {'pattern' if field == 'pattern' else 'real'} {symmetry}\n"
    return plain_banner + "%\n" * (line - 2) + " ".join(sizes[1].split()) + body.replace("+", "") + "\n"


def _stated_entries(source: Source, sizes: str, line: int, layout: str, symmetry: str) -> int:
    words = sizes.split()
    names = ["rows", "columns", "entries"][: 2 if layout == "array" else 3]
    if len(words) != len(names) or not all(re.fullmatch("[0-9]{1,99}", word) for word in words):
        raise source.error(f"expected the numbers of {', '.join(names)}, but found {shown(sizes)}", line)
    height, width, *entries = map(int, words)
    limits.check_limit("rows or columns", max(height, width), limits.NODES)
    if height * width == 0:
        raise source.error("the matrix is empty", line)
    if symmetry != "general" and height != width:
        raise source.error(f"a {symmetry} matrix must be square", line)
    if entries:
        limits.check_limit("entries", entries[0], limits.PAIRS)
        return entries[0]
    limits.check_limit("cells", height * width, limits.CELLS)
    triangle = height * (height - 1) // 2
    return {"general": height * width, "symmetric": triangle + height, "skew-symmetric": triangle}[symmetry]
