"""Each format refuses at once past the limits, in a process with little memory and time."""

import gzip
import io
import json
import struct
import subprocess
import sys
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pytest
from pyarrow import parquet

import ifda_widgets as iw
from ifda_widgets.analysis.saved import work_bytes
from ifda_widgets.analysis.snapshot import Snapshot

# Unfolded, each file below would take gigabytes, or minutes.
CAPPED = """
import json, pathlib, resource, sys
import psutil, python_calamine, rdata
import ifda_widgets as iw
from ifda_widgets.analysis.saved import load_work
used = psutil.Process().memory_info().data
resource.setrlimit(resource.RLIMIT_DATA, (used + 600 * 2**20,) * 2)
resource.setrlimit(resource.RLIMIT_CPU, (int(sum(psutil.Process().cpu_times()[:2])) + 15,) * 2)
for path in pathlib.Path(sys.argv[1]).iterdir():
    try:
        (load_work if path.suffix == ".ifda" else iw.read_intervals)(path)
    except ValueError as error:
        print(json.dumps([path.name, str(error)]), flush=True)
"""
NUMBER = '<table:table-cell office:value-type="float" office:value="{}" {}/>'
TEXT = '<table:table-cell office:value-type="string" {}><text:p>{}</text:p></table:table-cell>'
WIDE, LONG = 'table:number-columns-repeated="{}"', 'table:number-rows-repeated="{}"'


def zipped(members):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def unzipped(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def ods(*rows, sheets=1):
    body = "".join(f"<table:table-row {how}>{cells}</table:table-row>" for how, cells in rows)
    tables = "".join(f'<table:table table:name="s{j}">{body}</table:table>' for j in range(sheets))
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    content = (
        f"<office:document-content {spaces}><office:body><office:spreadsheet>{tables}"
        "</office:spreadsheet></office:body></office:document-content>"
    )
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped({"mimetype": kind, "META-INF/manifest.xml": "<m/>", "content.xml": content})


def xlsx(cells, shared=""):
    openpyxl.Workbook().save(file := io.BytesIO())
    sheet = f"<worksheet><sheetData><row>{cells}</row></sheetData></worksheet>"
    strings = f"<sst><si><t>{shared}</t></si></sst>"
    parts = {"xl/worksheets/sheet1.xml": sheet, "xl/sharedStrings.xml": strings}
    return zipped(unzipped(file.getvalue()) | parts)


def parquet_of(column):
    parquet.write_table(pa.table({"x": column}), file := io.BytesIO(), store_schema=False)
    return file.getvalue()


def stata(version):
    pd.DataFrame({"x_min": [1], "x_max": [2]}).to_stata(file := io.BytesIO(), version=version)
    content, rows = file.getvalue(), struct.pack("<I", 10**9)
    at = 6 if version == 114 else content.index(b"<N>") + 3
    return content[:at] + rows + content[at + 4 :]


def r_sequence(length):
    """What R's saveRDS writes for 1:length."""

    def ints(*values):
        return struct.pack(f">{len(values)}i", *values)

    def symbol(name):
        return ints(2, 1, 0x40009, len(name)) + name

    kind = symbol(b"compact_intseq") + symbol(b"base") + ints(2, 13, 1, 13, 254)
    state = ints(14, 3) + struct.pack(">3d", length, 1, 1)
    return b"X\n" + ints(3, 0x40300, 0x30500, 5) + b"UTF-8" + ints(238) + kind + state + ints(254)


def oversized():
    one = NUMBER.format(1, "")
    words = parquet_of(pa.DictionaryArray.from_arrays(np.zeros(10**5, np.int32), ["a" * 10**5]))
    work = unzipped(work_bytes(Snapshot.of(iw.datasets.make_simulation(), "class")))
    far_row, far_cell = (
        b"\x00\x04" + struct.pack("<I", 10**6),
        b"\x05\x04" + struct.pack("<I", 9999),
    )
    return {
        "repeated.ods": ods((LONG.format(10**6), NUMBER.format(1, WIDE.format(1000)))),
        "far.ods": ods(
            ("", one), (LONG.format(10**6), ""), ("", NUMBER.format(1, WIDE.format(700)))
        ),
        "sheets.ods": ods((LONG.format(10**5), NUMBER.format(1, WIDE.format(400))), sheets=9),
        "text.ods": ods((LONG.format(10**6), TEXT.format("", "a" * 10**4))),
        "spaces.ods": ods(("", TEXT.format("", '<text:s text:c="2000000000"/>'))),
        "far.xlsx": xlsx("<c r='A1'><v>1</v></c><c s='0' r='XFD1000000'><v>1</v></c>"),
        "text.xlsx": xlsx('<c t="s"><v>0</v></c>' * 10**4, "a" * 10**6),
        "far.xlsb": zipped({"[Content_Types].xml": "", "xl/worksheets/a.bin": far_row + far_cell}),
        "cells.parquet": parquet_of(pa.nulls(50_000_001)),
        "text.parquet": words,
        "text.ifda": zipped(work | {"data.parquet": words}),
        "old.dta": stata(114),
        "new.dta": stata(118),
        "sequence.rds": r_sequence(2 * 10**9),
        "cells.csv.gz": gzip.compress(b"a,b,c,d,e\n" + b"1,1,1,1,1\n" * 10_000_100, 1),
        "line.csv.gz": gzip.compress(b"1," * 10**7, 1),
    }


@pytest.mark.skipif(sys.platform != "linux", reason="the caps are Linux's")
def test_each_format_refuses_within_a_cap_on_memory_and_time(tmp_path):
    files = oversized()
    for name, content in files.items():
        (tmp_path / name).write_bytes(content)
    run = subprocess.run([sys.executable, "-c", CAPPED, tmp_path], capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    refusals = dict(map(json.loads, run.stdout.splitlines()))
    assert {
        name: refusals.get(name) for name in files if "limit of" not in refusals.get(name, "")
    } == {}


def test_an_ods_sheet_may_end_in_empty_repeats_as_libreoffice_writes_it():
    padding = f"<table:table-cell {WIDE.format(16382)}/>"
    content = ods(
        ("", TEXT.format("", "x_min") + TEXT.format("", "x_max") + padding),
        (LONG.format(3), NUMBER.format(1, "") + NUMBER.format(2.5, "") + padding),
        (LONG.format(1048572), padding),
    )
    assert iw.read_intervals(content)["x"].tolist() == [pd.Interval(1, 2.5, "both")] * 3
