"""Whatever a file holds, reading it gives a problem or an InputError. FUZZ_EXAMPLES lengthens the search."""

import contextlib
import os
import re

import pytest
from file_reading import read
from hypothesis import given, settings
from hypothesis import strategies as st
from sample_files import SAMPLES
from splitcount import InputError

pytestmark = pytest.mark.filterwarnings("error", "ignore::splitcount.SplitcountWarning")

SEARCH = settings(derandomize=True, deadline=None, max_examples=int(os.environ.get("FUZZ_EXAMPLES", 400)))
CELLS = ["0", "1", "0", "1", "2", "3", "", "", "a", "b", "x", "NA", "-1", "0,5", "1e999", "source", "target", "Total"]
CELLS += ["site", "species", "count", "."]
PIECES = [*CELLS, *" \t\n,;\"'#%*[]{}<>/=:.-\0é٣", "9" * 30, "null", "graph", "node", "*Arcs", "*Matrix", "c", "p"]
MAYBE = st.sampled_from([None, None, None, True, False])
OPTIONS = st.fixed_dictionaries(
    {
        "kind": st.sampled_from([None, None, None, "graph", "digraph", "table"]),
        "header": MAYBE,
        "row_names": MAYBE,
        "totals": MAYBE,
        "pairs": st.sampled_from([None] * 6 + ["1,2", "3,1,2", "a,b"]),
        "drop": st.sampled_from([None] * 6 + ["1", "a", ["2", "b"]]),
    }
)


def survives(content, name="data.txt", **options):
    with contextlib.suppress(InputError):
        assert read(content, name, **options)._record()["description"]


@SEARCH
@given(
    st.sampled_from(list(SAMPLES)),
    st.lists(st.tuples(st.integers(0, 200), st.integers(0, 3), st.sampled_from(PIECES)), min_size=1, max_size=4),
    OPTIONS,
)
def test_edited_samples(name, edits, options):
    tokens = re.findall(r"\w+|\W", SAMPLES[name])
    for place, length, piece in edits:
        place %= len(tokens)
        tokens[place : place + length] = [piece]
    survives("".join(tokens), name, **options)


@SEARCH
@given(st.lists(st.lists(st.sampled_from(CELLS), max_size=5), max_size=6), st.sampled_from(",;\t "), OPTIONS)
def test_ragged_grids(rows, separator, options):
    survives("\n".join(map(separator.join, rows)), **options)


@SEARCH
@given(st.integers(1, 5), st.lists(st.sampled_from(CELLS[:11]), max_size=25), OPTIONS)
def test_even_grids(width, cells, options):
    rows = [cells[start : start + width] for start in range(0, len(cells) - width + 1, width)]
    survives("\n".join(map(",".join, rows)), **options)


@SEARCH
@given(st.sampled_from([b"", b"\x1f\x8b\x08", b"\xfd7zXZ\0", b"PK\3\4", b"\xff\xfe", b"p cnf 9 2\n"]), st.binary())
def test_bytes(start, rest):
    survives(start + rest)
