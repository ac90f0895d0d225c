import io
import re
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
import scipy.io
import scipy.sparse
from file_reading import notes, read, refusal
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from splitcount import InputError, Margins

CELLS = np.array([[1, 0, 1, 1, 0], [0, 1, 1, 0, 0], [1, 1, 0, 0, 1], [0, 0, 1, 0, 1]])
TABLE = Margins.of(CELLS)
NAMES = ["Hêtre", "Chêne vert", "Érable", "Saule"]
SITES = ["species", "A", "B", "C", "D", "E"]


def rows(names=NAMES, header=SITES, one="1", zero="0", cells=CELLS):
    body = [[one if cell else zero for cell in row] for row in cells]
    body = [[name, *row] for name, row in zip(names, body, strict=True)] if names else body
    return [header, *body] if header else body


def text(separator=",", **style):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows(**style))


def workbook(*sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for sheet in sheets:
        page = book.create_sheet()
        for row in sheet:
            page.append(row)
    book.save(content := io.BytesIO())
    return content.getvalue()


def matrix_market(matrix, **options):
    scipy.io.mmwrite(content := io.BytesIO(), matrix, **options)
    return content.getvalue()


SAME_TABLE = {
    "bare": text(names=None, header=None),
    "header only": text(names=None, header=SITES[1:]),
    "names only": text(header=None),
    "tabs": text("\t"),
    "bars": text("|"),
    "padded": text(" , "),
    "markdown": "".join(f"| {line} |\n" for line in text(" | ").replace("E\n", "E\n---|---\n").splitlines()),
    "decimal commas": text(";", one="0,5", zero="0,0"),
    "bare decimal commas": text(";", one="0,5", zero="0,0", names=None, header=None),
    "blanks and decimal commas": text(" ", one="0,5", zero="0,0", names=None, header=None),
    "quoted decimal commas": text(one='"0,5"'),
    "thousands": text(";", one="1.234,5"),
    "percent": text(one="12%", zero="0%"),
    "exponents": text(" ", one="1.0e+00", zero="0.0e+00", names=None, header=None),
    "unquoted names and blanks": text(" "),
    "aligned by tabs": text("\t", names=["a\t", "longer-name", "b\t", "c\t"], header=None),
    "truth values": text(one="True", zero="FALSE"),
    "bare truth values": text(one="TRUE", zero="FALSE", names=None, header=None),
    "letters": text(one="Y", zero="N"),
    "crosses": text(one="x", zero=""),
    "bare crosses": text(one="X", zero="", header=None),
    "ones and gaps": text(zero=""),
    "header that looks like marks": text(header=["species", "x", "y", "n", "t", "f"]),
    "names that look like values": text(names=["NA", "F", "12", "wren"]),
    "semicolons in names": text(names=["k;p;a", "k;p;b", "k;p;c", "k;p;d"], header=None),
    "commas in names": text(";", names=["a, 1", "b, 2", "c, 3", "d, 4"]),
    "numbers in names": text("\t", names=["site 1", "site 2", "site 3", "site 4"]),
    "name on two lines": text(names=['"a\nb"', '"say ""c"""', "d", "e"]),
    "two columns of names": text(names=["Fagus,a", "Fagus,b", "Acer,c", "Salix,d"], header=["genus", *SITES]),
    "empty corner": text(names=range(4), header=["", *range(5)]),
    "short header": text(" ", names=['"1"', '"2"', '"3"', '"4"'], header=['"a b"', *SITES[2:]]),
    "short header of numbers": text(" ", names=range(4), header=range(5)),
    "years": text(header=["species", *range(2015, 2020)]),
    "numbered sites": text(names=range(4), header=["site", *SITES[1:]]),
    "mixed header": text(header=["species", "1a", 2, 3, 4, 5]),
    "marked header": text("\t", header=["#OTU ID", *SITES[1:]]),
    "titles": "Survey; spring, 2020\nTable 1\n\n" + text(),
    "padded title": "Survey,,,,,\n,,,,,\n" + text() + ",,,,,\n",
    "title above blanks": "Survey of the year 2020\n" + text(" ", names=None, header=None),
    "two headers": ",north,north,south,south,south\n" + text(),
    "comments": "# by hand\n#more\n" + text() + "% end\n",
    "dimensions": "4 5\n" + text(" ", names=None, header=None),
    "footer": text() + "\nSource: our survey\n",
    "trailing separators": text().replace("\n", ",\n"),
    "trailing separators below the header": text().replace("0\n", "0,\n").replace("1\n", "1,\n"),
    "empty first column": "Survey,,,,,,\n," + text().replace("\n", "\n,"),
    "remarks": text().replace("E\n", "E,notes\n").replace("0\n", "0,seen\n").replace("1\n", "1,\n"),
    "declared separator": "sep=:\n" + text(":"),
    "pandas totals": pd.DataFrame(CELLS).assign(All=CELLS.sum(axis=1)).to_csv(),
    "totals with no corner": pd.DataFrame(CELLS).assign(Total=CELLS.sum(axis=1)).to_csv() + "SUM,2,2,3,1,2,\n",
    "printed frame": pd.DataFrame(CELLS, index=list("abcd"), columns=SITES[1:]).to_string(),
    "workbook": workbook([["Survey"], [], *([None, *row] for row in rows(one=2.5, zero=0))]),
    "workbook with a cover": workbook([["About"], ["our survey"]], rows(one=True, zero=False)),
    "matrix market array": matrix_market(CELLS),
    "matrix market pattern": matrix_market(scipy.sparse.coo_array(CELLS), field="pattern").upper(),
    "matrix market commas": matrix_market(scipy.sparse.coo_array(CELLS / 2), precision=2).replace(b".", b","),
}


@pytest.mark.parametrize("form", SAME_TABLE)
def test_a_table_however_it_is_saved(form):
    assert read(SAME_TABLE[form]) == TABLE


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (text().replace("Érable,1,1", "Érable,1,NA"), ["line 4", "Érable", "'B'", "'NA'"]),
        (text().replace("Érable,1,1", "Érable,1,"), ["line 4", "empty"]),
        (text().replace("Érable,1,1", "Érable,1,-1"), ["line 4", "'-1'"]),
        (text().replace("Érable,1,1", "Érable,1"), ["line 4", "5 cells"]),
        (text().replace("Érable,1,1", "Érable,1,1,1"), ["line 4", "7 cells"]),
        (text().replace("Hêtre,1,0,1,1,0", "Hêtre,1"), ["line 2", "2 cells"]),
        (text().replace("Saule,0,0,1,0,1", "Saule"), ["line 5", "1 cell"]),
        (text(header=None).replace("Hêtre,1,0", "Hêtre,1,o"), ["line 1", "'o'"]),
        (text(header=None).replace("Hêtre,1,0", "Hêtre,1"), ["line 1", "5 cells"]),
        (text(header=None, names=None)[2:], ["line 1", "4 cells"]),
        (text(header=None, names=None)[1:], ["line 1", "empty"]),
        (text(header=None, names=None).replace("\n1,1", "\nl,1"), ["line 3", "'l'"]),
        (text().replace("Érable", '"Érable'), ["line 4", "quote"]),
        (text().replace("Érable", "#3"), ["line 4", "comment"]),
        (text(one="si", zero="non"), ["hold words", "'si'"]),
        (text() + text(), ["line 6"]),
        ("species,A,B,C\n", ["no row of numbers"]),
        ("3 2 2 1 1 1\n", ["--degrees"]),
        ("10110\n01100\n11001\n", ["single row or column"]),
        (workbook([SITES, ["wren", 1, 0, None, 1, 1], ["tit", 1, 0, 1, 1, 1]]), ["row 2", "empty"]),
        (workbook([]), ["empty"]),
        (workbook(rows())[:-40], ["damaged"]),
        ("%%MatrixMarket matrix coordinate real general\n2 2 2\n1 1 1\n", ["2 entries"]),
        ("%%MatrixMarket matrix coordinate real general\n2 2 1\n1 1 0x1\n", ["line 3"]),
        ("%%MatrixMarket matrix coordinate pattern general\n2 2 1\n1 1 0\n", ["line 3"]),
        ("%%MatrixMarket matrix coordinate real general\n2 2 1\n3 1 1\n", ["Line 3"]),
        ("%%MatrixMarket matrix coordinate real general\n2 2 1\n2 1 -1\n", ["(2, 1) is negative"]),
        ("%%MatrixMarket matrix coordinate complex general\n2 2 0\n", ["real, integer or pattern"]),
    ],
    ids=lambda value: value[-1] if isinstance(value, list) else "",
)
def test_a_damaged_table_is_refused_by_place(content, words):
    message = refusal(content)
    assert all(word in message for word in words), message


