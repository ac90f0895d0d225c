"""The habits of the programs that write LP, MPS and cdd files."""

import itertools
import math
from fractions import Fraction

import pytest
import splitcount as sc
from file_reading import notes, read, refusal
from hypothesis import given, settings
from hypothesis import strategies as st


def lp(rows, bounds="", types="General\n x y z"):
    box = "".join(f" {name} <= 6\n" for name in "xyz" if f" {name} " not in f" {bounds} ")
    return f"Minimize\n obj: 0 x + 0 y + 0 z\nSubject To\n {rows}\nBounds\n{box} {bounds}\n{types}\nEnd\n"


def cdd(rows, before="", after="", size=None, numbers="real"):
    height, width = len(rows.split("\n")), len(rows.split("\n")[0].split())
    return f"{before}\nbegin\n{size or height} {width} {numbers}\n{rows}\nend\n{after}\n"


def counted(text):
    return sc.count(read(text)).count


def points(holds, low=0):
    return sum(itertools.starmap(holds, itertools.product(range(low, 7), range(7), range(7))))


# As CBC, OR-Tools, cdd, PuLP (twice), GLPK, Pyomo and NumPy print a double.
STYLES = [".5f", "g", ".9E", ".12g", ".12e", ".15g", "", ".17g", ".18e"]


@pytest.mark.parametrize("style", STYLES)
def test_thirds_add_up(style):
    third = format(1 / 3, style)
    system = read(lp(f"mean: {third} x + {third} y + {third} z = 2"))
    assert sc.count(system).count == 28
    assert "as 1/3" in notes(system)


@settings(derandomize=True, deadline=None, max_examples=150)
@given(
    st.lists(st.builds(Fraction, st.integers(-9, 9), st.sampled_from([1, 3, 6, 7, 10, 11])), min_size=3, max_size=3),
    st.tuples(*[st.integers(0, 6)] * 3),
    st.sampled_from(["<=", "=", ">="]),
    st.sampled_from(STYLES[2:]),
)
def test_rounded_fractions_keep_the_points_on_the_limit(factors, point, relation, style):
    def total(*values):
        return sum(factor * value for factor, value in zip(factors, values, strict=True))

    terms = " + ".join(f"{float(factor):{style}} {name}" for factor, name in zip(factors, "xyz", strict=True))
    signs = {"<=": (-1, 0), "=": (0,), ">=": (0, 1)}[relation]
    limit = total(*point)
    truth = points(lambda *values: (total(*values) > limit) - (total(*values) < limit) in signs)
    assert counted(lp(f"c: {terms} {relation} {float(limit):{style}}")) == truth


@pytest.mark.parametrize("style", STYLES[2:])
@pytest.mark.parametrize("low", [0, -2])
def test_a_rounded_inequality_keeps_the_points_on_its_limits(style, low):
    two, three, five, least, most = (format(math.log(number), style) for number in (2, 3, 5, 12, 360))
    system = read(lp(f"c: {least} <= {two} x + {three} y + {five} z <= {most}", f"{low} <= x <= 6"))
    assert sc.count(system).count == points(lambda x, y, z: 12 <= Fraction(2) ** x * 3**y * 5**z <= 360, low)
    assert "look rounded" in notes(system)


@pytest.mark.parametrize(
    ("rows", "holds"),
    [
        ("c: 0.666666666 x = 2", lambda x, y, z: x == 3),
        ("c: 0.30000000000000004 x + 0.1 y <= 0.7", lambda x, y, z: 3 * x + y <= 7),
        ("c: x + y <= 2.9999999999999996", lambda x, y, z: x + y <= 3),
        ("c: x - y = 5.551115123125783e-17", lambda x, y, z: x == y),
        ("c: 6.123233995736766e-17 x + y <= 3", lambda x, y, z: y <= 3),
        ("c: 0.333333333333 x + 0.666666666667 <= 2", lambda x, y, z: x <= 4),
        ("c: 142.857 x + 285.714 y >= 428.571", lambda x, y, z: x + 2 * y >= 3),
        # These are meant as they are written.
        ("c: x + y <= 2.999999", lambda x, y, z: x + y < 3),
        ("c: x + y >= 3.000000001", lambda x, y, z: x + y > 3),
        ("c: 0.3333 x >= 1", lambda x, y, z: x > 3),
        ("c: 3.333330000000e-01 x >= 1", lambda x, y, z: x > 3),
        ("c: 0.333333 x >= 1\n d: 0.271828 y <= 1", lambda x, y, z: x > 3 >= y),
        ("c: 12345678.91 x + 0.01 y = 24691357.85", lambda x, y, z: (x, y) == (2, 3)),
        ("c: 0.0001220703125 x + y = 1.000244140625", lambda x, y, z: (x, y) == (2, 1)),
    ],
)
def test_what_is_rounded_and_what_is_not(rows, holds):
    assert counted(lp(rows)) == points(holds)


