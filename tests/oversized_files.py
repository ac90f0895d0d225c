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
}
