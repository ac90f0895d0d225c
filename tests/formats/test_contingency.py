"""Contingency tables as pandas and R save them: their labels are never counted as cells."""

import itertools
import re
import warnings

import numpy as np
import pandas as pd
import pytest
import splitcount as sc
from file_reading import notes, read, refusal

CELLS = np.array([[12, 5], [7, 9]])
TABLE = sc.IntegerMargins([17, 16], [19, 14])
LEVELS = [(0, 1), (1, 2), (1, 0), (2019, 2021), (0, 0.5), ("no", "yes"), (False, True), ("none", "some"), ("F", "M")]


def crossed(rows, columns, cells=CELLS):
    return pd.DataFrame(cells, pd.Index(rows, name="exposed"), pd.Index(columns, name="ill"))


def with_totals(frame, name="All"):
    frame = frame.assign(**{name: frame.sum(axis=1)})
    return pd.concat([frame, frame.sum().to_frame(name).T]).rename_axis(index="exposed")


def frequencies(frame, name):
    return frame.T.stack().rename(name).swaplevel().reset_index()


def sums(table):
    return sorted(table.rows), sorted(table.columns)


BOTH = {"header": True, "row_names": True}
# Each way to save a table, and the options that settle it.
WRITERS = {
    "crosstab": (lambda frame: frame.to_csv(), BOTH),
    "printed": (lambda frame: frame.to_string(), BOTH),
    "pivot_table": (lambda frame: pd.concat({"n": frame}, axis=1).to_csv(), BOTH),
    "write.csv": (lambda frame: frame.rename_axis(index=None).to_csv(quoting=2), {}),
    "write.table": (lambda frame: frame.to_csv(sep=" ", index_label=False, quoting=2), {"row_names": True}),
    "margins": (lambda frame: with_totals(frame).to_csv(), {}),
    "margins first": (lambda frame: with_totals(frame, "Total").iloc[[2, 0, 1], [2, 0, 1]].to_csv(), {}),
    "margins of another name": (lambda frame: with_totals(frame, "Both").to_csv(), {"totals": True}),
    "as.data.frame": (lambda frame: frequencies(frame, "Freq").to_csv(quoting=2), {}),
    "value_counts": (lambda frame: frequencies(frame, "count").sort_values("count").to_csv(index=False), {}),
    "frequencies of another name": (lambda frame: frequencies(frame, "k").to_csv(index=False), {"pairs": "1,2,3"}),
}


@pytest.mark.parametrize("writer", WRITERS)
def test_a_table_is_read_right_or_the_deciding_option_is_named(writer):
    write, options = WRITERS[writer]
    for rows, columns in [*zip(LEVELS, LEVELS, strict=True), *itertools.pairwise([*LEVELS, LEVELS[0]])]:
        content = write(crossed(rows, columns))
        assert sums(read(content, kind="counts", **options)) == sums(TABLE), content
        try:
            assert sums(read(content, kind="counts")) == sums(TABLE), content
        except sc.InputError as error:
            assert any(f"--{option.replace('_', '-')}" in str(error) for option in options), content


@pytest.mark.parametrize(
    ("content", "option"),
    [
        ("exposed,well,ill\n0,12,5\n1,7,9\n", "row_names"),
        ("dose,well,ill\n40,12,5\n15,7,9\n", "row_names"),
        ("0,12,5\n1,7,9\n", "row_names"),
        ("2019,12,5\n2021,7,9\n", "row_names"),
        ('"8" 12 5\n"3" 7 9\n', "row_names"),
        ("sex,0,1\nF,12,5\nM,7,9\n", "header"),
        ("0,1\n12,5\n7,9\n", "header"),
    ],
)
def test_numbers_that_may_be_labels_are_refused_and_either_answer_is_obeyed(content, option):
    flag = option.replace("_", "-")
    assert f"--{flag} or --no-{flag}" in refusal(content, kind="counts")
    table = read(content, kind="counts", **{option: True})
    assert table == TABLE and sc.count(table).count == 15
    other = {"header": False} if content[0].isdigit() or content[0] == '"' else {}
    assert sum(read(content, kind="counts", **{**other, option: False}).rows) > 33


@pytest.mark.parametrize("content", ["12,5\n7,9\n", "well,ill\n12,5\n7,9\n", ",a,b\n0,12,5\n1,7,9"])
def test_a_table_that_can_be_read_one_way_needs_no_option(content):
    assert read(content, kind="counts") == TABLE


def test_a_coded_zero_is_not_taken_for_an_absence():
    content = "dose,a,b,c\n0,3,0,1\n5,0,2,2\n20,4,1,0\n"
    assert "--row-names" in refusal(content)
    assert sc.count(read(content, row_names=True)).count == 6


