import math
import multiprocessing
import statistics
import subprocess
import sys
import warnings
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from pickle import dumps, loads

import pytest
import splitcount as sc
from small_experiments import GRAPH, GRAPHS, TABLE, TABLES, estimates, small


class Remote(Executor):
    """Runs each task at once, from its pickle, and notes the pickle's size."""

    def __init__(self, before=lambda *arguments: None):
        self.sizes, self._before = [], before

    def submit(self, function, *arguments):
        data, future = dumps((function, arguments)), Future()
        self.sizes.append(len(data))
        try:
            self._before(*arguments)
            function, arguments = loads(data)
            future.set_result(function(*arguments))
        except Exception as error:
            future.set_exception(error)
        return future


def test_results_depend_on_neither_order_nor_executor():
    expected = estimates(small(jobs=2))
    assert len({seed for seed, _, _ in expected.values()}) == 6
    spawn = multiprocessing.get_context("spawn")
    with ThreadPoolExecutor(3) as threads, ProcessPoolExecutor(1, spawn) as processes:
        assert estimates(small([GRAPH, TABLE], executor=processes)) == expected
        more = small(methods=["exact", "importance"], runs=4, executor=threads)
        assert expected.items() <= estimates(more).items()
        assert not expected.items() & estimates(small(seed=2, executor=threads)).items()


def test_a_runs_seed_repeats_it():
    [run] = small([TABLE], runs=1, rel_error=0.02, executor=Remote())
    assert sc.count(TABLE, "importance", rel_error=0.02, seed=run.seed).log10_interval == run.result.log10_interval


def test_summaries_agree_with_plain_arithmetic():
    runs = small([TABLE], runs=12, confidence=0.5, true_counts={TABLE: TABLES}, executor=Remote())
    [summary] = runs.summaries
    counts = [10**run.result.log10_count for run in runs]
    re = statistics.stdev(counts) / statistics.mean(counts)
    seconds = statistics.mean(run.result.seconds for run in runs)
    covered = sum(low <= math.log10(TABLES) <= high for low, high in (run.result.log10_interval for run in runs))
    assert summary.mean == round(statistics.mean(counts))
    assert summary.re == pytest.approx(re)
    assert summary.time_to_1_percent == pytest.approx((re / 0.01) ** 2 * seconds)
    assert summary.bias == pytest.approx(statistics.mean(counts) / TABLES - 1)
    assert 0 < covered < 12
    assert summary.coverage == covered / 12
    assert runs.to_dataframe()["seed"].tolist() == [run.seed for run in runs]
    assert runs.to_dataframe(summary=True)["re"].tolist() == [summary.re]
    assert max(map(len, str(runs).splitlines())) <= 80


@pytest.mark.parametrize(
    ("problem", "count"), [(sc.DegreeSequence([1]), 0), (sc.CNF([], 20_000), 2**20_000)], ids=["0", "huge"]
)
def test_exact_counts_of_any_size_summarise(problem, count, tmp_path):
    small(problem, "auto", true_counts=[count], executor=Remote(), store=tmp_path / "s")
    runs = small(problem, "auto", executor=Remote(), store=tmp_path / "s")
    [summary] = runs.summaries
    assert (summary.mean, summary.re, summary.bias, summary.coverage) == (count, 0, 0, 1)
    runs.write_report(tmp_path / "report.html")


def test_a_failed_run_is_recorded_and_the_rest_go_on():
    formula = sc.CNF([[1, 2], [-1, 3]])
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        runs = small({"<b>": formula, "graph": GRAPH}, rel_error=1e-6, replicates=64, executor=Remote())
    assert [str(warning.message) for warning in caught] == ["6 of 6 runs did not converge: 3 failed, 3 imprecise"]
    assert runs[0].result is None
    assert "importance" in runs[0].error
    assert runs[0].error[:20] in str(runs)
    assert "<h2>&lt;b&gt;</h2>" in runs._repr_html_()


def test_ctrl_c_gives_the_runs_so_far():
    def interrupt(done, total):
        if done == 2:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt) as caught:
        small(progress=interrupt, executor=Remote())
    assert len(caught.value.partial) == 2


LARGE = sc.CNF([[v] for v in range(1, 20_001)], 20_003)


def test_a_large_problem_does_not_travel_with_each_run():
    executor = Remote()
    assert [run.result.count for run in small(LARGE, "auto", executor=executor)] == [8] * 3
    assert max(executor.sizes) < len(dumps(LARGE)) / 50


def test_a_large_problem_reaches_a_worker_that_shares_no_files():
    def hide_files(first, *_):
        if hasattr(first, "path"):
            first.path.unlink(missing_ok=True)

    other = sc.CNF(LARGE.clauses, 20_004)
    assert [run.result.count for run in small(other, "auto", executor=Remote(hide_files))] == [16] * 3


def test_a_script_needs_no_main_guard(tmp_path):
    script = tmp_path / "script.py"
    script.write_text("import splitcount as sc\nprint(len(sc.experiment(sc.DegreeSequence([1, 1]), runs=4, jobs=2)))")
    assert subprocess.run([sys.executable, script], capture_output=True, text=True, check=True).stdout == "4\n"


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"problems": []}, "problems"),
        ({"problems": [[1, 2]]}, "problems"),
        ({"methods": ["fast"]}, "method"),
        ({"methods": []}, "methods"),
        ({"runs": 0}, "runs"),
        ({"jobs": 0}, "jobs"),
        ({"seed": -1}, "seed"),
        ({"threads": 0}, "threads"),
        ({"confidence": 95}, "confidence"),
        ({"executor": "dask"}, "executor"),
        ({"executor": Remote(), "jobs": 2}, "not both"),
        ({"true_counts": [GRAPHS]}, "true_counts"),
        ({"true_counts": {"other.cnf": 1}}, "true_counts"),
        ({"true_counts": {GRAPH: -1}}, "true count"),
        ({"true_counts": {GRAPH: math.nan}}, "true count"),
    ],
)
def test_bad_arguments_are_refused_before_a_store_is_made(options, words, tmp_path):
    with pytest.raises(sc.InputError, match=words):
        small(store=tmp_path / "store", **options)
    assert not (tmp_path / "store").exists()
