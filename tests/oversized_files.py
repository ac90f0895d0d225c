"""Small files that would take great time or memory to read. Each function makes one's content."""

import bz2
import gzip
import io
import lzma
import random
import zipfile

import openpyxl

_MATRIX = "%%MatrixMarket matrix {} real general\n{}\n"
_ENTITIES = "".join(f'<!ENTITY e{level} "{f"&e{level - 1};" * 10}">' for level in range(1, 10))
_DOCTYPE = f'<!DOCTYPE graphml [<!ENTITY e0 "ha">{_ENTITIES}]>'
_SHEET = (
    '<worksheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"><sheetData>{}</sheetData></worksheet>'
)


def _bomb(compress):
    """Ten gigabytes, as streams that follow each other."""
    return compress(b"p cnf 1 1\n") + compress(b"1 0\n" * 250_000) * 10_000


def _slow_bomb(compress):
    """Two gigabytes, with enough noise to stay within the limit on growth."""
    return compress(random.Random(0).randbytes(8_000) + bytes(10**6)) * 2_000


def _workbook(sheet):
    openpyxl.Workbook().save(clean := io.BytesIO())
    with zipfile.ZipFile(clean) as parts, zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as book:
        for name in parts.namelist():
            book.writestr(name, sheet if name.endswith("sheet1.xml") else parts.read(name))
    return content.getvalue()


OVERSIZED = {
    "variables.cnf": lambda: b"p cnf 1000000000000 1\n1 0\n",
    "bomb.gz": lambda: _bomb(lambda data: gzip.compress(data, 6)),
    "bomb.bz2": lambda: bz2.compress(bytes(10**6)) * 10_000,
    "bomb.xz": lambda: _bomb(lambda data: lzma.compress(data, preset=0)),
    "slow-bomb.gz": lambda: _slow_bomb(gzip.compress),
    "slow-bomb.bz2": lambda: _slow_bomb(bz2.compress),
    "slow-bomb.xz": lambda: _slow_bomb(lzma.compress),
    "layers.gz": lambda: gzip.compress(gzip.compress(gzip.compress(gzip.compress(b"1 2")))),
    "deep.json": lambda: b'{"degrees": ' + b"[" * 10**6,
    "deep.graphml": lambda: b"<graphml>" + b"<graph><node>" * 10**6,
    "deep.gml": lambda: b"graph [ " + b"a [ " * 10**6,
    "entities.graphml": lambda: f'{_DOCTYPE}<graphml><graph><node id="&e9;"/></graph></graphml>'.encode(),
    "vertices.net": lambda: b"*Vertices 1000000000000\n",
    "edges.col": lambda: b"p edge 9 1000000000000\n",
    "rows.opb": lambda: b"* #variable= 2 #constraint= 1000001\n+1 x1 >= 1 ;\n",
    "rows.latte": lambda: b"1000001 3\n1 -1 0\n",
    "rows.mtx": lambda: _MATRIX.format("coordinate", "1000000000000 2 1").encode(),
    "entries.mtx": lambda: _MATRIX.format("coordinate", "9 9 1000000000000").encode(),
    "cells.mtx": lambda: _MATRIX.format("array", "1000000 1000000").encode(),
    "ragged.csv": lambda: b"1," * 100_000 + b"\n1,1" * 100_000,
    "bomb.xlsx": lambda: _workbook(_SHEET.format(" " * 40_000_000)),
    "deep.xlsx": lambda: _workbook(_SHEET.format("<a>" * 10**6)),
    "entities.xlsx": lambda: _workbook(_DOCTYPE + _SHEET.format("&e9;")),
    "last-row.xlsx": lambda: _workbook(_SHEET.format('<row r="99999999999"><c><v>1</v></c></row>')),
    "last-column.xlsx": lambda: _workbook(_SHEET.format('<row><c r="XFD1"><v>1</v></c></row>' * 10_000)),
}


def _numbered(form, number):
    return b"".join(form % (index, index + 1) for index in range(number))


def _json_system(row, rows):
    return b'{"bounds": [0, 1], "upper": 9, "matrix": [' + b",".join([row] * rows) + b"]}"


def _mps(columns):
    rows = b"".join(b" L r%d\n" % row for row in range(1000))
    column = _numbered(b" @ r%d %d\n", 1000)
    entries = b"".join(column.replace(b"@", b"x%d" % index) for index in range(columns))
    return b"NAME\nROWS\n" + rows + b"COLUMNS\n" + entries + b"ENDATA\n"


_SUM = b"".join(b"+2 x%d " % variable for variable in range(1, 1001))

# These are too large for the tests, and only the benchmark reads them.
JUST_PAST = {
    "edges.txt": lambda: b"1 2\n" * 10_000_001,
    "edges.csv": lambda: b"source,target\n" + b"a,b\n" * 10_000_001,
    "nodes.txt": lambda: _numbered(b"%d %d\n", 1_000_000),
    "edges.net": lambda: b"*Vertices 2\n*Edges\n" + b"1 2\n" * 10_000_001,
    "lists.net": lambda: b"*Vertices 2\n*Arcslist\n" + b"1 2 2\n" * 5_000_001,
    "nodes.gml": lambda: b"graph [\n" + _numbered(b"node [ id %d label %d ]\n", 1_000_001) + b"]",
    "nodes.gexf": lambda: b"<gexf><graph>" + _numbered(b'<node id="%d" label="%d"/>', 1_000_001) + b"</graph></gexf>",
    "pairs.json": lambda: b'{"degrees": [1, 1], "forbidden": [' + b"[0,1]," * 10_000_000 + b"[0,1]]}",
    "degrees.json": lambda: b'{"degrees": [' + b"1," * 1_000_000 + b"1]}",
    "rows.json": lambda: _json_system(b"[1,2]", 1_000_001),
    "terms.json": lambda: _json_system(b"[" + b"1," * 999 + b"1]", 5_001),
    "decimals.json": lambda: _json_system(b"[" + b"0.5," * 999 + b"1]", 5_001),
    "constraints.opb": lambda: b"+1 x1 +2 x2 >= 1 ;\n" * 1_000_001,
    "terms.opb": lambda: (_SUM + b">= 1 ;\n") * 5_001,
    "variables.opb": lambda: _numbered(b"+1 a%d +1 a%d ", 1_000_000) + b">= 1 ;",
    "rows.lp": lambda: b"min\nst\n" + _numbered(b" c%d: x + 2 y <= %d\n", 1_000_001) + b"binary\nx y\nend",
    "terms.lp": lambda: b"min\nst\n" + (_SUM + b">= 1\n") * 5_001 + b"end",
    "variables.lp": lambda: b"min\nst\nbinary\n" + _numbered(b"x%d x%d\n", 1_000_000) + b"end",
    "terms.mps": lambda: _mps(5_001),
    "terms.latte": lambda: b"5001 1001\n" + (b"9" + b" -1" * 1000 + b"\n") * 5_001,
    "sparse.latte": lambda: b"24000 1001\n" + (b"0" + b" -1" * 209 + b" 0" * 791 + b"\n") * 24_000,
    "nodes.csv": lambda: b"source,target\n" + _numbered(b"n%d,n%d\n", 1_000_000),
    "cells.txt": lambda: (b"0 1 " * 500 + b"\n") * 25_001,
    "weighted.txt": lambda: b"1 2 3\n" * 8_400_000,
    "edges.sif": lambda: b"a pp b\n" * 10_000_001,
    "lines.col": lambda: b"p edge 2 1\n" + b"e 1 2\n" * 10_000_001,
}
