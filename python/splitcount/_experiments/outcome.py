"""What `experiment` gives back."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, overload

from splitcount._experiments.document import document
from splitcount._experiments.records import Run, Series
from splitcount._experiments.store import Contents, load
from splitcount._experiments.summary import Summary, summarise
from splitcount._model.result_row import flat
from splitcount._reports import files, page, plain
from splitcount._reports.blocks import Block

if TYPE_CHECKING:
    from pandas import DataFrame

_SUMMARY_COLUMNS = ("estimates", "log10_mean", "re", "levels", "seconds", "time_to_1_percent", "bias", "coverage")


class Experiment(Sequence[Run]):
    """The runs in order of problem, method and number, with a summary for each method on each problem."""

    seed: int
    summaries: tuple[Summary, ...]

    def __init__(self, seed: int, series: Sequence[Series], contents: Contents, most_runs: int | None = None) -> None:
        self.seed = seed
        summaries = []
        for one, problem, method in zip(series, _problem_labels(series), _method_labels(series), strict=True):
            stored = contents.runs.get(one.key, {})
            if runs := [stored[number] for number in sorted(stored) if most_runs is None or number <= most_runs]:
                summaries.append(summarise(problem, method, runs, contents.true_counts.get(one.problem_hash)))
        self.summaries = tuple(summaries)
        self._runs = tuple(run for summary in summaries for run in summary.runs)

    def __len__(self) -> int:
        return len(self._runs)

    @overload
    def __getitem__(self, index: int) -> Run: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Run]: ...
    def __getitem__(self, index: int | slice) -> Run | Sequence[Run]:
        return self._runs[index]

    def to_dataframe(self, *, summary: bool = False) -> DataFrame:
        """A row for each run, or for each summary. Needs pandas."""
        try:
            import pandas as pd
        except ImportError as error:
            raise ImportError("to_dataframe needs pandas. Install it with pip install pandas") from error
        return pd.DataFrame(list(self._summary_rows() if summary else self._run_rows()))

    def write_report(self, path: str | os.PathLike[str]) -> None:
        """Write .html (one page, with plots), .md or .csv (a row for each run)."""
        files.write(path, "Experiment", self._document, self._run_rows())

    def _document(self, with_plots: bool = False) -> list[Block]:
        return document(self.summaries, self.seed, with_plots)

    def _run_rows(self) -> Iterator[dict[str, Any]]:
        for summary in self.summaries:
            for run in summary.runs:
                names = {"problem": summary.problem, "method": summary.method, "run": run.number, "seed": run.seed}
                yield {**names, **flat(run._figures), "threads": run.threads, "error": run.error}

    def _summary_rows(self) -> Iterator[dict[str, Any]]:
        for summary in self.summaries:
            names = {"problem": summary.problem, "method": summary.method, "runs": len(summary.runs)}
            yield names | {column: getattr(summary, column) for column in _SUMMARY_COLUMNS}

    def __repr__(self) -> str:
        return plain.render(self._document(), 80)

    def _repr_html_(self) -> str:
        return page.fragment(self._document())


def open_store(path: str | os.PathLike[str]) -> Experiment:
    """Every run in a store. Runs start in order but end in any, so the series are sorted by name."""
    contents = load(path)
    series = [next(iter(runs.values()))._series for runs in contents.runs.values()]
    return Experiment(contents.seed, sorted(series, key=lambda one: (one.name, one.key)), contents)


def _problem_labels(series: Sequence[Series]) -> list[str]:
    """Two problems with one name are told apart by their hashes."""
    namesakes = Counter(name for name, _ in {(one.name, one.problem_hash) for one in series})
    return [one.name if namesakes[one.name] == 1 else f"{one.name} [{one.problem_hash[:8]}]" for one in series]


def _method_labels(series: Sequence[Series]) -> list[str]:
    """A store may hold one method under several options or seeds. A label names those that differ."""
    rivals: dict[tuple[str, str], list[Mapping[str, Any]]] = {}
    for one in series:
        rivals.setdefault((one.problem_hash, _call(one.method, one.settings)), []).append(_circumstances(one))
    labels = []
    for one in series:
        others = rivals[one.problem_hash, _call(one.method, one.settings)]
        telling = {name: value for name, value in _circumstances(one).items() if _varies(name, others)}
        labels.append(_call(one.method, {**one.settings, **telling}))
    return labels


def _circumstances(series: Series) -> dict[str, Any]:
    return {**series.options, "seed": series.experiment_seed}


def _varies(name: str, records: Iterable[Mapping[str, Any]]) -> bool:
    return len({repr(record.get(name)) for record in records}) > 1


def _call(method: str, arguments: Mapping[str, Any]) -> str:
    listed = ", ".join(f"{name}={value}" for name, value in arguments.items())
    return f"{method} ({listed})" if listed else method