@pytest.mark.parametrize(
    ("factors", "side", "width", "holds"),
    [
        (("-0.181818182", "0.6666666667"), "0.6060606057", "0.6666666667", lambda x, y: -1 <= 11 * y - 3 * x <= 10),
        (("-0.090909091", "0.1666666667"), "-3.00000E-10", "0.1666666667", lambda x, y: -11 <= 11 * y - 6 * x <= 0),
        (("1", "-1"), "-0.33333333", "1.6666666667", lambda x, y: -2 <= x - y <= -1),
    ],
)
def test_the_ends_of_a_range_carry_the_rounding_of_both_its_numbers(factors, side, width, holds):
    columns = f"COLUMNS\n x r {factors[0]}\n y r {factors[1]}\n"
    limits = f"RHS\n R r {side}\nRANGES\n G r {width}\nBOUNDS\n UI B x 6\n UI B y 6\n"
    truth = sum(itertools.starmap(holds, itertools.product(range(7), repeat=2)))
    assert counted(f"NAME t\nROWS\n N o\n L r\n{columns}{limits}ENDATA\n") == truth


def test_a_bound_may_be_rounded_too():
    system = read(lp("c: y + z <= 0", "1.0000000000000002 <= x <= 2.9999999999999996"))
    assert sc.count(system).count == 3 and "look rounded" in notes(system)


def test_fractions_with_no_small_common_denominator_are_still_counted():
    names = [f"x{index}" for index in range(2, 120)]
    terms = " + ".join(f"{1 / index:.12g} x{index}" for index in range(2, 120))
    assert counted(f"min\nst\n c: {terms} <= {1 / 115:.12g}\nbinary\n {' '.join(names)}\nend\n") == 6


@pytest.mark.parametrize(
    ("text", "line"),
    [
        (lp("c: x <= 3\n d: 1.41421356237 x + 1.41421356237 y = 2.82842712475"), 5),
        (lp("c: 1.41421356237 x + y <= 3\n d: x >= -3", "x free"), 4),
        (cdd("0 1 0\n0 0 1\n5 -1 -1.414213562E+00"), 6),
    ],
)
def test_a_rounded_row_that_cannot_be_restored_is_refused(text, line):
    assert f"line {line}: " in refusal(text) and "looks rounded" in refusal(text)


@pytest.mark.parametrize(
    ("rows", "bounds", "holds"),
    [
        ("c: x + 2 y - Rgc = 2", "0 <= Rgc <= 3", lambda x, y, z: 2 <= x + 2 * y <= 5),
        ("c: + x + 2 y - ~r_1 = 1.5", "0 <= ~r_1 <= 3", lambda x, y, z: 2 <= x + 2 * y <= 4),
        ("c: Rgc + x + 2 y = 5\n d: z <= 1", "Rgc <= 3", lambda x, y, z: 2 <= x + 2 * y <= 5 and z <= 1),
        ("c: 0.333333333333 x - Rgc = 0.333333333333", "Rgc <= 1.33333333333", lambda x, y, z: 1 <= x <= 5),
        ("c: x + y - cost = 0", "cost free", lambda x, y, z: True),
        ("c: x <= 3\n c_e_ONE_VAR_CONSTANT: ONE_VAR_CONSTANT = 1.0", "", lambda x, y, z: x <= 3),
        ("c: one = 1", "2 <= one", lambda x, y, z: False),
    ],
)
def test_a_continuous_variable_that_one_equation_fixes_is_left_out(rows, bounds, holds):
    system = read(lp(rows, bounds))
    assert sc.count(system).count == points(holds)
    assert system._names == ("x", "y", "z") and "left out" in notes(system)


