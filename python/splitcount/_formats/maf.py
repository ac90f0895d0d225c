"""The mutation annotation format: a line for each mutation, read as a table of genes by samples."""

from __future__ import annotations

import dataclasses
import io
from collections.abc import Iterator

from splitcount._formats.grids.grid import Grid
from splitcount._formats.grids.purpose import read_grid
from splitcount._formats.options import Options
from splitcount._formats.source import Source
from splitcount._kinds.margins.observations import Observation

_GENE, _SAMPLE = "Hugo_Symbol", "Tumor_Sample_Barcode"


def read_maf(source: Source, options: Options) -> Observation:
    options = dataclasses.replace(options, pairs=options.pairs or (_GENE, _SAMPLE))
    table = read_grid(Grid.of_rows(source, _rows(source, options), "\t"), options)
    notes = ["Every listed mutation counts, silent ones too."]
    if "\nUnknown\t" in source.text:
        notes.append("The mutations of the gene 'Unknown' count as those of one gene.")
    return table.noted(notes)


def _rows(source: Source, options: Options) -> Iterator[tuple[int, list[str]]]:
    """Only the columns that are asked for: there may be over a hundred, and their quotes mean nothing."""
    wanted = {name.casefold() for name in (*options.pairs, *options.drop, options.groups or _GENE)}
    columns: list[int] = []
    for number, line in enumerate(io.StringIO(source.text), 1):
        if line.startswith("#") or not line.strip() or not (columns or _GENE.lower() in line.lower()):
            continue
        cells = line.rstrip("\n").split("\t")
        if not columns:
            columns = [index for index, name in enumerate(cells) if name.strip().casefold() in wanted]
            if len(columns) < len(wanted):
                columns = list(range(len(cells)))
        yield number, [cells[column] if column < len(cells) else "" for column in columns]