def test_a_bad_cell_does_not_turn_its_line_into_labels():
    assert "'NA'" in refusal("wren,3,NA,5\ntit,1,0,2\njay,0,4,4\n")
    assert "'-1'" in refusal("a,b,c\n3,1,0\n-1,0,2\n5,4,4\n")


def test_labels_after_an_index_or_in_two_columns_are_not_counted():
    indexed = crossed((0, 1), ("well", "ill")).reset_index().to_csv()
    assert "--drop exposed" in refusal(indexed, kind="counts")
    assert read(indexed, kind="counts", drop="exposed") == TABLE
    nested = "sex,old,well,ill\nF,0,3,4\nF,1,5,0\nM,0,2,2\nM,1,6,1\n"
    assert "--drop" in refusal(nested, kind="counts")
    assert read(nested, kind="counts", drop=["old", "none"]).columns == (16, 7)


def test_a_list_of_frequencies_is_no_matrix_and_no_network():
    for levels in ((0, 1), ("no", "yes"), ("low", "high")):
        assert "--pairs exposed,ill,Freq" in refusal(frequencies(crossed(levels, levels), "Freq").to_csv())
    backwards = "Freq,ill,exposed,\n12,no,no,1\n7,no,yes,2\n5,yes,no,3\n9,yes,yes,4\n"
    assert "--pairs ill,exposed,Freq" in refusal(backwards, kind="counts")
    three_ways = "a,b,c,Freq\n" + "".join(f"{n // 4},{n // 2 % 2},{n % 2},{n}\n" for n in range(8))
    assert "--pairs" in refusal(three_ways, kind="counts")


def test_a_column_of_sums_does_not_make_a_list_of_frequencies():
    content = "well,ill,total\n3,4,7\n3,5,8\n2,4,6\n"
    assert read(content, kind="counts") == sc.IntegerMargins([7, 8, 6], [8, 13])


def test_a_column_called_n_does_not_make_a_list_of_frequencies():
    assert read("l,m,n\n1,0,1\n1,0,0\n0,1,1\n", kind="table") == sc.Margins([2, 1, 2], [2, 1, 2])


def test_totals_may_stand_anywhere():
    rows = ["elm,3,0,2", "oak,1,4,0", "ash,2,2,5"]
    for place in range(4):
        table = read("\n".join(["tree,a,b,c", *rows[:place], "All,6,6,7", *rows[place:]]), kind="counts")
        assert sc.count(table).count == 356 and "holds totals" in notes(table)
    assert "--drop All" in refusal("\n".join(["tree,a,b,c", "All,6,6,7", *rows, "Total,12,12,14"]), kind="counts")
    unnamed = "\n".join(["tree,a,b,c", "wood,6,6,7", *rows])
    assert "--totals or --no-totals" in refusal(unnamed, kind="counts")
    assert read(unnamed, kind="counts", totals=True) == table
    assert len(read(unnamed, kind="counts", totals=False).rows) == 4


def test_a_frame_whose_totals_come_first_is_refused():
    frame = with_totals(crossed(("a", "b"), ("c", "d")))
    assert sc.IntegerMargins.of(frame) == TABLE
    for moved in (frame.iloc[::-1], frame.iloc[:, ::-1]):
        with pytest.raises(sc.InputError, match="'All' holds totals"):
            sc.IntegerMargins.of(moved)


def test_what_was_taken_as_labels_is_said_but_is_no_warning(tmp_path):
    (path := tmp_path / "table.csv").write_text(",no,maybe,yes\nno,1,1,0\nyes,0,1,1\n")
    said = "Taken as labels: 'no' to 'yes' for the rows, and 'no' to 'yes' for the columns."
    assert said in sc.count(sc.read(path)).notes and said in sc.null_test(path, "c-score", n=9, seed=1).notes
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert len(list(sc.randomize(path, 1, seed=1))) == 1


def test_a_header_alone_is_no_table_though_its_levels_could_be_cells():
    assert "no row of numbers" in refusal("treatment,no,yes\n", kind="counts")


@pytest.mark.parametrize("absent", ["", "WT", "NA", "0"])
def test_cells_that_are_words_are_named_as_the_cause(absent):
    content = "gene,s1,s2,s3\nTP53,Missense,_,Splice\nKRAS,_,Missense,_\nEGFR,Missense,Missense,_\n"
    assert re.search(
        "line 2: the cells hold words, such as 'Missense'.* Write 1", refusal(content.replace("_", absent))
    )
