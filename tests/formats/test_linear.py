"""The OPB, LattE, LP and MPS readers."""

import contextlib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from small_systems import cases
from splitcount import InputError
from splitcount._formats.latte import looks_like_latte, read_latte
from splitcount._formats.lp import looks_like_lp, looks_like_mps, read_lp, read_mps
from splitcount._formats.opb import looks_like_opb, read_opb
from splitcount._formats.source import Source
from splitcount._kinds.linear.problem import LinearSystem

DETECTORS = {read_opb: looks_like_opb, read_latte: looks_like_latte, read_lp: looks_like_lp, read_mps: looks_like_mps}

OPB = "* #variable= 4 #constraint= 2\nmin: +1 x1 x2 ;\n+2 ~x1 +3 x2 >= 3;\n1 x1 +1 x3\n* a remark\n+1 x1 <= 2 ;\n"
LATTE = "2 3\n4 -1 -2\n0 1 -1\nlinearity 1 2\nnonnegative 1 1\n"
CDD = "a title\nH-representation\nlinearity 1 2\nbegin\n 2 3 rational\n 2 -1/2 -1\n 0 1 -1\nend\nincidence\n"
LP = "\\ remark\nMinimize\n obj: x\nSubject To\n c: 0.1 x + 0.2 y <= 0.3\nBounds\n -1 <= x <= 5\nGeneral\n x y\nEnd\n"
MPS = (
    "* remark\nNAME A\nROWS\n N O\n L C\n E D\nCOLUMNS\n M 'MARKER' 'INTORG'\n X O 1 C 0.1\n Y C 0.2 D 1\n"
    " M 'MARKER' 'INTEND'\nRHS\n R C 0.8 D 1\nRANGES\n R C 0.1 D -2\nBOUNDS\n UP B X 9\nENDATA\n"
)
SAMPLES = [
    (read_opb, OPB, LinearSystem([[-2, 3, 0, 0], [2, 0, 1, 0]], lower=[1, None], upper=[None, 2], bounds=(0, 1))),
    (
        read_opb,
        "a - 0.5*b = 1; ~b+c>=1; * remark",
        LinearSystem([[2, -1, 0], [0, -1, 1]], lower=[2, 0], upper=[2, None], bounds=(0, 1)),
    ),
    (
        read_latte,
        LATTE,
        LinearSystem([[-1, -2], [1, -1]], lower=[-4, 0], upper=[None, 0], bounds=[(0, None), (None, None)]),
    ),
    (read_latte, CDD, LinearSystem([[-1, -2], [1, -1]], lower=[-4, 0], upper=[None, 0], bounds=(None, None))),
    (read_lp, LP, LinearSystem([[1, 2]], upper=3, bounds=[(-1, 5), (0, None)])),
    (read_mps, MPS, LinearSystem([[1, 2], [0, 1]], lower=[7, -1], upper=[8, 1], bounds=[(0, 9), (0, 1)])),
]


def source(text, name="file"):
    return Source(name, text.encode())


@pytest.mark.parametrize(("read", "text", "system"), SAMPLES)
@pytest.mark.parametrize(
    "save",
    [
        str.encode,
        lambda text: text.replace("\n", "\r\n\r\n").encode("utf-16"),
        lambda text: ("\n" + text.upper().replace("\n", "\r")).encode("utf-8-sig"),
        lambda text: text.replace(" ", "\t").replace("remark", "café").encode("cp1252"),
    ],
)
def test_a_file_is_recognised_and_read_however_it_was_saved(read, text, system, save):
    saved = Source("file", save(text))
    assert [reader for reader, looks_like in DETECTORS.items() if looks_like(saved)] == [read]
    assert read(saved) == system


@pytest.mark.parametrize(
    "text",
    [
        "p cnf 2 1\n1 2 0\n",
        "1 2\n2 3\n3 1\n",
        "2 2\n1 3\n4 5\n",
        "1 0 1\n0 1 1\n",
        "name;min;max\na;1;0\n",
        "min max\n1 0\n",
        "",
    ],
)
def test_other_files_are_not_claimed(text):
    assert not any(looks_like(source(text)) for looks_like in DETECTORS.values())