def test_numbers_that_may_be_a_header_need_the_option_where_counts_differ():
    content = text(names=None, header=range(5))
    assert "--header or --no-header" in refusal(content)
    assert read(content, header=True) == TABLE
    assert read(content, header=False) == Margins.of([range(5), *CELLS])


def test_numbers_that_may_be_row_names_need_the_option_where_counts_differ():
    content = text(names=range(4), header=None)
    assert "--row-names or --no-row-names" in refusal(content)
    assert read(content, row_names=True) == TABLE
    assert read(content, row_names=False).rows == (3, 3, 4, 3)


@pytest.mark.parametrize(
    ("content", "option"),
    [
        (text(names=None, header=range(1, 6)), "header"),
        (text(names=range(1, 5), header=None), "row_names"),
        (pd.DataFrame(CELLS).assign(n=CELLS.sum(axis=1)).to_csv(header=False, index=False), "totals"),
    ],
)
def test_a_doubt_that_cannot_change_the_count_is_only_noted(content, option):
    assert read(content) == read(content, **{option: True}) == TABLE
    assert "--" + option.replace("_", "-") in notes(read(content))
    assert sum(read(content, **{option: False}).rows) > sum(TABLE.rows)


def test_a_last_zero_does_not_pass_for_the_corner_of_totals():
    assert read("species,2015,2016,2017\nwren,3,0,1\ntit,0,5,1\njay,2,2,0\n") == Margins([2, 2, 2], [2, 2, 2])


