"""Excel workbooks, through openpyxl."""

from __future__ import annotations

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

from splitcount._formats.compression import expansion_limit
from splitcount._formats.grids.grid import Grid
from splitcount._formats.grids.purpose import read_grid
from splitcount._formats.markup import check_xml
from splitcount._formats.options import Options
from splitcount._formats.source import Source
from splitcount._model import limits
from splitcount._model.checks import shown
from splitcount._model.errors import InputError, import_extra
from splitcount._model.problem import Problem

_LAST_ROW = 1 << 20  # of Excel


def read_xlsx(source: Source, options: Options) -> Problem:
    try:
        _check_archive(source.data)
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # of styles and extensions that it leaves out
            grid, notes = _first_grid(source)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # damage surfaces as anything, from deep in zipfile, zlib or openpyxl
        raise source.error(f"the workbook is damaged: {str(error)[:200]}") from None
    return read_grid(grid, options)._noted(notes)


def _check_archive(data: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if "[Content_Types].xml" not in archive.namelist():
            raise InputError("it is a zip archive but not an .xlsx workbook: unpack it, or save it as .xlsx or CSV")
        members = archive.infolist()
        limit = min(limits.MARKUP_BYTES, expansion_limit(len(data)))
        limits.check_limit("bytes in the unpacked workbook", sum(member.file_size for member in members), limit)
        for member in members:
            if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise InputError("the workbook is packed by a method that .xlsx does not allow")
            # Reading in pieces shows up a false size before the data is all in memory.
            with archive.open(member) as file:
                content = b"".join(iter(lambda: file.read(1 << 20), b""))
            if member.filename.endswith((".xml", ".rels")) or re.search(rb"<\0?!\0?D\0?O\0?C", content):
                check_xml(content)


def _first_grid(source: Source) -> tuple[Grid, list[str]]:
    """The first visible sheet that has two rows and two columns, or else the first with anything on it."""
    openpyxl = import_extra("openpyxl", "xlsx", "Reading .xlsx files")
    workbook = openpyxl.load_workbook(io.BytesIO(source.data), read_only=True, data_only=True, keep_links=False)
    sheets = [sheet for sheet in workbook.worksheets if sheet.sheet_state == "visible"]
    chosen = None
    for sheet in sheets:
        grid = Grid.of_rows(source, _rows(sheet), separator=None)
        if len(grid) > 1 and (grid.filled > 1).any():
            chosen = grid, sheet.title
            break
        chosen = chosen or ((grid, sheet.title) if len(grid) else None)
    if chosen is None:
        raise InputError("the workbook is empty")
    note = f"Read the sheet {shown(chosen[1])}, one of {len(sheets)}. To read another, move it to the front."
    return chosen[0], [note] if len(sheets) > 1 else []


def _rows(sheet: Any) -> Iterator[tuple[int, list[str]]]:
    sheet.reset_dimensions()  # some programs state them wrongly
    rows, cells = [], 0
    for number, row in enumerate(sheet.iter_rows(values_only=True), 1):
        cells += len(row)
        limits.check_limit("rows in a sheet", number, _LAST_ROW)
        limits.check_limit("cells", cells, limits.CELLS)
        if row.count(None) < len(row):
            rows.append((number, row))
    # Only now that the size is known to be within the limits is it worth looking at each cell.
    return ((number, ["" if value is None else str(value) for value in row]) for number, row in rows)
