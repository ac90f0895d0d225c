"""`splitcount sample`."""

from __future__ import annotations

import contextlib
import sys
import warnings
from collections.abc import Iterable
from functools import partial
from typing import Any, BinaryIO

import click

from splitcount._cli import exits, options, terminal
from splitcount._jobs.sample import sample as sample_in_memory
from splitcount._jobs.sample import stream
from splitcount._model.errors import InputError, SamplingError, SplitcountWarning
from splitcount._model.problem import Problem
from splitcount._reports import labelled_draws
from splitcount._reports.atomic import replacing, salvage_path
from splitcount._reports.draws import encode

_CUT_SHORT = (SamplingError, KeyboardInterrupt)


@click.command(short_help="Draw near-uniform solutions.")
@options.one_problem
@options.conditions
@click.option("-n", "n", type=int, required=True, metavar="N", help="How many to draw.")
@options.running
@click.option("--json", is_flag=True, help="Print each draw as a JSON array on a line.")
@click.option("--labels", is_flag=True, help="Write the file's own names of the rows, columns, nodes or variables.")
@click.option("--output", metavar="FILE", help="Write the draws here. It is replaced only by a whole sample.")
def sample(n: int, json: bool, labels: bool, output: str | None, **rest: Any) -> int:
    """Draw near-uniform, near-independent solutions of the problem in FILE, or in standard input for -."""

    output = None if output == "-" else output
    with warnings.catch_warnings(record=True) as doubts:
        problem = options.take_conditions(rest, options.take_problem(rest))
    encoder = _with_names(problem, json) if labels else partial(encode, problem, json=json)
    for note in problem._notes:
        terminal.remark(f"{'Warning' if any(note in str(doubt.message) for doubt in doubts) else 'Note'}: {note}")
    shares_terminal = output is None and sys.stdout.isatty()
    defaults = {name: value for name, value in (sample_in_memory.__kwdefaults__ or {}).items() if name != "given"}
    batches = stream(problem, n, **defaults | options.given(rest) | {"progress": False if shares_terminal else None})

    destination: contextlib.AbstractContextManager[BinaryIO]
    destination = contextlib.nullcontext(sys.stdout.buffer) if output is None else replacing(output, _CUT_SHORT)
    written = 0
    with warnings.catch_warnings(record=True) as caught:
        try:
            with destination as file, contextlib.closing(batches):  # type: ignore[type-var]
                for batch in batches:
                    _write_whole(file, encoder(batch), is_ours=output is not None)
                    written += len(batch)
        except _CUT_SHORT:
            if written and output is not None and salvage_path(output).exists():
                terminal.remark(f"The {written:,} draws that were made are in {salvage_path(output)}")
            raise
        finally:
            for warning in caught:
                terminal.remark(f"Warning: {warning.message}")
    return exits.IN_DOUBT if any(warning.category is SplitcountWarning for warning in caught) else exits.TRUSTED


def _with_names(problem: Problem, json: bool) -> labelled_draws.Encoder:
    if (variables := problem._column_names()) is not None:
        return labelled_draws.of_variables(*variables, json=json)
    match problem._labels:
        case (nodes,):
            return labelled_draws.of_networks(nodes, json=json)
        case (rows, columns):
            return labelled_draws.of_tables(rows, columns, json=json)
    raise InputError(
        f"--labels needs a file that names its rows, columns, nodes or variables, and "
        f"{problem._source or 'a list of sums'} does not. "
        "Leave it out, or give --header or --row-names if a table's names were taken for data"
    )


def _write_whole(file: BinaryIO, pieces: Iterable[bytes], *, is_ours: bool) -> None:
    """An interrupt must not leave half a draw in a file that is kept."""
    start = file.tell() if is_ours and file.seekable() else None
    try:
        file.writelines(pieces)
        file.flush()
    except KeyboardInterrupt:
        if start is not None and file.tell() > start:
            file.truncate(start)
        raise
