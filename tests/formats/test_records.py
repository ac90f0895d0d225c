"""Tables in long form, and the columns and rows of a table that are not data."""

import re

import numpy as np
import pandas as pd
import pytest
from commands import run
from file_reading import notes, observed, read, refusal
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from splitcount import DegreeSequence, InputError, Margins, count

SITES, BIRDS = list("ABCDE"), ["wren", "jay", "tit", "owl"]
WIDE = pd.DataFrame([[2, 2, 0, 0], [0, 3, 3, 0], [4, 0, 4, 1], [5, 0, 0, 0], [0, 1, 0, 6]], SITES, BIRDS)
BITS = (WIDE > 0).astype(int)
TABLE = Margins([2, 2, 3, 1, 2], [3, 3, 2, 2])
EVERY_CELL = WIDE.rename_axis(index="site", columns="species").stack().rename("count").reset_index()
LONG = EVERY_CELL[EVERY_CELL["count"] > 0]


def listed(form, header=""):
    records = ((s, b, n, SITES.index(s) + 1, BIRDS.index(b) + 1) for s, b, n in LONG.to_numpy())
    return (
        header
        + "\n" * bool(header)
        + "".join(form.format_map(dict(zip("sbnij", record, strict=True))) + "\n" for record in records)
    )


def test_the_count_of_these_tables():
    assert count(TABLE).count == 156


RECORDS = {
    "counts": LONG.to_csv(index=False),
    "with absences": EVERY_CELL.to_csv(index=False, sep=";"),
    "pandas": LONG.to_csv(),
    "R": '"site" "species" "count"\n' + listed('"{i}{j}" "{s}" "{b}" {n}'),
    "R's table": '"","Var1","Var2","Freq"\n' + listed('"{i}{j}","{s}","{b}",{n}'),
    "no counts": listed("{s},{b}", "site,species"),
    "no header": listed("{s}\t{b}\t{n}"),
    "unknown header": listed("{s},{b},{n}", "Ort,Vogel,Paare"),
    "numbers": listed("{i},{j},{n}", "site,species,count"),
    "numbers and no counts": listed("{i},{j}", "SampleID,GeneID"),
    "numbered sites": listed("{i},{b},{n}", "plot_id,taxon,abundance"),
    "numbered species": listed("{s},{j},{n}", "where,what,n"),
    "count first": listed("{n},{s},{b}", "n,plant,pollinator"),
    "years and no counts": listed("{s},202{j},{b}", "site,year,species"),
    "names in both columns": listed("x{i},x{j},{n}", "site,species,count"),
    "visits repeated": LONG.to_csv(index=False) * 2,
    "title and total": "Survey of 2020\n\n" + LONG.to_csv(index=False) + "Total,,31\n",
    "MAF": "#version 2.4\n"
    + listed("{s}\t7{i}\t5' \"UTR\t{b}\t", "Hugo_Symbol\tEntrez_Gene_Id\tVariant\tTumor_Sample_Barcode\tRemark")
    + "A\t71\tSilent\twren\n",
}


@pytest.mark.parametrize("form", RECORDS)
def test_records_are_a_table(form):
    assert read(RECORDS[form]) == read(RECORDS[form], kind="table") == TABLE


IN_DOUBT = {
    "years": (listed("{s},202{j},{b},{n}", "site,year,species,count"), "site,species,count"),
    "all numbers": (listed("{i},202{j},{j},{n}", "site,year,species,count"), "site,species,count"),
    "unknown header": (listed("{s},202{j},{b},{n}", "Ort,Jahr,Vogel,Paare"), "Ort,Vogel"),
    "no header": (listed("{s},202{j},{b},{n}"), "1,3"),
    "an id first": (listed("r{i}{j},{s},{b},{n}", "record,site,species,count"), "site,species,count"),
    "a status": (listed("{s},{b},seen", "site,species,status"), "site,species"),
    "mutations": (listed("{s},17,7577{i}{j},{b}", "gene,chromosome,start,sample"), "gene,sample"),
    "several counts": (listed("{s},{b},{n},0,{j}", "site,species,males,females,young"), "site,species"),
    "a tally first": (listed("{n} {s} {b}"), "2,3"),
    "bare numbers": (listed("{i} {j} {n}"), "1,2,3"),
    "bare names and numbers": (listed("{s},{j},{n}"), "1,2,3"),
}


@pytest.mark.parametrize("form", IN_DOUBT)
def test_records_whose_columns_are_in_doubt_need_pairs(form):
    content, pairs = IN_DOUBT[form]
    assert "--pairs" in refusal(content)
    assert f"--pairs {pairs}" in refusal(content, kind="table")
    assert read(content, pairs=pairs) == read(content, pairs=pairs.split(",")) == TABLE


