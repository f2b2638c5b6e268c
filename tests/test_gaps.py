"""Rows with missing bounds: kept by the reader, the writer and saved work. All are simulated."""

import io
from functools import partial

import numpy as np
import pandas as pd
import pytest
import rdata

import ifda_widgets as iw
from ifda_widgets.cli import main
from ifda_widgets.common.messages import collecting, remedies_of

INF = np.inf
NAN = np.nan
# A whole interval, one with no lower bound, one with no upper bound, and one with neither.
EXPECTED = [[1, 2], [-INF, 0], [3, INF], [NAN, NAN]]
LOWER = [1, -9999, 3, -9999]
UPPER = [2, 0, -9999, -9999]


def sides(column):
    return np.column_stack([column.array.left, column.array.right])


def kept(source, **options):
    return iw.read_intervals(source, on_missing="keep", **options)


def in_cells(*cells):
    return "".join(["kind\tx\n", *(f"a\t{cell}\n" for cell in cells)]).encode()


def sodas():
    cell = (
        "<ligmat><valmat><val_interv><pmin>{}</pmin><pmax>{}</pmax></val_interv></valmat></ligmat>"
    )
    variable = "<stvar><ident><name>x</name></ident><inter-cont/></stvar>"
    rows = "".join(map(cell.format, [1, "NA", 3, -9999], [2, 0, -9999, ""]))
    return f"<assofile>{variable}{rows}</assofile>".encode()


@pytest.mark.parametrize(
    "content",
    [
        b"kind,x_min,x_max\na,1,2\na,,0\na,3,NA\na,,\n",
        b"kind,x_min,x_max\na,1,2\na,T,0\na,3,-9999.0\na,-9999,T\n",
        b"kind,x_min,x_max\na,1,2\na,inf,0\na,3,-inf\na,-inf,inf\n",
        b"y_min,y_max,xLow,xHigh\n0,1,1,2\n0,1,,0\n0,1,3,\n0,1,,\n",
        in_cells("[1, 2]", "[NA, 0]", "[3, ]", "NA"),
        in_cells("[1, 2]", "[-9999, 0]", "[3, -9999.0]", "-9999"),
        in_cells("[1; 2]", "[T; 0]", "[3; n. a.]", "[T; T]"),
        b"$I;x;x\nr1;$I;1;2\nr2;$I;-9999;0\nr3;$I;3;NA\nr4;$I;T;\n",
        sodas(),
    ],
)
def test_a_gap_in_one_bound_leaves_the_other(content):
    table = kept(content, na_values=["T", "n. a.", -9999])
    np.testing.assert_array_equal(sides(table["x"]), EXPECTED)
    assert "dropped_rows" not in table.attrs


def test_typed_ranges_and_bare_cells_keep_the_other_bound():
    typed = kept(in_cells("1 to 2", "-9999 to 0", "3 to 9999", "NA"), na_values=[-9999, 9999])
    np.testing.assert_array_equal(sides(typed["x"]), EXPECTED)
    bare = kept(in_cells("1,2", "T,0", "3,T", "T", *["1,2"] * 3), na_values="T", layout="cells")
    np.testing.assert_array_equal(sides(bare["x"])[:4], EXPECTED)


@pytest.mark.parametrize("ending", ["xlsx", "parquet", "dta", "rds", "complex.rds"])
def test_binary_formats_keep_the_other_bound(ending, tmp_path):
    path = tmp_path / f"a.{ending}"
    frame = pd.DataFrame({"n": [5.0, 6, 7, 8], "x_min": LOWER, "x_max": UPPER}, dtype=float)
    if ending == "complex.rds":
        frame = pd.DataFrame({"x": list(map(complex, LOWER, UPPER))})
    if ending.endswith("rds"):
        rdata.write_rds(path, frame)
    elif ending == "dta":
        frame.to_stata(path, write_index=False)
    else:
        (frame.to_excel if ending == "xlsx" else frame.to_parquet)(path, index=False)
    np.testing.assert_array_equal(sides(kept(path, na_values=-9999)["x"]), EXPECTED)


def test_the_zero_in_an_r_na_is_no_bound(tmp_path):
    cells = [1 + 2j, complex(NAN, 0), complex(NAN, 5)]
    rdata.write_rds(tmp_path / "a.rds", pd.DataFrame({"x": cells}))
    found = sides(kept(tmp_path / "a.rds")["x"])
    np.testing.assert_array_equal(found, [[1, 2], [NAN, NAN], [-INF, 5]])


def test_a_code_in_a_parquet_interval_leaves_the_other_bound():
    cells = pd.arrays.IntervalArray.from_arrays(LOWER, [2, 0, 9999, 9999], closed="both")
    table = kept(pd.DataFrame({"x": cells}).to_parquet(), na_values=[-9999, 9999])
    np.testing.assert_array_equal(sides(table["x"]), EXPECTED)


def test_a_missing_centre_or_range_costs_both_bounds():
    table = kept(b"x_centre,x_range\n2,2\n,2\n2,-9999\n", na_values=-9999)
    np.testing.assert_array_equal(sides(table["x"]), [[1, 3], [NAN, NAN], [NAN, NAN]])


def test_swapping_leaves_the_gaps_alone():
    with pytest.warns(iw.DataWarning, match="swapped"):
        table = kept(b"k,x_min,x_max\na,2,1\na,,0\na,3,\na,,\n", on_reversed="swap")
    np.testing.assert_array_equal(sides(table["x"]), EXPECTED)


