"""How the command ends: an exit code and at most one line, whatever went wrong outside it."""

from __future__ import annotations

import os
import signal
import sys
from collections.abc import Callable
from typing import NoReturn

from splitcount._cli import terminal
from splitcount._model.errors import InputError, SamplingError

TRUSTED = 0
SYSTEM_FAILURE = 1
BAD_INPUT = 2
IN_DOUBT = 3
INTERRUPTED = 130
CLOSED_PIPE = 141
TERMINATED = 143


class ReadTooLong(BaseException):
    """Not an Exception, which a reader would take for damage to the file."""


class Terminated(KeyboardInterrupt):
    """SIGTERM, which unwinds as Ctrl-C does."""


def catch_sigterm() -> None:
    def terminate(*_: object) -> NoReturn:
        signal.signal(signal.SIGTERM, signal.SIG_IGN)  # `timeout` sends a second, which must not cut off the answer
        raise Terminated

    signal.signal(signal.SIGTERM, terminate)


def code_of(command: Callable[[], int]) -> int:
    try:
        code = command()
        sys.stdout.flush()
        return code
    except KeyboardInterrupt as interrupt:
        terminated = isinstance(interrupt, Terminated)
        return _fail("Terminated", TERMINATED) if terminated else _fail("Interrupted", INTERRUPTED)
    except InputError as error:
        return _fail(f"Error: {error}", BAD_INPUT)
    except (SamplingError, ReadTooLong) as error:
        return _fail(f"Error: {error}", IN_DOUBT)
    except BrokenPipeError:
        return _fail(None, CLOSED_PIPE)
    except OSError as error:
        return _fail(f"Error: {error}", SYSTEM_FAILURE)
    except MemoryError:
        return _fail("Error: out of memory", SYSTEM_FAILURE)


def _fail(message: str | None, code: int) -> int:
    if message is not None:
        terminal.remark(message)
    # Python flushes standard output once more as it exits, which would complain again or wait on a stalled reader.
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return code
