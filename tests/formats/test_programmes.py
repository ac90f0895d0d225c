"""LP and MPS models are counted exactly as they are written, or refused."""

import itertools
from fractions import Fraction

import pytest
import splitcount as sc
from file_reading import notes, read, refusal
from hypothesis import given, settings
from hypothesis import strategies as st
from small_systems import cases, system_of

BOX = "0 <= x <= 3\n 0 <= y <= 3"


def lp(rows="c: x + y <= 3", bounds=BOX, types="General\n x y"):
    return f"Minimize\n obj: x\nSubject To\n {rows}\nBounds\n {bounds}\n{types}\nEnd\n"


def mps(rows="L c", columns="x c 1\n y c 1", rhs="r c 3", bounds="UP b x 3\n UP b y 3", more=""):
    return (
        f"NAME t\nROWS\n N obj\n {rows}\nCOLUMNS\n M 'MARKER' 'INTORG'\n {columns}\n M 'MARKER' 'INTEND'\n"
        f"RHS\n {rhs}\n{more}BOUNDS\n {bounds}\nENDATA\n"
    )


def points(holds):
    return sum(itertools.starmap(holds, itertools.product(range(4), repeat=2)))


FIXED = """NAME          blanks in names
ROWS
 N  the cost
 L  a limit
COLUMNS
    MARKER                 'MARKER'                 'INTORG'
    item one  the cost             1   a limit              1
    item two  a limit              1
    MARKER                 'MARKER'                 'INTEND'
RHS
              a limit              3
BOUNDS
 UP my set    item one             3
 UP my set    item two             3
ENDATA
"""


@pytest.mark.parametrize(
    ("text", "truth"),
    [
        (lp("c: x + y + 1 <= 3"), points(lambda x, y: x + y <= 2)),
        (lp("c: 2 + x - 1\n + y <= 3"), points(lambda x, y: x + y <= 2)),
        (lp("c: x + y + x <= 3"), points(lambda x, y: 2 * x + y <= 3)),
        (lp("c: x - - y <= 3"), 10),
        (lp("c: 1 <= x + y <= 3"), 9),
        (lp("c: 3 >= x + y + 1 >= 2"), 5),
        (lp("c: 1e-13 x + y <= 3"), 13),
        (lp("c: 1e-400 x + y <= 3"), 13),
        (lp("c: 9007199254740993 x + y <= 9007199254740992"), 4),
        (lp("c: 1e20 x + y <= 1e20"), 5),
        (lp("c: x + y <= 1e30"), 16),
        (lp("c: 0.10000000000000001 x + 0.20000000000000001 y <= 0.29999999999999999"), 6),
        (lp("c: x + y <= 2.99999999999999999999999"), points(lambda x, y: x + y < Fraction(3))),
        (lp("c: x + y <= 3\n c: x - y >= 0"), points(lambda x, y: y <= x <= 3 - y)),
        (lp("c: x + y =< 3\nLazy Constraints\n d: x => 1"), 6),
        (lp("end: x + y <= 3\n bounds: x >= 1"), 6),
        (lp("c: x + y <= 9", types="General\n y\nBinary\n x"), 8),
        (lp("c: x + y <= 9", "x = 1\n y <= 3", "Binary\n x\nGeneral\n y"), 4),
        (lp("c: x + y <= 9", "x <= 3\n y <= 3", "Binary\n x\nGeneral\n x y"), 8),
        (lp(bounds="-0.5 <= x <= 1.5\n y <= 3"), 7),
        (lp(types="General\n x y z\nBinary\n z"), 20),
        (lp("c: x[1,-2] + inflow <= 3", "x[1,-2] <= 3", "Generals\n x[1,-2] inflow").replace("obj: x", ""), 10),
        (mps(columns="x c 1\n name c 1", bounds="UP b x 3\n UP b name 3"), 10),
        (mps(columns="x c 1\n RHS c 1", bounds="UP b x 3\n UP b RHS 3"), 10),
        (mps("G c", rhs="r c -1", bounds="UP b x -1\n UP b y 3"), 10),
        (mps("N second\n L c", "x c 1 second 5\n y c 1", "r c 3 second 1"), 10),
        (mps(rhs="r c 3 obj 7"), 10),
        (mps(columns="x c 1D0\n y c 1.0E+00", rhs="c 3", bounds="UP x 3\n UP y 3"), 10),
        (mps(columns="x c 1e-13\n y c 1"), 13),
        (mps(more="RANGES\n r c -1\n"), 7),
        (mps("G c", more="RANGES\n r c 1\n"), 7),
        (mps("E c", more="RANGES\n r c 2\n"), 9),
        (mps("E c", more="RANGES\n r c -2\n"), 9),
        (mps(bounds="LO b x 1\n BV b y"), 5),
        (mps(bounds="FX b x 2"), 2),
        (FIXED, 10),
    ],
)
def test_the_count_is_that_of_the_model_as_written(text, truth):
    assert sc.count(read(text)).count == truth


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (lp("c: x <= 2 y"), "line 4: expected one number on the right"),
        (lp("c: x + y <= 3 - 1"), "line 4: expected one number on the right"),
        (lp("c: x y <= 3"), "line 4: expected +"),
        (lp("c: x + 1,5 y <= 3"), "line 4: expected"),
        (lp("c: x + nan y <= 3"), "finite number"),
        (lp("c: x = 1 -> y <= 1"), "indicator"),
        (lp(bounds=BOX + "\n x <= 5"), "line 8: this bound of 'x' undoes"),
        (lp(bounds=BOX + "\n X <= 2"), "line 8: the variable 'X' is continuous"),
        (lp(types="General\n x y\nSOS\n s: S1:: x:1 y:2"), "SOS"),
        (lp(types="General\n x y\nSemi-continuous\n x"), "semi-continuous"),
        (lp() + lp(), "nothing after End"),
        (mps(bounds="UP b x 3\n UI b Y 3"), "'Y', which is no column"),
        (mps("L c\n G c"), "the row 'c' is declared twice"),
        (mps("L c\n L d", "x c 1\n y c 1\n x d 1"), "the column 'x' is in two places"),
        (mps(columns="x c 1 c 2\n y c 1"), "two entries"),
        (mps("L c\n L d", rhs="r c 3\n other d 2"), "second set of right-hand sides"),
        (mps(rhs="r c 3\n r c 2"), "second right-hand side"),
        (mps(bounds="UP b x 3\n LO other x 2"), "second set of bounds"),
        (mps(rhs="r c 3,5"), "expected a number"),
        (mps(more="QCMATRIX c\n x x 1\n"), "quadratic constraints"),
        (mps(more="INDICATORS\n IF c x 1\n"), "indicator"),
        (mps(more="GENCONS\n MAX m\n"), "'GENCONS' is not supported"),
    ],
)
def test_what_solvers_read_in_different_ways_is_refused(text, words):
    assert words in refusal(text)


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("max: 3x + 2y;\nx + y <= 4;\n", "model.lp"),
        ("/* a plan */\nmax: 3x + 2y;\nc1: x + y <= 4;\nint x, y;\n", "model.lp"),
        ("max: 3x + 2y;\nx + y <= 4;\nint x;\n", "model.txt"),
    ],
)
def test_lp_solves_format_is_not_taken_for_opb(text, name):
    assert "lp_solve" in refusal(text, name)