def test_totals_that_do_not_add_up_need_the_option():
    content = text() + "Total,2,0,3,1,2\n"
    assert "--totals or --no-totals" in refusal(content)
    assert read(content, totals=True) == TABLE
    assert len(read(content, totals=False).rows) == 5
    assert "--totals" in refusal(text(), totals=True)


def test_notes_tell_what_was_assumed():
    assert "Abundances" in notes(read(text(one="7")))
    assert "absence" in notes(read(text(one="x", zero="")))
    assert "one of 2" in notes(read(workbook(rows(), rows())))
    assert "--kind graph" in notes(read("0 1 1\n1 0 0\n1 0 0\n"))
    assert notes(read(text())) == "Taken as labels: 'Hêtre' to 'Saule' for the rows, and 'A' to 'E' for the columns."
    assert "none for the rows, and none for the columns" in notes(read(SAME_TABLE["bare"]))


def test_a_formula_needs_a_saved_value():
    def saved_as(value, stale=b'fullCalcOnLoad="1"'):
        with zipfile.ZipFile(io.BytesIO(workbook(rows(one="=2-1", zero=None)))) as book:
            parts = {name: book.read(name) for name in book.namelist()}
        with zipfile.ZipFile(content := io.BytesIO(), "w") as book:
            for name, part in parts.items():
                book.writestr(name, re.sub(rb"<v ?/>|<v></v>", value, part).replace(b'fullCalcOnLoad="1"', stale))
        return content.getvalue()

    assert read(saved_as(b"<v>1</v>")) == TABLE
    assert "is empty" in refusal(saved_as(b"<v>0</v>", stale=b""))
    for value in (b"<v/>", b"", b"<v>0</v>"):
        assert "formula in cell B2" in refusal(saved_as(value))


def test_a_symmetric_matrix_market_file_stores_one_triangle():
    assert read("%%MatrixMarket matrix array integer symmetric\n2 2\n1\n1\n0") == Margins([2, 1], [2, 1])


def tables(most, least_side):
    sides = st.tuples(st.integers(least_side, 7), st.integers(least_side, 7))
    return arrays(np.int64, sides, elements=st.integers(0, most), fill=st.nothing())


@settings(derandomize=True, deadline=None, max_examples=120)
@given(tables(1, 1), st.sampled_from(",;\t "), st.booleans(), st.booleans(), st.booleans())
def test_a_binary_table_reads_back(cells, separator, header, index, title):
    frame = pd.DataFrame(cells).add_prefix("site").add_prefix("bird", axis=0)
    content = "Survey\n\n" * title + frame.to_csv(sep=separator, header=header, index=index)
    assert read(content) == Margins.of(cells)


@settings(derandomize=True, deadline=None, max_examples=120)
@given(tables(4, 3), st.booleans(), st.booleans())
def test_abundances_read_back_or_the_deciding_option_is_named(cells, header, index):
    content = pd.DataFrame(cells).add_prefix("site").add_prefix("bird", axis=0).to_csv(header=header, index=index)
    assert read(content, kind="table", header=header, row_names=index, totals=False) == Margins.of(cells)
    try:
        table = read(content)
    except InputError as error:
        assert " --" in str(error)
    else:
        assert table == Margins.of(cells) or "The count is the same" in notes(table)
