"""The group of subcommands."""

from __future__ import annotations

import click

from .._core import VERSION
from .count import count
from .experiment import experiment, report
from .sample import sample


@click.group(commands=[count, sample, experiment, report], context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(VERSION, message="splitcount %(version)s")
def splitcount() -> None:
    """Count and sample the models of a formula, graphs with given degrees, 0/1 tables with given margins, and the
    integer points of a linear system.

    Exit codes: 0 for an exact or converged answer, 3 for one in doubt, 2 for bad input.
    """
