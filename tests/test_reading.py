"""Layouts and formats, on small files of our own and on the field's real ones."""

import bz2
import gzip
import io
import lzma
import zipfile

import numpy as np
import pandas as pd
import pytest
import rdata

import ifda_widgets as iw
from ifda_widgets.common.messages import collecting
from ifda_widgets.io import limits

EXPECTED = iw.from_bounds([1.5, -4], [3.5, 0], ["x"])
RSDA = ";$C;n;$I;x;x;$H;h;a;b\nu;$C;7;$I;1.5;3.5;$H;2;0.1;0.9\nv;$C;8;$I;-4;0;$H;2;1;0\n"
SODAS = """<?xml version="1.0" encoding="ISO-8859-1"?>{}<assofile>
<stindiv><label>é{}</label></stindiv><stindiv><label>v</label></stindiv>
<stvar><ident><label>x</label></ident><inter-cont/></stvar>
<stvar><ident><label>kind</label></ident><nominal><list-nom><num>1</num><label>p</label></list-nom>
<list-nom><num>2</num><label>q</label></list-nom></nominal></stvar>
<ligmat><valmat><val_interv><pmin>1.5</pmin><pmax>3.5</pmax></val_interv></valmat>
<valmat><val_nomina>2</val_nomina></valmat></ligmat>
<ligmat><valmat><val_interv><pmin>-4</pmin><pmax>0</pmax></val_interv></valmat>
<valmat><val_nomina>1</val_nomina></valmat></ligmat></assofile>"""
CLEAN = b"x_min,x_max\n1.5,3.5\n-4,0\n"


def read(text, **options):
    return iw.read_intervals(io.StringIO(text), **options)


def assert_is_x(table, name="x"):
    assert table[name].tolist() == EXPECTED["x"].tolist()


@pytest.mark.parametrize(
    "header",
    [
        "x_min,x_max",
        "x MIN,x Max",
        "x.lower,x.upper",
        "x-low,x-high",
        "min_x,max_x",
        "Min. x,Max. x",
        "LOWER x,UPPER x",
        "low_x,high_x",
        "LB_x,UB_x",
        "x_l,x_u",
        "x (min),x (max)",
        "xMin,xMax",
        "xmin,xmax",
        "x_q0.10,x_q0.90",
        "x_p05,x_p95",
        "x lower bound,x upper bound",
        "x_minimum,X_maximum",
    ],
)
def test_bounds_pair_up_by_name(header):
    assert_is_x(read(f"{header}\n1.5,3.5\n-4,0\n"))


@pytest.mark.parametrize(
    "text",
    [
        "x_max,x_min\n3.5,1.5\n0,-4",
        "x_C,x_R\n2.5,2\n-2,4",
        "centre x,radius x\n2.5,1\n-2,2",
        f"x.MidP,x.LogR\n2.5,{np.log(2)}\n-2,{np.log(4)}",
        'x\n"[1.5, 3.5]"\n"[-4, 0]"',
        "id,x\na,[1.5, 3.5]\nb,[-4, 0]",
        "id,x\na,[1.5; 3.5]\nb,[-4; 0]",
        "id;x\na;[1,5; 3,5]\nb;[-4; 0]",
        'id,x\na,"1.5,3.5"\nb,"-4,0"',
        "x_min\tx_max\n1.5\t3.5\n-4\t0",
        'id   "x min"  "x max"\n"a b"  1.5  3.5\nc     -4    0',
        '"x_min" "x_max"\n"a" 1.5 3.5\n"b" -4 0',
        "x_min|x_max\n1.5|3.5\n-4|0",
    ],
)
def test_other_layouts(text):
    assert_is_x(read(text))


def test_other_columns_stay_as_they_are():
    table = read("code,x_min,n,x_max,kind,minutes\n007,1.5,1,3.5,None,2.5\n010,-4,2,0,NA,\n")
    assert table.columns.tolist() == ["code", "x", "n", "kind", "minutes"]
    assert table.drop(columns=["x", "minutes"]).values.tolist() == [
        ["007", 1, "None"],
        ["010", 2, "NA"],
    ]


def test_names_that_say_nothing_need_a_layout():
    text = "1.5,3.5,5,9\n-4,0,6,7\n"
    with pytest.raises(ValueError, match=r"No intervals .* layout='alternating'"):
        read(text)
    assert_is_x(read(text, layout="alternating"), "x1")
    assert read(text, layout="blocks")["x2"][0] == pd.Interval(3.5, 9, "both")
    assert_is_x(read(text, pairs={"x": (0, 1)}))
    assert_is_x(read("a,b\n2.5,1\n-2,2", pairs={"x": ("a", "b", "radius")}))
    assert read('id,x\na,"3,8"\nb,"1,2"', layout="cells")["x"][0] == pd.Interval(3, 8, "both")


def test_a_bound_with_no_partner_is_named():
    with pytest.raises(ValueError, match="'x_min' has no partner"):
        read("x_min,x_mx\n1,2\n3,4")
    with pytest.warns(iw.DataWarning, match="'y_max' looks like a bound"):
        read("x_min,x_max,y_max\n1,2,5\n3,4,6")


@pytest.mark.parametrize("header", ["", ";$c;n;$i;x;x;$h;h;a;b\n"])
def test_an_rsda_row_is_not_taken_for_the_header(header):
    with pytest.raises(ValueError, match="holds values, not names"):
        read(header + RSDA.split("\n", 1)[1])


def test_an_rsda_variable_may_be_named_by_a_number():
    assert read(";$I;2020;2020\nu;$I;1;2\n").loc["u", "2020"].right == 2


