"""`count` as a caller meets it: seeds, limits, interrupts, arguments and `auto`."""

import _thread
import dataclasses
import math
import multiprocessing
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
import splitcount as sc
from commands import random_clauses
from instances import random_3sat
from splitcount._core import instruction_sets

FORMULA = sc.CNF(random_clauses(120, 300))
TABLE = sc.Margins([3, 3, 2, 2, 2, 1, 1], [3, 2, 2, 2, 2, 2, 1])
GRAPH = sc.DegreeSequence([3, 3, 2, 2, 2, 2, 1, 1])


def timeless(result):
    return dataclasses.replace(result, seconds=0)


@pytest.mark.parametrize(
    ("problem", "method"),
    [
        (FORMULA, "auto"),
        (GRAPH, "splitting"),
        (TABLE, "classic"),
        (TABLE, "capture-recapture"),
        (TABLE, "extended-capture-recapture"),
        (GRAPH, "monte-carlo"),
        (TABLE, "importance"),
    ],
)
def test_one_seed_gives_one_result_on_any_threads_and_instruction_set(problem, method, monkeypatch):
    first = timeless(sc.count(problem, method, seed=7, threads=1))
    for threads, name in zip((2, 5, 1), reversed(instruction_sets()), strict=False):
        monkeypatch.setenv("SPLITCOUNT_SIMD", name)
        assert timeless(sc.count(problem, method, seed=7, threads=threads)) == first
    assert sc.count(problem, method, seed=8).details != first.details


def test_a_drawn_seed_is_reported():
    result = sc.count(TABLE, "splitting")
    assert timeless(sc.count(TABLE, "splitting", seed=result.seed)) == timeless(result)


def test_levels_descend_to_the_count():
    result = sc.count(FORMULA, "splitting", seed=1)
    levels = [level["level"] for level in result.levels]
    assert levels == sorted(set(levels), reverse=True) and levels[-1] == 0
    assert levels[0] - levels[1] > 1
    assert result.levels[-1]["log10_size"] == pytest.approx(result.log10_count, abs=0.01)
    assert result.log10_lower_bound < result.log10_interval[0] < result.log10_count < result.log10_interval[1]


def test_fixed_replicates_say_whether_they_were_enough():
    assert sc.count(TABLE, "splitting", replicates=12, rel_error=0.2, seed=1).status == "converged"
    with pytest.warns(sc.SplitcountWarning, match="imprecise"):
        result = sc.count(TABLE, "splitting", replicates=12, rel_error=1e-4, seed=1)
    assert (result.status, result.replicates) == ("imprecise", 12)


def test_the_time_limit_gives_what_there_is():
    with pytest.warns(sc.SplitcountWarning, match="time limit"):
        assert sc.count(FORMULA, "splitting", time_limit=1e-9).status == "no-solution-found"
    with pytest.warns(sc.SplitcountWarning, match="time limit"):
        result = sc.count(TABLE, "splitting", rel_error=1e-7, time_limit=1, seed=1)
    assert result.status == "imprecise" and result.rel_error > 1e-7


def test_an_interrupt_carries_the_result_so_far():
    timer = threading.Timer(0.05, _thread.interrupt_main)

    def interrupt_soon(result):
        if timer.ident is None:
            timer.start()

    with pytest.raises(KeyboardInterrupt) as caught:
        sc.count(FORMULA, "splitting", rel_error=1e-6, seed=1, progress=interrupt_soon)
    assert caught.value.partial.status == "imprecise" and caught.value.partial.count > 0


def count_of_table(seed):
    return sc.count(TABLE, "splitting", seed=seed).log10_count


@pytest.mark.skipif(sys.platform == "win32", reason="no fork")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_count_works_from_threads_and_after_fork():
    expected = [count_of_table(seed) for seed in range(4)]
    with ThreadPoolExecutor(4) as threads:
        assert list(threads.map(count_of_table, range(4))) == expected
    with multiprocessing.get_context("fork").Pool(2) as children:
        assert children.map_async(count_of_table, range(4)).get(300) == expected


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("confidence", 95),
        ("rel_error", math.nan),
        ("rel_error", 0),
        ("threads", 0),
        ("seed", -1),
        ("seed", 1.5),
        ("replicates", 0),
        ("time_limit", -1),
        ("time_limit", "soon"),
        ("method", "fastest"),
        ("method", "importance"),
        ("progress", "yes"),
        ("problem", "formula.cnf"),
    ],
)
def test_a_wrong_argument_is_named(name, value):
    with pytest.raises(sc.InputError, match=name):
        sc.count(**{"problem": FORMULA, name: value})


@pytest.mark.parametrize("settings", [sc.Splitting, sc.Classic])
def test_a_population_beyond_memory_is_refused(settings):
    with pytest.raises(sc.InputError, match="smaller population"):
        sc.count(FORMULA, settings(population=10**9), threads=64)


@pytest.mark.parametrize(
    ("problem", "rel_error", "method"),
    [
        (TABLE, 0.05, "exact"),
        (sc.DegreeSequence([1 + node % 9 for node in range(90)]), 0.05, "importance"),
        (FORMULA, 0.05, "splitting"),
    ],
)
def test_auto_names_its_method_and_its_reason(problem, rel_error, method):
    result = sc.count(problem, rel_error=rel_error, seed=1)
    assert result.method == method and f"auto chose {method}" in result.notes[-1]


@pytest.mark.parametrize("kind", [sc.Margins, sc.IntegerMargins])
def test_out_of_time_on_an_observed_table_is_not_no_solution(kind):
    table = [[(row * column) % 7 < 3 for column in range(300)] for row in range(200)]
    with pytest.warns(sc.SplitcountWarning, match="time limit"):
        result = sc.count(kind.of(table), time_limit=1e-9)
    assert (result.status, result.count, result.log10_lower_bound) == ("imprecise", None, 0)


@pytest.mark.parametrize(("variables", "clauses", "rel_error"), [(90, 330, 0.001), (200, 700, 0.1)])
def test_the_portfolio_ends_alike_on_any_threads(variables, clauses, rel_error):
    formula = sc.CNF(random_3sat(variables, clauses))
    results = [sc.count(formula, rel_error=rel_error, seed=1, threads=threads) for threads in (1, 3)]
    assert len({(result.method, result.log10_interval) for result in results}) == 1
    assert (results[0].method == "exact") == (rel_error < 0.01)
