"""Excel workbooks, through openpyxl."""

from __future__ import annotations

import io
import itertools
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
from splitcount._kinds.margins.observations import Observation
from splitcount._model import limits
from splitcount._model.checks import shown
from splitcount._model.errors import InputError, import_extra

_LAST_ROW = 1 << 20  # of Excel


def read_xlsx(source: Source, options: Options) -> Observation:
    try:
        has_formulas, is_stale = _check_archive(source.data)
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # of styles and extensions that it leaves out
            grid, title, notes = _first_grid(source)
            if has_formulas:
                _check_formulas(source, title, is_stale=is_stale)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # damage surfaces as anything, from deep in zipfile, zlib or openpyxl
        raise source.error(f"the workbook is damaged: {str(error)[:200]}") from None
    return read_grid(grid, options).noted(notes)


def _check_archive(data: bytes) -> tuple[bool, bool]:
    """Also tells whether it has formulas, and whether it asks for them to be computed when it is opened."""
    has_formulas = is_stale = False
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
                has_formulas = has_formulas or re.search(rb"[<:]\0?f\0?[\s>/]", content) is not None
                is_stale = is_stale or re.search(rb"fullCalcOnLoad=.(?:1|true)", content) is not None
    return has_formulas, is_stale


def _open(source: Source, *, values: bool) -> Any:
    openpyxl = import_extra("openpyxl", "xlsx", "Reading .xlsx files")
    return openpyxl.load_workbook(io.BytesIO(source.data), read_only=True, data_only=values, keep_links=False)


def _check_formulas(source: Source, title: str, *, is_stale: bool) -> None:
    """A program that writes formulas without computing them saves no value, or else 0 for each."""
    sheets = [_open(source, values=values)[title] for values in (False, True)]
    for sheet in sheets:
        sheet.reset_dimensions()
    pairs = zip(*(itertools.chain.from_iterable(sheet.iter_rows()) for sheet in sheets), strict=True)
    saved = [cell for formula, cell in pairs if formula.data_type == "f"]
    # A formula whose value is the empty string has the type "str".
    unsaved = [cell for cell in saved if cell.value is None and cell.data_type != "str"]
    for cell in saved if is_stale and not any(cell.value for cell in saved) else unsaved:
        raise InputError(
            f"the formula in cell {cell.coordinate} has no saved value. "
            "Open the workbook in a spreadsheet program, have it recalculated, and save it"
        )


def _first_grid(source: Source) -> tuple[Grid, str, list[str]]:
    """The first visible sheet that has two rows and two columns, or else the first with anything on it."""
    sheets = [sheet for sheet in _open(source, values=True).worksheets if sheet.sheet_state == "visible"]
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
    return *chosen, [note] if len(sheets) > 1 else []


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
