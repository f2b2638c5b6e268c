"""The quick ways through a long file miss nothing that the slow ones would find."""

import numpy as np
import pandas as pd
import pytest

import ifda_widgets as iw
from ifda_widgets.io.sheet.missing import suspected_codes
from ifda_widgets.tables.origin import origin, stamped


@pytest.mark.parametrize(("odd", "kind"), [("007", "O"), ("00", "O"), ("9" * 19, "O"), ("-7", "i")])
def test_one_identifier_among_whole_numbers_keeps_its_digits(odd, kind):
    cells = [str(j * j) for j in range(2000)]
    cells[1000] = odd
    text = "\n".join(["n,x_min,x_max", *(f"{cell},1,2" for cell in cells)])
    column = iw.read_intervals(text.encode())["n"]
    assert (column.dtype.kind, column.astype(str).tolist()) == (kind, cells)


@pytest.mark.parametrize(("value", "is_code"), [(99, False), (999, True), (-99, True)])
def test_a_code_in_a_long_variable(value, is_code):
    values = np.linspace(10, 95, 50_000)
    values[7] = value
    assert bool(suspected_codes("x", [values])) == is_code


@pytest.mark.parametrize("changed", [["a", "bc", ""], ["ab", "d", ""], ["ab", "c", None]])
def test_a_table_forgets_its_origin_when_its_text_changes(changed):
    table = stamped(pd.DataFrame({"k": pd.array(["ab", "c", ""], "string[pyarrow]")}), "code")
    table["k"] = pd.array(["other", "ab", "c", ""], "string[pyarrow]")[1:]
    assert origin(table) == "code"
    table["k"] = pd.array(changed, "string[pyarrow]")
    assert origin(table) is None
