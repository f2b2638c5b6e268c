"""Twenty made-up files give their right tables, as they are or by following the reader's advice."""

import json
from pathlib import Path

import pytest

import ifda_widgets as iw
from ifda_widgets.common.messages import collecting, remedies_of

FOLDER = Path(__file__).parent / "cases" / "made_up"
EXPECTED = json.loads((FOLDER / "expected.json").read_text())


def advice(message):
    """Return the keywords of the first button, for a user who wants only whole rows."""
    remedy = next(remedy for remedy in remedies_of(message).values() if "robust" not in remedy)
    return {"variables": remedy["add"]} if "add" in remedy else remedy


def followed(path):
    options = {}
    for _ in range(5):
        with collecting() as notes:
            try:
                table = iw.read_intervals(path, **options)
            except ValueError as error:
                options |= advice(error)
                continue
        codes = [note for note in notes if "far from its other values" in note]
        if not codes:
            return table
        options |= advice(codes[0])
    pytest.fail(f"The advice leads nowhere: {options}")


@pytest.mark.parametrize("name", EXPECTED)
def test_a_made_up_file(name):
    intervals = followed(FOLDER / name).select_dtypes("interval")
    starts = [[cell.left, cell.right] for cell in intervals.iloc[0]]
    assert {"rows": len(intervals), "starts": starts} == EXPECTED[name]


def test_footnotes_are_not_rows_with_gaps():
    with collecting():
        table = iw.read_intervals(
            FOLDER / "survey_18_published_table.xlsx", na_values=["[c]"], on_missing="keep"
        )
    assert len(table) == 6
