"""`splitcount sample`."""

from __future__ import annotations

import contextlib
import sys
import warnings
from typing import Any, BinaryIO

import click

from splitcount._cli import exits, options, terminal
from splitcount._jobs.sample import sample as sample_in_memory
from splitcount._jobs.sample import stream
from splitcount._model.errors import SamplingError, SplitcountWarning
from splitcount._reports.atomic import replacing, salvage_path
from splitcount._reports.draws import encode


@click.command(short_help="Draw near-uniform solutions.")
@options.one_problem
@click.option("-n", "n", type=int, required=True, metavar="N", help="How many to draw.")
@options.running
@click.option("--json", is_flag=True, help="Print each draw as a JSON array on a line.")
@click.option("--output", metavar="FILE", help="Write the draws here. It is replaced only by a whole sample.")
def sample(n: int, json: bool, output: str | None, **rest: Any) -> int:
    """Draw near-uniform, near-independent solutions of the problem in FILE, or in standard input for -."""

    output = None if output == "-" else output
    with warnings.catch_warnings(record=True) as doubts:
        problem = options.take_problem(rest)
    for note in problem._notes:
        terminal.remark(f"{'Warning' if any(note in str(doubt.message) for doubt in doubts) else 'Note'}: {note}")
    shares_terminal = output is None and sys.stdout.isatty()
    defaults = sample_in_memory.__kwdefaults__ or {}
    batches = stream(problem, n, **defaults | options.given(rest) | {"progress": False if shares_terminal else None})

    destination: contextlib.AbstractContextManager[BinaryIO]
    destination = contextlib.nullcontext(sys.stdout.buffer) if output is None else replacing(output, SamplingError)
    written = 0
    with warnings.catch_warnings(record=True) as caught:
        try:
            with destination as file, contextlib.closing(batches):  # type: ignore[type-var]
                for batch in batches:
                    file.writelines(encode(problem, batch, json=json))
                    file.flush()
                    written += len(batch)
        except SamplingError:
            if written and output is not None and salvage_path(output).exists():
                terminal.remark(f"The {written:,} draws that were made are in {salvage_path(output)}")
            raise
        finally:
            for warning in caught:
                terminal.remark(f"Warning: {warning.message}")
    return exits.IN_DOUBT if any(warning.category is SplitcountWarning for warning in caught) else exits.TRUSTED
