"""The `splitcount` command. A subcommand's module loads only when it runs."""

from __future__ import annotations

import gc
import os
import sys
from typing import NoReturn

import click

from splitcount._cli import exits, terminal
from splitcount._cli.commands import splitcount


def main() -> NoReturn:
    exits.catch_sigterm()
    terminal.prepare()
    # On a small file, the time goes to BLAS's threads, which nothing here needs, and to the garbage collector's passes
    # over modules as they load and as Python exits.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(100_000)
    code = exits.code_of(_run)
    gc.freeze()
    sys.exit(code)


def _run() -> int:
    # Click's own `main` would turn Ctrl-C and a closed pipe into exit code 1.
    try:
        with splitcount.make_context("splitcount", sys.argv[1:]) as context:
            return int(splitcount.invoke(context))
    except click.exceptions.Exit as done:
        return done.exit_code
    except click.ClickException as error:
        error.show()
        return exits.BAD_INPUT
