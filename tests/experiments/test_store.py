import json
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
import splitcount as sc
from small_experiments import GRAPH, TABLE, TABLES, estimates, small
from splitcount._experiments import store as stores
from splitcount._experiments.outcome import open_store

FIXTURES = Path(__file__).parents[1] / "fixtures"


class Counting(ThreadPoolExecutor):
    submitted = 0

    def submit(self, *arguments):
        self.submitted += 1
        return super().submit(*arguments)


@pytest.fixture
def store(tmp_path):
    return tmp_path / "runs.jsonl"


def resume(store, **options):
    """The experiment, and how many runs it had to do."""
    with Counting(1) as executor:
        return small(store=store, executor=executor, **options), executor.submitted


def test_only_missing_runs_are_done(store):
    first, done = resume(store, seed=None)
    assert done == 6
    before = store.read_bytes()
    again, done = resume(store, seed=None, problems={"renamed": GRAPH, "copy": GRAPH, "table": TABLE})
    assert (done, again.seed, estimates(again), store.read_bytes()) == (0, first.seed, estimates(first), before)
    assert resume(store, seed=None, runs=5)[1] == 4
    assert len(resume(store, seed=None, runs=2)[0]) == 4
    assert store.read_bytes().startswith(before)


def test_other_options_are_other_runs_and_a_report_tells_them_apart(store):
    for options in ({}, {"rel_error": 0.1}, {"seed": 2}):
        assert resume(store, problems=[TABLE], **options)[1] == 3
    assert {summary.method for summary in open_store(store).summaries} == {
        "importance (rel_error=0.05, seed=1)",
        "importance (rel_error=0.1, seed=1)",
        "importance (rel_error=0.05, seed=2)",
    }


def test_a_failed_run_is_tried_again(store):
    with ThreadPoolExecutor(1) as closed:
        pass
    with pytest.warns(sc.SplitcountWarning, match="6 failed"):
        small(store=store, executor=closed)
    assert "shutdown" in open_store(store)[0].error
    assert resume(store)[1] == 6
    assert {run.status for run in open_store(store)} == {"converged"}


@pytest.mark.filterwarnings("ignore::splitcount.SplitcountWarning")
def test_a_store_cut_anywhere_keeps_just_its_whole_runs(store):
    resume(store, problems=[TABLE], runs=2)
    whole = store.read_bytes()
    header_end, *run_ends = (place for place, byte in enumerate(whole) if byte == ord("\n"))
    for length in {*range(header_end, len(whole), 17), *range(run_ends[0] - 250, run_ends[0] + 20)}:
        store.write_bytes(whole[:length])
        kept = sum(map(len, stores.load(store).runs.values()))
        assert kept == sum(end <= length for end in run_ends)


@pytest.mark.filterwarnings("ignore::splitcount.SplitcountWarning")
@pytest.mark.parametrize(("length", "redone"), [(0, 6), (9, 6), (55, 6), (56, 6), (300, 6), (-2, 1), (-1, 0)])
def test_a_torn_store_ends_as_an_uninterrupted_one(store, length, redone):
    expected = estimates(resume(store)[0])
    store.write_bytes(store.read_bytes()[:length])
    resumed, done = resume(store)
    assert (done, estimates(resumed), estimates(open_store(store))) == (redone, expected, expected)


def test_damage_is_skipped_with_a_warning(store):
    resume(store)
    header, first, *rest = store.read_bytes().splitlines(keepends=True)
    zeroed = first[:40] + bytes(20) + first[60:]
    store.write_bytes(b"".join([header, zeroed, b"\xff\n", b"[1]\n", b'{"true_count":3}\n', *rest]))
    with pytest.warns(sc.SplitcountWarning, match="skipped 4"):
        assert resume(store)[1] == 1


def test_a_store_that_another_tool_rewrote_still_opens(store):
    expected = estimates(resume(store, true_counts={TABLE: TABLES})[0])
    store.write_text("".join(json.dumps(json.loads(line), sort_keys=True) + "\r\n" for line in store.open()))
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert estimates(open_store(store)) == expected


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"p cnf 1 1\n1 0\n", "not a splitcount store"),
        (b'{"degrees": [1, 1]}', "not a splitcount store"),
        (b"12345", "not a splitcount store"),
        (b"\n", "not a splitcount store"),
        (b"\x1f\x8b\xff" * 5000, "not a splitcount store"),
        (b'{"format":"splitcount-store","format_version":2,"seed":1}\ntorn', "Upgrade splitcount"),
    ],
    ids=lambda value: ascii(value[:12]),
)
def test_another_file_is_left_untouched(store, content, words):
    store.write_bytes(content)
    with pytest.raises(sc.InputError, match=words):
        resume(store)
    assert store.read_bytes() == content


def test_the_store_of_version_0_1_opens_and_resumes(store):
    store.write_bytes((FIXTURES / "store-0.1.jsonl").read_bytes())
    assert all(run.error or run.result.version == "0.1.0" for run in open_store(store))
    methods = ["importance", sc.Splitting(population=512)]
    runs, done = resume(store, problems=[TABLE], methods=methods, runs=2, seed=None)
    assert (done, len(runs), runs.summaries[1].true_count) == (0, 4, TABLES)
    assert [run.seed for run in runs] == [run._series.seed_of(run.number) for run in runs]


def test_the_result_of_version_0_1_opens():
    result = sc.Result.from_json((FIXTURES / "result-0.1.json").read_text())
    assert (result.status, result.method, result.problem["hash"]) == ("converged", "splitting", TABLE._hash)
    assert result.interval[0] < result.count < result.interval[1]
    assert result.levels[-1]["level"] == 0
