"""The group of subcommands."""

from __future__ import annotations

import importlib

import click

from splitcount._core import VERSION

_HOMES = {
    "count": "count",
    "experiment": "experiment",
    "marginals": "marginals",
    "report": "experiment",
    "sample": "sample",
    "test": "test",
}


class _LazyGroup(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_HOMES)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _HOMES:
            return None
        command: click.Command = getattr(importlib.import_module(f"{__package__}.{_HOMES[cmd_name]}"), cmd_name)
        return command


@click.group(cls=_LazyGroup, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(VERSION, message="splitcount %(version)s")
def splitcount() -> None:
    """Count and sample the models of a formula, graphs with given degrees, tables with given margins, and the
    integer points of a linear system. Test a table or a network against its null model.

    Exit codes: 0 for an exact or converged answer, 3 for one in doubt, 2 for bad input.
    """
