"""What `randomize` and `null_test` share: their checked options, and the chains of a null model."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from splitcount import _core
from splitcount._jobs.batches import by_the_clock
from splitcount._jobs.options import MOST_THREADS, checked_seed, checked_time_limit
from splitcount._model.checks import whole_number
from splitcount._nulls.observed import Entries, Observed

ONE_MEMBER = "The null has one member: nothing else has these sums, so every draw equals the data."
_MOST_ROUNDS = 10**9


@dataclass(frozen=True)
class Settings:
    seed: int
    threads: int | None
    time_limit: float | None
    rounds: int | None

    @classmethod
    def checked(cls, seed: object, threads: object, time_limit: object, rounds: object) -> Settings:
        return cls(
            checked_seed(seed),
            None if threads is None else whole_number("threads", threads, 1, MOST_THREADS),
            checked_time_limit(time_limit),
            None if rounds is None else whole_number("rounds", rounds, 1, _MOST_ROUNDS),
        )

    def out_of_time(self, made: int, n: int) -> str:
        return f"The time limit of {self.time_limit:g} s ran out after {made:,} of {n:,} draws."


def start_null(observed: Observed, settings: Settings, control: _core.Control) -> _core.Null:
    return _core.Null(observed, settings.rounds, _core.Key(settings.seed), control)


def mixing_doubts(null: _core.Null, is_valid: bool = True) -> list[str]:
    doubt = f"The chain still remembered its past after {null.rounds:,} rounds, so the draws may be too like the data. "
    if is_valid:
        doubt += "A p-value from them is valid, but may miss an effect, and their mean and spread may be off."
    else:
        doubt += "An estimate that starts from them may be far out. Try more rounds, or test without rel_error."
    return [] if null.mixes else [doubt]


def batches(null: _core.Null, observed: Observed, draws: range, control: _core.Control) -> Iterator[list[Entries]]:
    first = draws.start
    for size in by_the_clock(len(draws), observed.draw_bytes, control):
        yield null.entries(first, size, control)
        first += size