def test_numbered_records_with_several_amounts_are_no_matrix():
    lines = (f"{101 + haul},{7 + fish},{haul + 1},3.5\n" for haul in range(6) for fish in range(4) if haul != fish)
    content = "haul,aphia,catch,kg\n" + "".join(lines)
    assert "--pairs haul,aphia,catch" in refusal(content)
    assert read(content, pairs="haul,aphia,catch") == Margins([3, 3, 3, 3, 4, 4], [5, 5, 5, 5])


def test_two_columns_of_names_that_never_meet_may_be_a_table_or_a_network():
    content = listed("{s},{b}")
    assert "--pairs 1,2" in refusal(content)
    assert read(content, kind="table") == TABLE
    assert len(read(content, kind="graph").degrees) == len(read(content, "visits.edges").degrees) == 9


def test_numbering_the_lines_does_not_make_records_a_network():
    assert "--pairs Ort,Name" in refusal(LONG[["site", "species"]].set_axis(["Ort", "Name"], axis=1).to_csv())


def test_pairs_may_name_the_ends_of_edges():
    content = "year,one,sort,other,n\n2020,a,pp,b,1\n2020,b,pp,c,2\n2021,a,pp,c,0\n"
    assert read(content, kind="graph", pairs=("one", "other")) == DegreeSequence([2, 2, 2])
    assert read(content, kind="graph", pairs=(2, 4, 5)) == DegreeSequence([1, 2, 1])


def test_the_zeros_of_an_adjacency_matrix_in_long_form_are_not_taken_for_edges():
    content = "Var1,Var2,value\n" + "".join(f"n{u},n{v},{int(abs(u - v) == 1)}\n" for u in range(4) for v in range(4))
    assert "--pairs Var1,Var2,value" in refusal(content)
    assert "--pairs 1,2,3" in refusal(content, kind="graph")
    assert read(content, kind="graph", pairs="1,2,3") == DegreeSequence([1, 2, 2, 1])


@pytest.mark.parametrize(
    ("content", "options", "words"),
    [
        (RECORDS["counts"], {"pairs": "site,specis"}, "Did you mean 'species'"),
        (RECORDS["counts"], {"pairs": "1,4"}, "no column"),
        (RECORDS["counts"], {"pairs": "site,1"}, "twice"),
        (RECORDS["counts"].replace("C,tit,4", "C,tit,NA"), {}, "line 7"),
        (RECORDS["counts"].replace("C,tit,4", "C,tit,-4"), {}, "line 7"),
        (RECORDS["counts"].replace("C,tit,4", ",tit,4"), {}, "line 7"),
        (RECORDS["counts"].replace("C,tit,4", "C,tit,blue,4"), {}, "line 7"),
        (WIDE.to_csv(), {"drop": "elevation"}, "no column"),
        ("p cnf 1 0\n", {"drop": "a"}, "--drop"),
    ],
    ids=range(9),
)
def test_wrong_records_and_columns_are_refused(content, options, words):
    assert words in refusal(content, **options)


@pytest.mark.parametrize("options", [{"pairs": "a"}, {"pairs": "a,a"}, {"pairs": 1.5}, {"drop": [None]}])
def test_wrong_arguments(options):
    with pytest.raises(InputError, match=next(iter(options))):
        read("1 0\n", **options)


STRAYS = {
    "Elevation (m)": (WIDE, [0, 12, 30, 0, 4]),
    "Entrez_Gene_Id": (BITS, [7157, 3845, 0, 673, 0]),
    "decimalLongitude": (WIDE, [0, 1.5, 2, 3, 0]),
    "dist_to_coast": (WIDE, [0, 12, 3, 0, 4]),
    "snow_cm": (WIDE, [0, 12, 3, 0, 4]),
    "Shade (%)": (WIDE, [0, 12, 3, 0, 4]),
    "Seehöhe": (BITS, [0, 120, 300, 0, 45]),
    "Säure": (WIDE, [0, 6.7, 8.5, 5.5, 5.95]),
    "Meter": (WIDE, [0, 1200, 3000, 900, 450]),
    "k": (WIDE, [0, 1, 2, 3, 4]),
}


@pytest.mark.parametrize("place", [0, 4])
@pytest.mark.parametrize("name", STRAYS)
def test_a_column_that_stands_out_and_changes_the_count_is_refused_by_name(name, place):
    frame = STRAYS[name][0].copy()
    frame.insert(place, name, STRAYS[name][1])
    assert name in (message := refusal(frame.to_csv())) and "--drop" in message
    assert read(frame.to_csv(), drop=name) == read(frame.to_csv(index_label=False), drop=[place + 2]) == TABLE
    assert read(frame.to_csv(), drop="none") == Margins.of(frame > 0) != TABLE
    with pytest.raises(InputError, match=re.escape(name[:9])):
        Margins.of(frame)


def test_each_stray_column_must_be_dropped():
    content = BITS.assign(depth=[0, 3, 2, 2, 9], protected=["yes", "no", "no", "yes", "no"]).to_csv()
    assert "--drop protected" in refusal(content, drop="depth")
    assert read(content, drop=["depth", "protected"]) == TABLE


