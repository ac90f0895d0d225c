"""DNF files and fault trees, against their truth tables."""

import itertools
import math
import random
from fractions import Fraction

import pytest
import splitcount as sc
from file_reading import read, refusal

TREE = """<opsa-mef>
<define-fault-tree name="plant"><label>Two pumps</label>
<define-gate name="top"><or><gate name="pumps"/><house-event name="open"/></or></define-gate>
<define-gate name="pumps"><atleast min="2"><basic-event name="a"/><event name="b"/></atleast></define-gate>
</define-fault-tree>
<model-data>
<define-basic-event name="a"><float value="0.1"/></define-basic-event>
<define-basic-event name="b"><float value="2e-1"/></define-basic-event>
<define-house-event name="open"><constant value="false"/></define-house-event>
</model-data>
</opsa-mef>
"""


def weight_where(holds, chances):
    rows = filter(holds, itertools.product([False, True], repeat=len(chances)))
    return sum(math.prod(p if value else 1 - p for p, value in zip(chances, row, strict=True)) for row in rows)


@pytest.mark.parametrize("seed", range(30))
def test_a_dnf_counts_the_assignments_that_satisfy_some_term(seed):
    rng = random.Random(seed)
    terms = [[rng.choice([-1, 1]) * rng.randint(1, 6) for _ in range(rng.randint(1, 4))] for _ in range(seed % 6)]
    chances = [Fraction(rng.randint(0, 7), 7) for _ in range(5)] + [Fraction(1, 2)]
    header, body = f"p dnf 6 {len(terms)}\n", "".join(f"{' '.join(map(str, term))} 0\n" for term in terms)
    weights = "".join(f"w {variable} {chance}\n" for variable, chance in enumerate(chances[:5], 1))

    def holds(row):
        return any(all(row[abs(literal) - 1] == (literal > 0) for literal in term) for term in terms)

    assert sc.count(read(header + body)).count == 64 * weight_where(holds, [Fraction(1, 2)] * 6)
    assert float(sc.count(read(header + weights + body)).count) == pytest.approx(
        weight_where(holds, chances), rel=1e-12
    )


def test_a_dnf_is_sampled_over_its_own_variables():
    draws = sc.sample(read("p dnf 3 2\n1 2 0\n-1 3 0\n"), 200, seed=1)
    assert set(map(tuple, draws.tolist())) == {(1, 1, 0), (1, 1, 1), (0, 0, 1), (0, 1, 1)}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("p dnf 3 2\n1 2 0\n", "term"),
        ("p dnf 3 2\nw 1 0.5\n1 2 0\n", "term"),
        ("p dnf 3 1\n1 4 0\n", "line 2"),
        ("p dnf 3 1\nx1 2 0\n", "XOR"),
        ("1 2 0\n", "p dnf"),
    ],
)
def test_a_damaged_dnf_is_refused(text, words):
    message = refusal(text, "a.dnf")
    assert words in message and "clause" not in message


def random_gate(rng, depth):
    """Its XML, and its value as a function of the events'."""
    if not depth:
        event = rng.randrange(5)
        return f'<basic-event name="e{event}"/>', lambda row: row[event]
    tag = rng.choice(["and", "or", "not", "xor", "atleast"])
    texts, values = zip(
        *(random_gate(rng, rng.randrange(depth)) for _ in range(1 if tag == "not" else rng.randint(1, 5))), strict=True
    )
    least = {"and": len(texts), "or": 1}.get(tag, rng.randint(0, len(texts)))
    test = {"not": lambda true: not true, "xor": lambda true: true % 2}.get(tag, lambda true: true >= least)
    attribute = f' min="{least}"' * (tag == "atleast")
    return f"<{tag}{attribute}>{''.join(texts)}</{tag}>", lambda row: bool(test(sum(value(row) for value in values)))


@pytest.mark.parametrize("seed", range(40))
def test_a_fault_tree_counts_the_top_events_probability(seed):
    rng = random.Random(seed)
    (gate, holds), chances = random_gate(rng, 3), [rng.choice([0, 1e-30, 0.01, 0.3, 0.5, 1]) for _ in range(5)]
    events = [
        f'<define-basic-event name="e{i}"><float value="{p}"/></define-basic-event>' for i, p in enumerate(chances)
    ]
    tree = (
        f'<define-fault-tree name="t"><define-gate name="top">{gate}</define-gate>{"".join(events)}</define-fault-tree>'
    )
    count = sc.count(read(f"<opsa-mef>{tree}</opsa-mef>")).count
    assert float(count) == pytest.approx(weight_where(holds, chances), rel=1e-12, abs=0)


def test_a_fault_tree_keeps_its_events_names_and_obeys_its_house_events():
    assert read(TREE).names == {1: "a", 2: "b"}
    assert [float(sc.count(read(TREE.replace("false", value))).count) for value in ("false", "true")] == [0.02, 1]


@pytest.mark.parametrize(
    ("old", "new", "line", "words"),
    [
        ('<float value="0.1"/>', "<exponential/>", 7, "<exponential>"),
        ("<model-data>", '<define-CCF-group name="c"/><model-data>', 6, "<define-CCF-group>"),
        ("or>", "nor>", 3, "<nor>"),
        ('<float value="0.1"/>', "", 7, "no probability"),
        ('"0.1"', '"1.1"', 7, "from 0 to 1"),
        ('min="2"', 'min="3"', 4, "min"),
        ('<event name="b"/>', '<event name="c"/>', 4, "'c'"),
        ('<event name="b"/>', '<gate name="b"/>', 4, "no gate 'b'"),
        ('<event name="b"/>', '<gate name="top"/>', 3, "circle"),
        ('<gate name="pumps"/>', "", 4, "2 top events"),
        ('event name="b"><', 'event name="a"><', 8, "line 7"),
        ("</opsa-mef>\n", "", 11, "XML"),
    ],
)
def test_what_a_fault_tree_cannot_have_is_refused_at_its_line(old, new, line, words):
    message = refusal(TREE.replace(old, new), "a.xml")
    assert f"line {line}" in message and words in message


def test_comments_name_variables_and_leave_the_hash_alone():
    named = read("c 1 Phone\nc 2 clauses follow\nc 2$ Camera\nc 9 beyond\np cnf 3 1\n1 -2 0\nc 3 Wi Fi")
    assert named.names == {1: "Phone", 2: "Camera", 3: "Wi Fi"}
    assert named == sc.CNF([[1, -2]], 3) == sc.CNF([[1, -2]], names=["a", "b", "c"])
