import pytest
from file_reading import notes, read, refusal
from hypothesis import given, settings
from hypothesis import strategies as st
from splitcount import CNF, InputError, SplitcountWarning, _core, count
from splitcount._model import limits

CLAUSES = [[1, -2, 3], [2, 4], [-4]]
BODY = "1 -2 3 0\n2 4 0\n-4 0\n"
CLEAN = "p cnf 5 3\n" + BODY


@pytest.mark.parametrize(
    "text",
    [
        CLEAN + "%\n0\n\n",
        "p cnf 5 3\n" + CLEAN,
        "p cnf 5 3 5\n" + BODY,
        "p cnf 5 3\n1 -2\nc amid a clause\n3\n0 2 4 0 -4\n0",
        "  P\tCNF  5   3 \n +1 -2 3 0 c remark\n2 4 0\nC 7 0\n-4 0",
        "My formula\n\n" + CLEAN,
        "c ind is short for independent\nc weights are absent\nc p optshow 1 0\nc red 1 0\nc t mc\n" + CLEAN,
        "c 1 FEATURE\n" * 10_000 + CLEAN,
        CLEAN.replace(" ", "\N{NO-BREAK SPACE}").replace("-", "\N{MINUS SIGN}"),
    ],
    ids=lambda text: text[:30],
)
@pytest.mark.filterwarnings("error")
def test_published_forms(text):
    assert read(text) == CNF(CLAUSES, 5)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("p cnf 5 2\n" + BODY, "has 3"),
        (CLEAN[:-3], "no closing 0"),
        (CLEAN + "0\n", "spare 0"),
        ("c t pmc\n" + CLEAN, "shows no variables"),
    ],
)
def test_doubtful_forms_warn(text, words):
    with pytest.warns(SplitcountWarning, match=words):
        formula = read(text)
    assert formula == CNF(CLAUSES, 5)
    assert words in notes(formula)


def test_an_empty_clause_that_the_header_counts_is_kept():
    assert read("p cnf 5 4\n" + BODY + "0\n") == CNF([*CLAUSES, []], 5)


@pytest.mark.parametrize(
    ("text", "show"),
    [
        ("c ind 3 1 0\nc ind 5\n" + CLEAN, [1, 3, 5]),
        (CLEAN + "C P SHOW 2 2 0\n", [2]),
        (CLEAN + "%\n0\nc p show 0\n", []),
        ("c ind 1 0\nc p show 1 0\n" + CLEAN, [1]),
        ("p pcnf 5 3 2\nvp 1 4 0\n" + BODY, [1, 4]),
    ],
)
def test_projections(text, show):
    assert read(text) == CNF(CLAUSES, 5, show=show)


@pytest.mark.parametrize(
    ("words", "multiplier"),
    [
        ("MULTIPLY BY 12", 12),
        ("MULTIPLY BY 1024 0", 1024),
        ("multiply by 2**70", 2**70),
        ("MULTIPLY BY 2 ^ 0", 1),
        ("MULTIPLY BY 6/1 0", 6),
        ("SHIFT BY 3 0", 8),
        ("SHIFT BY 0 0", 1),
        ("MULTIPLY BY 1" + "0" * 5000, 10**5000),
    ],
    ids=range(8),
)
def test_multipliers(words, multiplier):
    assert read(f"{CLEAN}c MUST {words}\n") == CNF(CLAUSES, 5, multiplier=multiplier)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("c t wmc\n" + CLEAN + "c p weight 1 3/10 0\nc p weight -1 1.2e+1\n", {"weights": {1: 0.3, -1: 12}}),
        ("c p weight -2 0.25 0\n" + CLEAN, {"weights": {2: 0.75, -2: 0.25}}),
        ("c t pwmc\nc p show 1 0\nc p weight 2 0.5 0\n" + CLEAN, {"weights": {}, "show": [1]}),
        ("p wcnf 5 3\nw 1 0.25 0\n" + BODY, {"weights": {1: 0.25, -1: 1}}),
        ("p cnf 5 3\nw 1 0.25\nw 2 -1\n" + BODY, {"weights": {1: 0.25, 3: 0.5, 4: 0.5, 5: 0.5}}),
        ("c t wmc\n" + CLEAN + "c MUST MULTIPLY BY 3/8 0\n", {"weights": {}, "multiplier": "3/8"}),
        (CLEAN + "x1 -2 3 0\n", {"xors": [[1, -2, 3]]}),
        ("p cnf 5 4\nx -1 5 0\n" + BODY, {"xors": [[-1, 5]]}),
    ],
)
def test_weights_and_xors(text, options):
    assert read(text) == CNF(CLAUSES, 5, **options)