@pytest.mark.parametrize(
    ("read", "text", "message"),
    [
        (read_opb, "+1 x1 x2 >= 1;", "line 1: .*product"),
        (read_opb, "+1 x1 >= 1;\n* w -1 1.5", "line 2: .*weight"),
        (read_opb, "soft: 3;\n[2] +1 x1 >= 1;", "weight"),
        (read_opb, "* p show 1 2 0\n+1 x1 >= 1;", "line 1: .*'2'"),
        (read_opb, "* xor x1 x2 0\n+1 x1 >= 1;", "XOR"),
        (read_opb, "+1 x1 >= 1;\n+1 X1 <= 0;", "line 2: 'x1' and 'X1'"),
        (read_opb, "* p weights 1 0.3 0\n+1 x1 >= 1;", "line 1: .*'weights'"),
        (read_opb, "+1 x1 > 0;", "expected >="),
        (read_opb, "+1 x1 >= 1\n+1 x2 >= 1;", "expected ;"),
        (read_opb, "+0,5 x1 >= 1;", "expected a variable"),
        (read_opb, OPB[:-3], "cut short"),
        (read_opb, OPB.replace("#constraint= 2", "#constraint= 3"), "cut short"),
        (read_opb, OPB.replace("x3", "x5"), "declares 4 variables"),
        (read_opb, "* #variable= 1000000000000\n", "limit"),
        (read_opb, "* #variable= 2 #constraint= 1000000000000\n+1 x1 >= 1;", "line 1: .*limit"),
        (read_opb, "+1 x999999999999 >= 1;", "limit"),
        (read_opb, "+1e99999999999999999999 x1 >= 1;", "limit"),
        (read_latte, "3 3\n4 -1 -2\n0 1 -1\n", "row 3 of 3, but the file ends"),
        (read_latte, "1 3\n4 -1 -2\n0 1 -1\n", "line 3: .*header"),
        (read_latte, LATTE.replace("linearity 1 2", "linearity 1 3"), "names row 3"),
        (read_latte, "1000000000000 3\n", "limit"),
        (read_latte, CDD.replace("H-", "V-"), "vertices"),
        (read_lp, LP.replace(" x y", " x"), "'y' is continuous"),
        (read_lp, LP.replace("0.1 x", "[ x * y ]"), "quadratic"),
        (read_lp, LP[:-4], "cut short"),
        (read_mps, MPS.replace("R C 0.8", "R Q 0.8"), "line 13: the row 'Q' is not in ROWS"),
        (read_mps, MPS.replace("UP B X", "SC B X"), "semi-continuous"),
        (read_mps, MPS[:-7], "cut short"),
    ],
)
def test_refusals(read, text, message):
    with pytest.raises(InputError, match=message):
        read(source(text))


def test_what_was_assumed_is_noted():
    assert "objective" in read_opb(source(OPB))._notes[0]
    assert "2 unused variables" in read_opb(source("+1 x3 >= 1;"))._notes[0]
    assert "'Y', were taken as 0/1" in read_mps(source(MPS))._notes[-1]


@settings(derandomize=True, deadline=None, max_examples=40)
@given(cases().filter(lambda case: case[0]))
def test_writing_and_reading_back(case):
    matrix, _, _, bounds = case
    limits = [row[0] - 2 for row in matrix]
    rows = [" ".join(f"{a:+} x{j}" for j, a in enumerate(row, 1)) + f" >= {row[0] - 2}" for row in matrix]
    names = [f"x{j}" for j in range(1, len(bounds) + 1)]
    box = [f"{low} <= {name} <= {high}" for name, (low, high) in zip(names, bounds, strict=True)]
    opb = ";\n".join([*rows, ""])
    latte = "\n".join([f"{len(matrix)} {len(names) + 1}", *(" ".join(map(str, [2 - row[0], *row])) for row in matrix)])
    lp = "\n".join(["min", " + ".join(names), "st", *rows, "bounds", *box, "general", *names, "end"])
    for read, text, ends in [(read_opb, opb, (0, 1)), (read_latte, latte, (None, None)), (read_lp, lp, bounds)]:
        assert read(source(text)) == LinearSystem(matrix, lower=limits, bounds=ends)


PIECES = st.sampled_from([*" \n;*~-+=<:/.[\\\0é٣", "0", "x0", "1e999", "9" * 5000, "nan", "inf", "end", "RANGES"])


@settings(derandomize=True, deadline=None, max_examples=500)
@given(st.sampled_from(SAMPLES), st.lists(st.tuples(st.integers(0, 200), st.integers(0, 6), PIECES), max_size=4))
def test_a_damaged_file_is_read_or_refused(sample, edits):
    read, text, _ = sample
    for place, length, piece in edits:
        start = place % (len(text) + 1)
        text = text[:start] + piece + text[start + length :]
    with contextlib.suppress(InputError):
        for looks_like in DETECTORS.values():
            looks_like(source(text))
        read(source(text))._record()
