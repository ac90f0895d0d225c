"""The course of one test: its draws, and then the splitting of the p-values that they leave imprecise."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

from splitcount import _core
from splitcount._estimation.replicates import Goal
from splitcount._jobs.batches import MOST_DRAWS
from splitcount._jobs.null_draws import ONE_MEMBER, Settings, mixing_doubts
from splitcount._jobs.null_tails import TailRun
from splitcount._jobs.null_values import AIMED_CHAIN, drawer
from splitcount._jobs.options import start_control
from splitcount._jobs.progress import Progress, Watcher, watch
from splitcount._model.checks import real_number, shown, whole_number
from splitcount._model.errors import InputError, SamplingError
from splitcount._nulls import named
from splitcount._nulls.chains import TAILS_STREAM, Chains, null_of
from splitcount._nulls.corrections import floor_notes, spoilt_notes
from splitcount._nulls.functions import Function
from splitcount._nulls.keeps import VOLUME_TEST
from splitcount._nulls.observed import Observed
from splitcount._nulls.refinement import CONFIDENCE, Refinement
from splitcount._nulls.result import NullTest
from splitcount._nulls.tally import ALTERNATIVES, Tally

_CONSTANT = "The statistic was the same in every draw, so there is no effect size."
_SLOW = (
    "Splitting calls the statistic's function after every few moves, on one thread. A named statistic is far faster."
)
_FIRST_DRAWS = 9 * AIMED_CHAIN
"""With `rel_error`, these show whether more draws could settle any p-value."""


class Question(NamedTuple):
    statistic: str | Callable[[Any], Any]
    n: int
    alternative: str
    among: Any
    rel_error: float | None

    @classmethod
    def checked(cls, statistic: Any, n: object, alternative: object, among: Any, rel_error: object) -> Question:
        usual = "two-sided"
        if isinstance(statistic, str):
            statistic = named.spelling(statistic)
            usual = named.NAMES[statistic].alternative if statistic in named.NAMES else usual
        elif callable(statistic):
            named.refuse_among("a function", among)
        else:
            raise InputError(f"statistic must be a name or a function, not {shown(statistic)}")
        alternative = usual if alternative is None else alternative
        if not isinstance(alternative, str) or alternative not in ALTERNATIVES:
            raise InputError(f"alternative must be one of {', '.join(ALTERNATIVES)}, not {shown(alternative)}")
        error = None if rel_error is None else real_number("rel_error", rel_error, 0, 1)
        return cls(statistic, whole_number("n", n, 1, MOST_DRAWS), alternative, among, error)


def run_test(
    observed: Observed, question: Question, settings: Settings, progress: Progress
) -> tuple[NullTest, list[str]]:
    """The test, and those of its notes that are reasons to doubt it."""
    with watch(progress) as watcher:
        control, run = start_control(settings.threads, settings.time_limit, watcher), None
        try:
            watcher.update("preparing")
            run = _Run(observed, question, settings, control, watcher)
            run.draw()
            run.split()
        except _core.OutOfTime:
            if run is None or not run.tally.n:
                raise SamplingError(settings.out_of_time(0, question.n)) from None
            run.doubts.append(f"The time limit of {settings.time_limit:g} s ran out after {run.done_so_far()}.")
        except KeyboardInterrupt as interrupt:
            interrupt.partial = None  # type: ignore[attr-defined]
            if run is not None and run.tally.n:
                run.doubts.append(f"Interrupted after {run.done_so_far()}.")
                interrupt.partial = run.result()[0]  # type: ignore[attr-defined]
            raise
    return run.result()


class _Run:
    def __init__(
        self, observed: Observed, question: Question, settings: Settings, control: _core.Control, watcher: Watcher
    ) -> None:
        self._observed, self._question, self._settings = observed, question, settings
        self._control, self._watcher, self._key = control, watcher, _core.Key(settings.seed).child(TAILS_STREAM)
        self._statistic = statistic = (
            named.Named(question.statistic, observed, question.among, control)
            if isinstance(question.statistic, str)
            else Function(question.statistic, observed)
        )
        self.tally = Tally(statistic.observed, question.alternative, question.n, statistic.slack)
        self._chains = self._start()
        self._null = null_of(self._chains, control)
        self._refinement: Refinement | None = None
        self.doubts = mixing_doubts(self._null, is_valid=not question.rel_error)

    def draw(self) -> None:
        n, values_of = (
            self._question.n,
            drawer(self._chains, self._statistic, bool(self._question.rel_error), self._control),
        )
        for draws in range(min(n, _FIRST_DRAWS)), range(_FIRST_DRAWS, n):
            for values in values_of(draws):
                self.tally.add(values)
                self._watcher.update_draws(self.tally.n, n)
            if self._question.rel_error and self._refine().is_at_the_floor():
                return

    def split(self) -> None:
        if not self._question.rel_error or not self._null.rounds:
            return
        self._refinement = refinement = self._refine()
        places = refinement.unsettled()
        for done, place in enumerate(places):
            self._watcher.update_tally("splitting", done, len(places))
            self._split(refinement, place, done, len(places))
            if refinement.took_the_larger_side(place):
                refinement.turn(place)
                self._split(refinement, place, done, len(places))

    def done_so_far(self) -> str:
        if self._refinement is None:
            return f"{self.tally.n:,} of {self._question.n:,} draws"
        return self._refinement.done_so_far()

    def result(self) -> tuple[NullTest, list[str]]:
        observed, alternative, rounds = self._observed, self._question.alternative, self._null.rounds
        if self._question.rel_error:
            refinement = self._refinement or self._refine()
            figures, precision = refinement.outcome(is_only_member=not rounds, mixes=self._null.mixes)
            doubts = self.doubts + refinement.doubts(self._statistic.labels)
            remarks = [_SLOW] * bool(refinement.refined and self._statistic.named is None)
        else:
            figures, precision, doubts = self.tally.figures(self.tally.sums()), None, self.doubts
            remarks = floor_notes(figures.pvalue, figures.qvalue, self.tally.n, alternative) if rounds else []
        notes = [VOLUME_TEST] * (observed.keep == "counts") + [*observed.notes, *observed.remarks]
        notes += [_CONSTANT] * bool((figures.null_sd == 0).all()) if rounds else [ONE_MEMBER]
        notes += self._statistic.notes(alternative) + spoilt_notes(figures.pvalue)
        return NullTest(
            _figures=figures,
            _labels=self._statistic.labels,
            _precision=precision,
            null_distribution=self.tally.distribution(),
            n=self.tally.n,
            statistic_name=self._statistic.name,
            alternative=alternative,
            keep=observed.keep,
            rounds=rounds,
            seed=self._settings.seed,
            problem={"kind": observed.kind, "description": observed.description, "source": observed.source},
            notes=(*notes, *remarks, *doubts),
        ), doubts

    def _start(self) -> Chains:
        """An estimate needs chains that mix, so `rounds` can only lengthen its pilot's."""
        chains = Chains(self._observed, self._settings.rounds, self._settings.seed, self._statistic.named)
        if self._question.rel_error and chains.rounds:
            piloted = replace(chains, rounds=None)
            if null_of(piloted, self._control).rounds >= chains.rounds:
                return piloted
        return chains

    def _split(self, refinement: Refinement, place: int, done: int, total: int) -> None:
        tail = refinement.tail(place, drifts=self._statistic.named is not None)
        if isinstance(self._statistic, Function):
            tail = tail._replace(function=self._statistic.one_value(place))
        goal, key = Goal(refinement.rel_error, CONFIDENCE), self._key.child(place)
        run = TailRun(self._chains, tail, goal, key.child(tail.sign > 0), self._control)
        try:
            run.pursue(lambda share: self._watcher.update("splitting", (done + min(share, 1)) / total))
        finally:
            refinement.refined[place] = run.so_far()

    def _refine(self) -> Refinement:
        sums, question = self.tally.sums(), self._question
        return Refinement(self.tally.figures(sums), sums, question.alternative, question.rel_error or 0.0)