def test_a_multiplier_of_zero_leaves_no_model():
    assert () in read(CLEAN + "c MUST MULTIPLY BY 0 0\n").clauses


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        ("p cnf 5 4\n" + BODY, 1, "4 clauses"),
        ("p cnf 5 4\n" + BODY[:-3], 4, "cut short"),
        ("p cnf 3 3\n" + BODY, 3, "'4' is beyond"),
        ("p cnf 3 1\n1 4294967297 0", 2, "beyond"),
        ("p cnf 3 1\n1 two 0", 2, "'two'"),
        ("p cnf 3 2\n1 -0 2 0", 2, "'-0'"),
        ("p cnf 3 1\n1 \x1b[0m 0", 2, r"\u{1b}"),
        (BODY, 1, "header"),
        ("p cnf 5\n", 1, "both numbers"),
        ("p cnf -1 0\n", 1, "'-1'"),
        (CLEAN + "p cnf 6 3\n", 5, "differs"),
        (CLEAN + "%\n1 0\n", 6, "'%'"),
        (CLEAN + "x1 9 0\n", 5, "beyond"),
        (CLEAN + "c p weight 1 2.5 0\n", 5, "Give both"),
        (CLEAN + "c p weight 1 0.5 0\nc p weight 1 0.25 0\n", 6, "line 5"),
        (CLEAN + "c p weight 1 half 0\n", 5, "'half'"),
        (CLEAN + "c p weight 6 0.5 0\n", 5, "6"),
        (CLEAN + "c p weight 1 1/0 0\n", 5, "zero"),
        (CLEAN + "c p weight 1 0.5+2i 0\n", 5, "complex"),
        ("c t amc-complex\n" + CLEAN, 1, "amc-complex"),
        (CLEAN + "c weights 0.5 0.5\n", 5, "weights"),
        ("p wcnf 5 3 9\n", 1, "MaxSAT"),
        (CLEAN + "c MUST MULTIPLY BY 2\n" * 2, 6, "second"),
        (CLEAN + "c MUST MULTIPLY BY 2**99999999999\n", 5, "limit"),
        ("p cnf+ 3 1\n1 2 3 <= 1\n", 1, "cardinality"),
        ("p cnf 5 3\na 1 0\n" + BODY, 2, "quantifiers"),
        ("c p show 6 0\n" + CLEAN, 1, "beyond"),
        ("c p show 1,2 0\n" + CLEAN, 1, "'1,2'"),
        ("c p show 1 0\nc ind 2 0\n" + CLEAN, 2, "different"),
        ("p cnf 1000000000000 1\n1 0", 1, "limit"),
        ("p cnf 1 " + "9" * 40, 1, "limit"),
    ],
)
def test_refusals_give_the_line(text, line, words):
    message = refusal(text, "f.cnf")
    assert f"line {line}:" in message
    assert words in message


def test_the_limit_on_literals(monkeypatch):
    monkeypatch.setattr(limits, "LITERALS", 9)
    assert read(CLEAN) == CNF(CLAUSES, 5)
    monkeypatch.setattr(limits, "LITERALS", 8)
    assert "limit" in refusal(CLEAN)


def test_parsing_obeys_its_control():
    with pytest.raises(_core.OutOfTime):
        _core.parse_dimacs(CLEAN.encode(), 9, 9, 9, _core.Control(1, time_limit=0))


@settings(derandomize=True, deadline=None, max_examples=60)
@given(
    clauses=st.lists(st.lists(st.integers(-30, 30).filter(bool), max_size=5), max_size=8),
    show=st.none() | st.lists(st.integers(1, 30), max_size=5),
    multiplier=st.integers(1, 2**80),
    random=st.randoms(use_true_random=False),
)
def test_a_formula_reads_back_however_it_is_spaced(clauses, show, multiplier, random):
    gaps = [" ", "\t", "  ", "\n", " \r\n", "\nc 1 0\n", "\n\n"]
    body = "".join(f"{literal}{random.choice(gaps)}" for clause in clauses for literal in [*clause, 0])
    shown = "" if show is None else f"c p show {' '.join(map(str, show))} 0\n"
    text = f"p cnf 30 {len(clauses)}\n{shown}{body}\nc MUST MULTIPLY BY {multiplier}"
    assert read(text) == CNF(clauses, 30, show=show, multiplier=multiplier)


AND_GATE = "p cnf 4 3\n-3 1 0\n-3 2 0\n3 -1 -2 0\nc p show 1 2 0\nc p optshow 1 2 3 0\nc p exist 4 0\n"


def test_weights_count_on_the_variables_that_arjun_lists_as_determined():
    weights = "c p weight 3 1/5 0\nc p weight -3 4/5 0\n"
    formula = read(AND_GATE + weights)
    assert str(count(formula).count) == "2.6"
    assert formula.show == (1, 2, 3) and "optshow" in notes(formula)
    assert read(AND_GATE).show == read(AND_GATE + weights.replace("3", "4")).show == (1, 2)


def test_a_c_p_line_is_known_or_refused():
    assert read("c p cnf 9 9\nc p no-touch 1 0\nc prose\np cnf 2 0\n") == CNF([], 2)
    for line in ("c p weights 1 0.3 0", "c p shown 1 0", "C P", "1 0 c p forall 1 0"):
        assert "line 2: expected show, weight" in refusal(f"p cnf 2 0\n{line}\n")
    for lines in ("c p exist 1 0", "c p exist 1 0\nc p show 1 0"):
        assert "line 2: 'c p exist' hides variable 1" in refusal(f"p cnf 2 0\n{lines}\n")


def huge_weights(low, variables=20):
    weights = "".join(f"c p weight {v} 1e99999 0\nc p weight -{v} {low} 0\n" for v in range(1, variables + 1))
    return read(f"p cnf {variables} 1\n{weights}{' '.join(map(str, range(1, variables + 1)))} 0\n")


def test_weights_with_huge_exponents_are_counted_unless_they_must_be_multiplied_out():
    assert count(huge_weights("1e-99999")).log10_count == pytest.approx(20 * 99_999, abs=1e-6)
    with pytest.raises(InputError, match="some negative, are more than the limit"):
        count(huge_weights("-1e-99999"))
