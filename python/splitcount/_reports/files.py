"""Writes a report in the format that its file's name asks for."""

from __future__ import annotations

import os
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from splitcount._model.errors import InputError, SplitcountWarning, import_extra
from splitcount._model.result import Result
from splitcount._model.result_row import figures_of, flat
from splitcount._reports import answers, markdown, page, spreadsheet
from splitcount._reports.atomic import check_writable, replacing
from splitcount._reports.blocks import Block, Heading
from splitcount._reports.galleries import of_result

_SUFFIXES = (".html", ".htm", ".md", ".csv")


def check_destination(
    path: str | os.PathLike[str], sources: Iterable[str | None] = (), images: Sequence[str] = ()
) -> None:
    """`images` are the suffixes of the figures that the caller can write as well."""
    target = Path(path)
    if target.suffix.lower() not in (*_SUFFIXES, *images):
        others = ", ".join((*images, ".html", ".md"))
        raise InputError(f"cannot tell which report {path} should hold: end its name in {others} or .csv")
    if target.exists() and any(source and Path(source).exists() and target.samefile(source) for source in sources):
        raise InputError(f"the report would overwrite its own input, {path}: give it another name")
    check_writable(path)


def write(
    path: str | os.PathLike[str], title: str, document: Callable[[bool], list[Block]], rows: Iterable[Mapping[str, Any]]
) -> None:
    """`document(with_plots)` gives the blocks of a page, and `rows` those of a spreadsheet."""
    check_destination(path)
    match Path(path).suffix.lower():
        case ".csv":
            text = spreadsheet.render(rows)
        case ".md":
            text = markdown.render([Heading(title, 1), *document(False)])
        case _:
            text = page.render(title, document(_can_plot()))
    with replacing(path) as file:
        file.write(text.encode())


def write_result(path: str, result: Result, history: Sequence[Result]) -> None:
    def document(with_plots: bool) -> list[Block]:
        return answers.document(result, of_result(result, history) if with_plots else [])

    name = result.problem.get("source") or result.problem["description"]
    row = {"problem": name, "method": result.method, "seed": result.seed, **flat(figures_of(result))}
    write(path, f"Count of {name}", document, [row])


def _can_plot() -> bool:
    try:
        import_extra("matplotlib", "plot", "The report has no plots. Drawing them")
    except InputError as error:
        warnings.warn(str(error), SplitcountWarning, stacklevel=4)
        return False
    return True