def test_a_variable_that_is_never_whole_is_kept_with_a_warning():
    with pytest.warns(iw.DataWarning, match="'y' has a missing bound in every row"):
        assert kept(b"x_min,x_max,y_min,y_max\n1,2,,4\n1,3,,\n").shape == (2, 2)


def test_the_error_for_a_gap_offers_to_keep_it_and_names_every_variable():
    with pytest.raises(ValueError, match=r"'y' in 2 row.*on_missing='keep'.*robust=True") as caught:
        iw.read_intervals(b"x_min,x_max,y_min,y_max\n1,2,,4\n,2,,4\n1,2,3,4\n")
    assert {"on_missing": "keep", "robust": True} in remedies_of(caught.value).values()


def gappy_table(seed, n=None, share=None):
    """Return a table, and the lower and upper bounds that it was made of."""
    rng = np.random.default_rng(seed)
    n = n or rng.integers(1, 12)
    kinds = np.arange(n) % 2
    lower = rng.normal(size=(n, rng.integers(1, 4))) + 4 * kinds[:, None]
    upper = lower + rng.random(lower.shape)
    share = share or rng.choice([0.1, 0.5, 0.9])
    lower[rng.random(lower.shape) < share] = NAN
    upper[rng.random(lower.shape) < share] = NAN
    table = iw.from_bounds(lower, upper, on_missing="keep")
    return table.assign(kind=np.array(["elm", "oak"])[kinds]), lower, upper


@pytest.mark.parametrize("ending", ["csv", "tsv", "xlsx", "parquet"])
def test_any_pattern_of_gaps_is_written_as_empty_cells_and_read_back(ending, tmp_path):
    path = tmp_path / f"a.{ending}"
    readers = {"xlsx": partial(pd.read_excel, engine="openpyxl"), "parquet": pd.read_parquet}
    exact = {"sep": "," if ending == "csv" else "\t", "keep_default_na": False, "na_values": [""]}
    for seed in range(18):
        table, lower, upper = gappy_table(seed)
        table = [table, table.drop(columns="kind"), table.iloc[:, ::-1]][seed % 3]
        if seed % 2:
            table.index = [f"tree {j}" for j in range(len(table))]
        iw.write_intervals(table, path)
        cells = readers[ending](path) if ending in readers else pd.read_csv(path, **exact)
        np.testing.assert_allclose(cells[["x1_min", "x1_max"]], np.c_[lower[:, 0], upper[:, 0]])
        with collecting() as notes:
            pd.testing.assert_frame_equal(kept(path), table, check_exact=True)
        assert all("in every row" in note for note in notes)


def test_saved_work_and_exported_code_keep_the_gaps():
    table, *_ = gappy_table(1, 60, 0.1)
    explorer = iw.Explorer(table, "kind", robust=True)
    explorer.classify(table[:9])
    file = io.BytesIO()
    explorer.save(file)
    opened = iw.Explorer.load(file.getvalue())
    pd.testing.assert_frame_equal(opened.state.snapshot.dataset.inputs["data"], table)
    assert opened.robust
    assert opened.diagnostics.table.equals(explorer.diagnostics.table)
    exec(opened.to_code(), namespace := {})
    assert namespace["report"].table.equals(explorer.diagnostics.table)


def test_report_keeps_gaps_but_not_rows_without_a_label(tmp_path, capsys):
    table, *_ = gappy_table(1, 60, 0.1)
    table.loc[[4, 7], "kind"] = None
    iw.write_intervals(table, tmp_path / "a.csv")
    assert kept(tmp_path / "a.csv")["kind"].isna().sum() == 2
    command = ["report", str(tmp_path / "a.csv"), "--target", "kind", "--on-missing", "keep"]
    main([*command, "--robust"])
    printed = capsys.readouterr()
    assert "missing in 2 of 60 rows" in printed.err
    assert "58 training rows" in printed.out


def test_arrays_with_nan_become_a_table():
    lower = [1, NAN, 3, NAN]
    upper = [2, 0, NAN, NAN]
    with pytest.raises(ValueError, match=r"row 1.*on_missing='keep'\.$"):
        iw.from_bounds(lower, upper)
    table = iw.from_bounds(lower, upper, on_missing="keep")
    np.testing.assert_array_equal(sides(table["x1"]), EXPECTED)
    for each in (table, table.astype(object)):
        np.testing.assert_array_equal(iw.centres(each)["x1"], [1.5, NAN, NAN, NAN])
        np.testing.assert_array_equal(iw.ranges(each)["x1"], [1, NAN, NAN, NAN])
    again = iw.from_centres([1.5, 2, NAN], [1, NAN, 1], on_missing="keep")
    np.testing.assert_array_equal(sides(again["x1"]), [[1, 2], [NAN, NAN], [NAN, NAN]])


@pytest.mark.parametrize("measure", [iw.barycentre, lambda t: iw.mallows_distance(t, t)])
def test_a_measure_offers_a_way_round_a_gap_that_works(measure):
    table = iw.from_bounds([1, NAN, 3, 5], [2, 0, NAN, 6], on_missing="keep")
    with pytest.raises(ValueError, match="row 1") as caught:
        measure(table)
    assert "robust" not in str(caught.value)
    code = str(caught.value).partition("such rows with ")[2].removesuffix(".")
    np.testing.assert_array_equal(measure(eval(code)), measure(table.loc[[0, 3]]))


def test_aggregate_passes_over_kept_gaps():
    log = kept(b"site,x\na,1\na,-9999\na,2\nb,\nb,5\n", layout="plain", na_values=-9999)
    np.testing.assert_array_equal(sides(iw.aggregate(log, "site")["x"]), [[1, 2], [5, 5]])