def test_the_variables_after_a_slack_keep_their_rows():
    text = "min\nst\n c: - s + x = 1\n d: y - x <= 0\nbounds\n s <= 1\ngeneral\n x y\nend\n"
    assert read(text) == sc.LinearSystem([[1, 0], [-1, 1]], lower=[1, None], upper=[2, 0], bounds=(0, None))


@pytest.mark.parametrize("rows", ["c: x + s <= 3", "c: x + s + t = 3", "c: x + s = 3\n d: y + s = 3", "c: x + 2 s = 3"])
def test_other_continuous_variables_are_refused(rows):
    assert "'s' is continuous" in refusal(lp(rows))


def test_a_heading_is_not_taken_for_a_variable():
    assert counted(lp("c: x + y + z <= 9", types="Binary\n x y\nInt\n z")) == 28
    assert "line 12: 'Entiers' stands like a heading" in refusal(lp("c: x <= 9", types="Binary\n x y\nEntiers\n z"))
    assert "'Entiers', count too" in notes(read(lp("c: x <= 9", types="Binary\nx\ny\nEntiers\nz")))


MPS = (
    "NAME t\nROWS\n N o\n L r\n E one\nCOLUMNS\n a r 1\n b r 2\n ONE_VAR_CONSTANT o 3 one 1\nRHS\n R r 4 one 1\n"
    "BOUNDS\n UI B a 3\n UI B b 2\nENDATA\n"
)


def test_text_after_endata_is_skipped_unless_it_is_more_of_a_model():
    for trailer in ("IMPORTANCES\na 2\nb 1\n", "NAME t\nQSECTION o\n a a 2\nENDATA\n", "\x1a"):
        assert counted(MPS + trailer) == 8
    assert "after ENDATA, from line 16" in notes(read(MPS + "solved in 2 s\n"))
    for trailer in (MPS, "BOUNDS\n UI B a 1\n", "QCMATRIX r\n a a 2\n"):
        assert "follows ENDATA" in refusal(MPS + trailer)


TRIANGLE = "0 0 1\n0 1 0\n9 -1 -3"


@pytest.mark.parametrize(
    ("text", "truth"),
    [
        (cdd("5 -1 -1.666666667E+00\n0 1 0\n0 0 1"), 13),
        (cdd("5 -1 -1.666666667E+00\n0 1 0\n0 0 1", "linearity 1 1"), 2),
        (cdd("5 -1 -1.666666667E+00", "nonnegative"), 13),
        ("3 3\n5 -1 -1.6666666666666667\n0 1 0\n0 0 1\n", 13),
        (cdd(TRIANGLE, "*lrs:lrslib\nH-representation", "*Totals: facets=3", "*****", "rational"), 22),
        (cdd(TRIANGLE, "linearity 1 3", size="*****", numbers="rational"), 4),
        (cdd("9 -1 -3", "nonnegative", numbers="integer"), 22),
        (cdd(TRIANGLE, "we begin with a convex hull", "maximize 0 1 1\nproject 1 1"), 22),
    ],
)
def test_what_cdd_and_lrs_write(text, truth):
    assert counted(text) == truth


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (cdd("1 0 0\n1 2 0\n1 0 2", after="hull"), "vertices"),
        (cdd("1 0 0\n1 2 0\n1 0 2", before="hull"), "vertices"),
        (cdd("1 0 0\n1 2 0\n1 0 2", "V-representation", size="*****", numbers="rational"), "vertices"),
        (cdd(TRIANGLE, after="strict_inequality 1 3"), "strict"),
        (cdd(TRIANGLE) * 2, "second polytope"),
        (cdd(TRIANGLE, size="*****", numbers="rational").replace("end", ""), "the file ends"),
        (cdd(TRIANGLE[:-2], size="*****", numbers="rational"), "3 numbers in row 3"),
    ],
)
def test_what_is_no_list_of_inequalities_is_refused(text, words):
    assert words in refusal(text)
