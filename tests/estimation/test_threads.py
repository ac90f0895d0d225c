"""Work that runs side by side ends as it would have on one thread, and a stop has a reason."""

import dataclasses
import random
import threading
import time
from functools import partial

import pytest
import splitcount as sc
import traps
from instances import random_3sat
from splitcount._core import Cancelled, Control, OutOfTime
from splitcount._estimation.tasks import side_by_side
from splitcount._kinds.formula.part import Formula
from splitcount._model.counter import Counter

HARD = sc.CNF(random_3sat(300, 900))


def count_hard(control):
    return Formula(HARD.variables, HARD._literals).count_exactly(None, control)


def test_on_one_thread_the_tasks_after_a_success_are_skipped():
    done = []
    tasks = [partial(done.append, number) for number in range(4)]
    side_by_side(tasks, Control(1), until=lambda: 1 in done, here=partial(done.append, "here"))
    assert done == [0, 1]


def test_on_two_threads_tasks_run_at_once():
    meeting, places = threading.Barrier(2, timeout=30), []
    side_by_side([lambda: places.append(meeting.wait())] * 2, Control(2))
    assert sorted(places) == [0, 1]


@pytest.mark.parametrize("threads", [1, 2])
def test_a_tasks_error_reaches_the_caller(threads):
    with pytest.raises(ZeroDivisionError):
        side_by_side([partial(divmod, 1, 1), partial(divmod, 1, 0)], Control(threads))


def test_an_interrupt_cancels_the_tasks_under_way():
    control, has_begun, endings = Control(2), threading.Event(), []

    def endless():
        has_begun.set()
        with pytest.raises(Cancelled):
            count_hard(control)
        endings.append("cancelled")

    def interrupted():
        has_begun.wait()
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        side_by_side([endless], control, here=interrupted)
    assert endings == ["cancelled"]


def test_the_time_limit_is_another_reason():
    with pytest.raises(OutOfTime):
        count_hard(Control(2, 0.1))


def test_the_audit_waits_as_long_for_a_list_of_the_models_on_any_threads(monkeypatch):
    class Tiring(Counter):
        lists = True

        def advance(self, budget, control):
            time.sleep(0.01)  # so that on two threads the audit gets ahead of it
            self.has_given_up = budget > 3e8

    class Endless(Counter):
        def advance(self, budget, control):
            budgets.append(budget)

    monkeypatch.setattr(Formula, "counters", lambda *_, **__: [Tiring(), Endless()])
    last = []
    for threads in (1, 2):
        budgets = []
        assert sc.count(sc.CNF(random_3sat(20, 70), 20), seed=1, threads=threads).status == "converged"
        last.append(budgets[-1])
    assert last[0] == last[1] > 3e8


def test_a_tree_of_cases_is_the_same_on_any_threads(no_exact_count_of_the_whole):
    formula, _ = traps.two_camps(random.Random(0))
    one, three = (sc.count(formula, "stochastic-enumeration", rel_error=0.1, seed=1, threads=n) for n in (1, 3))
    assert "regions" in one.details and dataclasses.replace(one, seconds=0) == dataclasses.replace(three, seconds=0)
