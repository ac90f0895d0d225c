import gzip
import re
from pathlib import Path

import pytest
from file_reading import read, refusal
from oversized_files import OVERSIZED
from splitcount._kinds.linear import rows as linear_rows
from splitcount._model import limits as _limits


@pytest.mark.parametrize("name", OVERSIZED)
def test_an_oversized_file_is_refused(name):
    assert "limit" in refusal(OVERSIZED[name](), name)


def test_the_limit_on_bytes_holds_before_and_after_decompression(monkeypatch):
    content = b"1 2\n" * 100
    monkeypatch.setattr(_limits, "BYTES", len(content))
    assert read(content) == read(gzip.compress(content))
    assert "limit" in refusal(content + b"\n")
    assert "limit" in refusal(gzip.compress(content + b"\n"))


def test_the_manual_states_each_limit():
    page = (Path(__file__).parents[2] / "docs/limits.md").read_text(encoding="utf-8")
    stated = {int(number.replace(",", "")) for number in re.findall(r"\d[\d,]*", page)}
    limits = {name: value for name, value in vars(_limits).items() if name.isupper()}
    limits |= {name: value for name, value in vars(linear_rows).items() if name.startswith("MOST_")}
    assert {name for name, value in limits.items() if value not in stated} == set()
