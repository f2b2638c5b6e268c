"""Reading leaves the process's warning state alone, and lets no library's warning through."""

import io
import re
from pathlib import Path

import pandas as pd
import pytest
import rdata

import ifda_widgets as iw

pytestmark = pytest.mark.filterwarnings("error")
PACKAGE = Path(iw.__file__).parent


@pytest.mark.parametrize("folder", ["io", "tables", "upload", "datasets", "commands"])
def test_no_file_imports_the_warnings_module(folder):
    sources = {path.name: path.read_text("utf-8") for path in (PACKAGE / folder).rglob("*.py")}
    importing = re.compile(r"^\s*(import|from) warnings\b", re.MULTILINE)
    assert sources
    assert [name for name, text in sources.items() if importing.search(text)] == []


def test_dates_of_mixed_forms():
    days = ["13/02/2024", "2024/03/01", "4 Mar 2024", "01/02/2024 10:30"]
    table = iw.read_intervals("\n".join(["day,x_min,x_max", *(f"{d},1,2" for d in days)]).encode())
    assert table["day"].dt.strftime("%m-%d").tolist() == ["02-13", "03-01", "03-04", "02-01"]


def test_stata_text_in_an_old_encoding():
    file = io.BytesIO()
    frame = pd.DataFrame({"town": ["Xvora", "Faro"], "x_min": [1.0, 2], "x_max": [3.0, 4]})
    frame.to_stata(file, version=118, write_index=False)
    content = file.getvalue().replace(b"Xvora", "Évora".encode("latin-1"))
    assert iw.read_intervals(content)["town"].tolist() == ["Évora", "Faro"]


@pytest.mark.parametrize("version", [2, 3])
def test_an_r_table_with_a_column_of_an_unknown_class(version, tmp_path):
    frame = pd.DataFrame({"kind": pd.Categorical(["a", "b"]), "x_min": [1.0, 2], "x_max": [3.0, 4]})
    rdata.write_rds(tmp_path / "a.rds", frame, compression=None, format_version=version)
    content = (tmp_path / "a.rds").read_bytes()
    assert content.count(b"factor") == 1
    table = iw.read_intervals(content.replace(b"factor", b"rating"))
    assert table["kind"].tolist() == [1, 2]  # These are the codes under R's levels.
    assert table["x"].array.right.tolist() == [3, 4]


def test_pairing_r_intervals_again_does_not_drop_their_upper_bounds(tmp_path):
    frame = pd.DataFrame({"a": [1 + 2j, 2 + 5j], "b": [3 + 4j, 6 + 9j]})
    rdata.write_rds(tmp_path / "a.rds", frame)
    with pytest.raises(ValueError, match="Column 'a' holds intervals already"):
        iw.read_intervals(tmp_path / "a.rds", pairs={"x": ("a", "b")})