def test_a_row_may_be_a_measurement_too():
    content = WIDE.to_csv() + "altitude,0,120,300,45\n"
    assert "--drop altitude" in refusal(content)
    assert read(content, drop="altitude") == TABLE


def test_a_stray_column_that_cannot_change_the_count_is_left_out_with_a_note():
    frame = WIDE.assign(pH=[5.5, 6, 7, 8, 5])
    for table in (read(frame.to_csv()), Margins.of(frame)):
        assert table == TABLE and "'pH'" in notes(table)
    with pytest.raises(InputError, match="pH"):
        Margins.of(frame, [(0, 4)])
    with pytest.raises(InputError, match="pH"):
        observed(frame.to_csv())


def test_frames_with_an_index_or_totals():
    crossed = pd.crosstab(LONG["site"], LONG["species"], margins=True)
    assert Margins.of(crossed) == read(crossed.to_csv()) == Margins.of(crossed.iloc[:-1, :-1])
    for table in (BITS.reset_index(drop=True).reset_index(), np.column_stack([range(5), BITS])):
        with pytest.raises(InputError, match=r"numbers the rows|label"):
            Margins.of(table)


@pytest.mark.parametrize(
    "names",
    [
        ["Long Island", "Area 1", "Plot 3", "day2"],
        list("wxyz"),
        ["Grass (%)", "Moss (%)", "Fern (%)", "Heath (%)"],
        [2019, 2020, 2021, 2022],
        ["site C", "plot N", "sample_E", "Station W"],
        ["Area B", "Area C", "Area D", "Area E"],
    ],
)
def test_data_is_not_taken_for_a_measurement(names):
    assert read(WIDE.set_axis(names, axis=1).to_csv()) == TABLE


def test_two_columns_of_labels_do_not_make_a_wide_table_long():
    frame = WIDE.set_axis(pd.MultiIndex.from_arrays([list("AABBC"), ["wet", "dry"] * 2 + ["wet"]]))
    assert read(frame.rename_axis(["site", "season"]).to_csv()) == TABLE


def test_tabs_keep_names_whole_and_cells_in_place():
    frame = BITS.set_axis(["0 0", "0 10", "10 0", "10 10", "20 0"]).add_prefix("Parus ")
    assert read(frame.to_csv(sep="\t", index_label="plot")) == read(frame.to_csv(sep="\t", header=False)) == TABLE
    assert read("0 0\t0 1\n0 1\t1 1\n1 1\t0 0\n1 1\t2 1\n") == DegreeSequence([2, 2, 3, 1])
    assert "line" in refusal("name\tA\tB\tC\tD\na\tx\tx\nb\t\tx\tx\nc\tx\t\t\tx\nd\tx\tx\n")


def test_a_dot_is_an_absence_unless_zeros_are_written_too():
    assert read(WIDE.to_csv().replace("0", ".")) == read(WIDE.to_string().replace("0", ".")) == TABLE
    assert "'.'" in refusal(WIDE.to_csv().replace("0", ".", 1))


def test_the_command_takes_pairs_and_drop(tmp_path):
    (long := tmp_path / "long.csv").write_text(IN_DOUBT["years"][0])
    assert "156" in run("count", long, "--pairs", "site,species,count").stdout
    (wide := tmp_path / "wide.csv").write_text(WIDE.assign(x=range(5), y=range(5)).to_csv())
    assert "156" in run("count", wide, "--drop", "x", "--drop", "y").stdout


def as_frame(table):
    values = np.zeros(table.shape, dtype=int)
    values[tuple(table.cells.T)] = table.amounts
    return pd.DataFrame(values, table.row_names, table.column_names)


def test_an_observed_table_keeps_its_amounts_names_and_groups():
    groups = ["7", "7", "9", "9", "7"]
    wide = WIDE.assign(zone=groups)
    long = EVERY_CELL.assign(zone=np.repeat(groups, 4))
    for content in (wide.to_csv(), wide.to_csv(sep=" ", index_label=False), long.to_csv(index=False)):
        table = observed(content, groups="zone")
        assert as_frame(table).equals(WIDE) and table.groups == groups and table.amounts_in_doubt is None
    with pytest.raises(InputError, match="another group"):
        observed(long.assign(zone=[1, 2] * 10).to_csv(index=False), groups="zone")
    assert "thousands" in observed(WIDE.to_csv(sep=";").replace("5", "5.000")).amounts_in_doubt


@settings(derandomize=True, deadline=None, max_examples=60)
@given(
    arrays(np.int64, (4, 3), elements=st.integers(0, 9), fill=st.nothing()), st.permutations(range(12)), st.booleans()
)
def test_records_in_any_order_read_back(cells, order, is_numbered):
    frame = pd.DataFrame(cells, *([list("1234"), list("123")] if is_numbered else [SITES[:4], BIRDS[:3]]))
    records = frame.rename_axis(index="site", columns="species").stack().rename("count").iloc[order]
    assert as_frame(observed(records.to_csv())).reindex_like(frame).equals(frame)
