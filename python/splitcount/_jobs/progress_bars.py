"""A progress bar for a terminal, a notebook or a log. None has a thread of its own, so `fork` stays safe."""

from __future__ import annotations

import html
import importlib
from typing import TYPE_CHECKING, Protocol

if TYPE_CHECKING:
    from rich.console import Console


class Bar(Protocol):
    period: float
    """Seconds between drawings."""

    def draw(self, phase: str, fraction: float | None, figures: str) -> None: ...

    def close(self) -> None: ...


def open_bar(in_notebook: bool) -> Bar:
    if in_notebook:
        return NotebookBar()
    from rich.console import Console

    console = Console(stderr=True)
    return TerminalBar(console) if console.is_interactive else LogBar(console)


class TerminalBar:
    period = 0.1

    def __init__(self, console: Console) -> None:
        from rich.live import Live

        self._live = Live(
            console=console, auto_refresh=False, transient=True, redirect_stdout=False, redirect_stderr=False
        )

    def draw(self, phase: str, fraction: float | None, figures: str) -> None:
        from rich.progress_bar import ProgressBar
        from rich.table import Table
        from rich.text import Text

        bar = ProgressBar(total=None if fraction is None else 1.0, completed=fraction or 0.0, width=24)
        line = Table.grid(padding=(0, 2))
        line.add_row(Text(phase, no_wrap=True), bar, Text(figures, no_wrap=True))
        self._live.start()
        self._live.update(line, refresh=True)

    def close(self) -> None:
        self._live.stop()


class LogBar:
    period = 5.0

    def __init__(self, console: Console) -> None:
        self._console = console

    def draw(self, phase: str, fraction: float | None, figures: str) -> None:
        self._console.out(f"{phase}{'' if fraction is None else f' {fraction:.0%}'}  {figures}", highlight=False)

    def close(self) -> None:
        pass


class NotebookBar:
    """Plain HTML in an updatable display, which needs no widgets."""

    period = 0.25

    def __init__(self) -> None:
        self._handle = importlib.import_module("IPython.display").display({"text/plain": ""}, raw=True, display_id=True)

    def draw(self, phase: str, fraction: float | None, figures: str) -> None:
        value = "" if fraction is None else f' value="{fraction:.3f}"'
        page = f"{html.escape(phase)} <progress{value}></progress> {html.escape(figures)}"
        self._handle.update({"text/html": page, "text/plain": f"{phase}  {figures}"}, raw=True)

    def close(self) -> None:
        self._handle.update({"text/plain": ""}, raw=True)
