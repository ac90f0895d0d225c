import dataclasses
import json
import math
import pickle
import subprocess
import sys

import numpy as np
import pytest
import splitcount as sc
from results import estimated, exact, nothing_found

RESULTS = {
    "estimate": estimated(5.4464, levels=[{"level": np.int64(3), "share": np.float32(0.5), "log10_size": -math.inf}]),
    "huge estimate": estimated(6624.3, details={"batches": np.array([3, 4]), "spread": math.nan}),
    "interval from zero": estimated(3.0, status="imprecise", interval=(0, 2500), log10_interval=(-math.inf, 3.4)),
    "zero": exact(0),
    "huge exact": exact(2**20_000 + 1),
    "nothing": nothing_found(),
}


@pytest.mark.parametrize("result", RESULTS.values(), ids=RESULTS)
def test_a_result_survives_json_and_pickle(result):
    record = json.loads(result.to_json(), parse_constant=pytest.fail)
    assert set(record) == {"format_version", *(field.name for field in dataclasses.fields(result))}
    for copy in (sc.Result.from_json(result.to_json()), pickle.loads(pickle.dumps(result))):
        assert copy == result
        assert hash(copy) == hash(result)
        assert str(copy.count) == str(result.count)
    assert b"splitcount._" not in pickle.dumps(result)


def test_json_spells_counts_and_missing_values():
    assert json.loads(estimated(math.log10(279_510)).to_json())["count"] == "2.7951e5"
    assert json.loads(exact(10**5000).to_json())["count"] == "1" + "0" * 5000
    zero = json.loads(exact(0).to_json())
    assert (zero["count"], zero["log10_count"], zero["log10_interval"]) == ("0", None, [None, None])


def test_a_result_cannot_be_changed():
    details = {"batches": [3, 4]}
    result = estimated(3.0, details=details, levels=[{"level": 1}])
    details["batches"].append(5)
    assert result.details == {"batches": (3, 4)}
    with pytest.raises(AttributeError):
        result.count = 1
    with pytest.raises(TypeError):
        result.levels[0]["level"] = 2


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"format_version": 3}, "Upgrade splitcount"),
        ({"format_version": "1"}, "format_version"),
        ({"count": 12}, "count"),
        ({"count": "many"}, "whole number"),
        ({"interval": ["1"]}, "two ends"),
        ({"levels": [1]}, "levels"),
        ({"status": "fine"}, "status"),
        ({"seconds": math.nan}, "NaN"),
    ],
)
def test_bad_json_is_refused_by_name(change, words):
    with pytest.raises(sc.InputError, match=words):
        sc.Result.from_json(json.dumps(json.loads(estimated(3.0).to_json()) | change))


@pytest.mark.parametrize("text", ["", "[]", "{}", '{"format_version":1}', "[" * 100_000, b"\xff\xfe\x00"], ids=len)
def test_what_is_not_a_result_is_refused(text):
    with pytest.raises(sc.InputError, match="not a splitcount result"):
        sc.Result.from_json(text)


def test_text_rounds_to_the_error_and_the_interval_outwards():
    text = str(estimated(math.log10(279_473), rel_error=0.02))  # 273,883.5 to 285,062.5
    assert "279,500 ± 2.0%" in text
    assert "273,800 to 285,100, at 95% confidence" in text
    assert "1.995e6624 ± 2.0%" in repr(estimated(6624.3))
    assert "67149106137567626" in str(exact(67_149_106_137_567_626))
    assert str(3**1000) in str(exact(3**1000))


def test_an_unreliable_result_shows_its_bound_and_no_interval():
    text = str(estimated(6.0, status="unreliable"))
    assert "At least  50,100" in text
    assert "Interval" not in text


def test_a_name_stays_text_in_a_notebook_and_a_terminal():
    result = estimated(3.0, problem={"source": "<b>\x1b[2J.cnf", "description": "a formula"})
    assert "&lt;b&gt;" in result._repr_html_()
    assert "<b>\\x1b[2J.cnf" in str(result)


@pytest.mark.parametrize("name", [name for name in sc.__all__ if name[0].isupper()])
def test_pickles_name_the_public_path(name):
    assert b"splitcount._" not in pickle.dumps(getattr(sc, name))


def test_exports_are_listed_and_load_late():
    assert all(hasattr(sc, name) for name in dir(sc))
    assert not hasattr(sc, "cuont")
    script = "import sys, splitcount; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0
