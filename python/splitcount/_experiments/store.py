"""The runs that an experiment has done, and the file that keeps them."""

from __future__ import annotations

import os
import warnings
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import partial

from splitcount._experiments import lines
from splitcount._experiments.records import Run
from splitcount._model.amounts import Amount
from splitcount._model.errors import SplitcountWarning
from splitcount._model.wording import plural
from splitcount._workers.journal import LONGEST_HEADER, Journal, opened


@dataclass
class Contents:
    seed: int
    runs: dict[str, dict[int, Run]] = field(default_factory=dict)
    """By the series' key, and then by number."""
    true_counts: dict[str, Amount] = field(default_factory=dict)
    """By the problem's hash."""

    def add(self, run: Run) -> None:
        """The first result of a run stands. A failure stands until the next try."""
        series = self.runs.setdefault(run._series.key, {})
        if run.number not in series or series[run.number]._figures is None:
            series[run.number] = run

    def numbers_done(self, key: str, most: int) -> set[int]:
        return {number for number, run in self.runs.get(key, {}).items() if run._figures and 1 <= number <= most}


def load(path: str | os.PathLike[str]) -> Contents:
    """Needs no lock: a line that is still being written looks torn."""
    with opened(path, "store", "rb", buffering=1 << 20) as file:
        contents = Contents(lines.seed_in_header(file.readline(LONGEST_HEADER), path))
        parser, damaged = lines.Parser(), 0
        for line in file:
            entry = parser.parse(line)
            if isinstance(entry, Run):
                contents.add(entry)
            elif entry is not None:
                contents.true_counts[entry.problem_hash] = entry.value
            elif line.strip():
                damaged += 1
    if damaged:
        warnings.warn(f"{path}: skipped {plural(damaged, 'torn or damaged line')}", SplitcountWarning, stacklevel=3)
    return contents


class Ledger:
    """The runs so far: in memory, and in the store if there is one."""

    def __init__(self, path: str | os.PathLike[str] | None, seed: int) -> None:
        """`seed` is for a new store."""
        check = partial(lines.seed_in_header, path=path)
        self._writer = None if path is None else Journal(path, "store", lines.header(seed), check)
        self.contents = Contents(seed) if path is None else load(path)

    def add(self, run: Run) -> None:
        if self._writer is not None:
            self._writer.append(lines.of_run(run))
        self.contents.add(run)

    def add_true_counts(self, true_counts: Mapping[str, Amount]) -> None:
        for problem_hash, value in true_counts.items():
            if self._writer is not None and self.contents.true_counts.get(problem_hash) != value:
                self._writer.append(lines.of_true_count(lines.TrueCount(problem_hash, value)))
            self.contents.true_counts[problem_hash] = value

    def close(self) -> None:
        if self._writer is not None:
            self._writer.close()