def test_readings_that_could_surprise_are_noted():
    assert "< and >" in notes(read(lp("c: x + y < 3")))
    assert "'x', were taken as 0/1" in notes(read(lp(types="General\n y\nBinary\n x")))
    assert "taken as 0/1" in notes(read(lp(bounds="-1 <= x <= 1", types="Binary\n x y")))
    assert "shortest form" in notes(read(lp("c: 0.10000000000000001 x + y <= 3")))
    assert "no lower bound" in notes(read(mps(bounds="UP b x -1")))


@settings(derandomize=True, deadline=None, max_examples=100)
@given(cases(), st.sampled_from(["", "e-3", "E+7"]))
def test_writing_mps_and_reading_back(case, scale):
    matrix, lower, upper, bounds = case
    rows, sides, ranges, columns, box = [], [], [], [], []
    for i, (low, high) in enumerate(zip(lower, upper, strict=True)):
        if None not in (low, high) and low > high:
            return
        rows.append(f"{'L' if low is None else 'G'} r{i}")
        sides.append(f"s r{i} " + next((f"{end}{scale}" for end in (low, high) if end is not None), "Inf"))
        ranges += [] if None in (low, high) else [f" s r{i} {high - low}{scale}\n"]
    for j, (low, high) in enumerate(bounds):
        columns += [f"x{j} obj 1", *(f"x{j} r{i} {row[j]}{scale}" for i, row in enumerate(matrix))]
        box += [f"LO b x{j} {low}", f"UP b x{j} {high}"]
    text = mps(*map("\n ".join, (rows, columns, sides, box)), "RANGES\n" + "".join(ranges))
    assert sc.count(read(text, "model.mps")).count == sc.count(system_of(*case)).count
