"""Work that runs side by side ends as it would have on one thread."""

import math
import threading

import pytest
import splitcount as sc
from instances import random_3sat
from splitcount._core import Control, OutOfTime
from splitcount._estimation.errands import Errands
from splitcount._estimation.rounds import Rounds
from splitcount._kinds.formula.part import Formula

HARD = sc.CNF(random_3sat(300, 900))


def count_hard(control):
    return Formula(HARD.variables, HARD._literals).count_exactly(None, control)


def test_on_one_thread_an_errand_waits_to_be_asked_for():
    done = []
    with Errands(Control(1)) as errands:
        _, second = errands.start(done.append, 1), errands.start(done.append, 2)
        second()
    assert done == [2]


def test_on_two_threads_errands_run_at_once():
    meeting = threading.Barrier(2, timeout=30)
    with Errands(Control(2)) as errands:
        places = [errands.start(meeting.wait) for _ in range(2)]
        assert sorted(place() for place in places) == [0, 1]


@pytest.mark.parametrize("threads", [1, 2])
def test_an_errands_error_reaches_whoever_asks(threads):
    with Errands(Control(threads)) as errands, pytest.raises(ZeroDivisionError):
        errands.start(divmod, 1, 0)()


def test_an_interrupt_ends_the_errands_under_way():
    control, has_begun, endings = Control(2), threading.Event(), []

    def endless():
        has_begun.set()
        with pytest.raises(OutOfTime):
            count_hard(control)
        endings.append("stopped")

    with pytest.raises(KeyboardInterrupt), Errands(control) as errands:
        errands.start(endless)
        has_begun.wait()
        raise KeyboardInterrupt
    assert endings == ["stopped"]


@pytest.mark.parametrize("threads", [1, 2])
def test_an_exact_count_within_its_budget_beats_an_estimate_that_ends_first(threads, monkeypatch):
    """The counter's second turn succeeds, but on two threads only once the estimate is ready."""
    has_converged, converge, turns = threading.Event(), Rounds.converge, []

    def noting(rounds, estimator):
        outcome = converge(rounds, estimator)
        has_converged.set()
        return outcome

    def late_count(part, budget, control):
        turns.append(budget)
        return 7 if len(turns) > 1 and (threads == 1 or has_converged.wait(60)) else None

    monkeypatch.setattr(Rounds, "converge", noting)
    monkeypatch.setattr(Formula, "count_exactly", late_count)
    monkeypatch.setattr("splitcount._kinds.formula.kind.Formulas.challenge", None)
    result = sc.count(sc.CNF(random_3sat(200, 700)), rel_error=0.015, seed=1, threads=threads)
    assert result.status == "exact" and math.log2(result.count / 7).is_integer()
    assert has_converged.is_set() == (threads == 2)