def test_rsda_and_sodas():
    with pytest.warns(iw.DataWarning, match="Skipped.*'h'"):
        table = read(RSDA)
    assert_is_x(table)
    assert table["n"].to_dict() == {"u": 7, "v": 8}
    table = iw.read_intervals(SODAS.format("", "").encode("latin-1"))
    assert_is_x(table)
    assert table["kind"].to_dict() == {"é": "q", "v": "p"}


def test_xml_entities_are_not_expanded():
    with pytest.raises(ValueError, match="entities"):
        iw.read_intervals(SODAS.format('<!DOCTYPE a [<!ENTITY e "x">]>', "&e;").encode("latin-1"))


def test_r_data(tmp_path):
    frame = pd.DataFrame({"x": [1.5 + 3.5j, -4 + 0j]})
    rdata.write_rda(tmp_path / "a.rda", {"small": frame[:1], "big": frame})
    rdata.write_rds(tmp_path / "a.rds", frame)
    assert_is_x(iw.read_intervals(tmp_path / "a.rds"))
    with pytest.warns(iw.DataWarning, match="'big' was read"):
        assert_is_x(iw.read_intervals(tmp_path / "a.rda"))
    assert len(iw.read_intervals(tmp_path / "a.rda", sheet="small")) == 1


def zipped(content):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("a.csv", content)
    return file.getvalue()


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lzma.compress, zipped])
def test_packed_files_open_but_not_past_the_limit(pack, monkeypatch):
    monkeypatch.setattr(limits, "MAX_BYTES", 2**20)
    assert_is_x(iw.read_intervals(pack(CLEAN)))
    with pytest.raises(ValueError, match=r"Unpacked, .* limit of 1 MB"):
        iw.read_intervals(pack(CLEAN + b"1,2\n" * 2**18))
    with pytest.raises(ValueError, match="cannot be unpacked"):
        iw.read_intervals(pack(CLEAN)[:-12])


def test_other_limits(tmp_path):
    with open(tmp_path / "big.csv", "wb") as file:
        file.truncate(limits.MAX_BYTES + 1)
    with pytest.raises(ValueError, match="200 MB"):
        iw.read_intervals(tmp_path / "big.csv")
    with pytest.raises(ValueError, match="201 variables"):
        read(",".join(f"v{j}_min,v{j}_max" for j in range(201)) + "\n" + ",".join("12" * 201))
    with pytest.raises(ValueError, match="at most 50 classes"):
        iw.IFDA().fit(np.random.default_rng(0).random((510, 1)), np.arange(510) % 51)


@pytest.mark.parametrize(
    "content",
    [
        b"",
        b"x_min,x_max\n",
        b"\x80\x04\x95\x00\x00cos\nsystem\n",
        b"PAR1junk",
        b"RDX3\nX\n",
        b"<?xml version='1.0'?><a/>",
        b"\xd0\xcf\x11\xe0junk",
    ],
)
def test_what_is_no_table_gets_a_sentence(content):
    with pytest.raises(ValueError, match=r"^Th(e|is) .*\.$"):
        iw.read_intervals(content)


REAL = {  # Rows and interval variables.
    "Cars_LB_UB.csv": (27, 4),
    "creditcard_C_R.csv": (36, 5),
    "creditcard_space_min_max.csv": (36, 5),
    "entrecampos_allmin_allmax_head30.csv": (30, 8),
    "face.iGAP.csv": (27, 6),
    "face.iGAP.rda": (27, 6),
    "facedata.rda": (27, 6),
    "flights_MidP_LogR.csv": (142, 4),
    "flights_by_carrier.csv": (142, 4),
    "fungi_reversed_bound.csv": (55, 5),
    "loans_quantile.csv": (35, 4),
    "mushroom_min_max.csv": (23, 3),
    "oils_l_u.csv": (8, 4),
    "rsda_abalone.csv": (24, 7),
    "rsda_mixed.csv": (7, 3),
    "sodas_abalone.xml": (24, 7),
    "sodas_cars.xml": (30, 9),
    "water_flow_zero_widths.csv": (316, 47),
}


@pytest.mark.parametrize("name", REAL)
def test_real_files_are_read_and_survive_writing(name, formats_dir):
    with collecting():
        table = iw.read_intervals(formats_dir / name, on_reversed="swap")
    assert table.select_dtypes("interval").shape == REAL[name]
    iw.write_intervals(table, file := io.BytesIO())
    pd.testing.assert_frame_equal(
        iw.read_intervals(file.getvalue()), table, check_exact=True, check_index_type=False
    )


@pytest.mark.parametrize(
    "names",
    [
        ("creditcard_C_R.csv", "creditcard_space_min_max.csv"),
        ("flights_MidP_LogR.csv", "flights_by_carrier.csv"),
        ("face.iGAP.csv", "facedata.rda"),
        ("face.iGAP.rda", "facedata.rda"),
        ("rsda_abalone.csv", "sodas_abalone.xml"),
    ],
)
def test_one_data_set_in_two_layouts_reads_alike(names, formats_dir):
    first, second = (iw.read_intervals(formats_dir / name) for name in names)
    assert np.allclose(iw.centres(first), iw.centres(second))
    assert np.allclose(iw.ranges(first), iw.ranges(second))


def test_real_oddities(formats_dir):
    with pytest.raises(ValueError, match=r"'stipe_width' .*line 19"):
        iw.read_intervals(formats_dir / "fungi_reversed_bound.csv")
    water = iw.read_intervals(formats_dir / "water_flow_zero_widths.csv")
    variables = water.select_dtypes("interval")
    assert (iw.ranges(variables) == 0).to_numpy().sum() == 995
    assert iw.IFDA().fit(variables, water["class"]).score(variables, water["class"]) > 0.6
